// Splices text into a YAML file, so that its comments and layout stay as the user left them.
import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  parseDocument,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { equalsIgnoringCase } from "../../common/text.ts";
import { normaliseSpaces } from "./tree.ts";

/** A path is made of keys, in any case, and of list indexes, where −1 is the last item. */
type Path = (string | number)[];

/** Returns the text in quotes, unless every YAML reader would read it unchanged without them. */
export function quoteYaml(text: string): string {
  const plain = /^[A-Za-z](?:[\w.-]| (?=\w))*$/.test(text) && !/^(true|false|yes|no|on|off|null|y|n)$/i.test(text);
  return plain ? text : JSON.stringify(text);
}

export function formatYamlMap(pairs: readonly (readonly [string, string | undefined])[]): string {
  return `{ ${pairs.flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${value}`)).join(", ")} }`;
}

export function formatYamlList(items: readonly string[]): string {
  return `[${items.map(quoteYaml).join(", ")}]`;
}

export function parseToEdit(text: string): Document {
  return parseDocument(normaliseSpaces(text), { schema: "failsafe", uniqueKeys: false });
}

export function findPair(map: YAMLMap, name: string): Pair | undefined {
  return map.items.find(({ key }) => isScalar(key) && equalsIgnoringCase(String(key.value), name));
}

function findNode(text: string, path: Path): Node {
  let node: unknown = parseToEdit(text).contents;
  for (const step of path) {
    if (typeof step === "number") node = isSeq(node) ? node.items.at(step) : node;
    else if (isMap(node)) node = findPair(node, step)?.value;
  }
  if (!isNode(node)) throw new Error(`The file has no ${path.join(".")}.`);
  return node;
}

export function getNodeRange(node: unknown): [start: number, end: number] {
  return isNode(node) && node.range ? [node.range[0], node.range[1]] : [0, 0];
}

export type Splice = [start: number, end: number, text: string];

export function applySplices(text: string, splices: readonly Splice[]): string {
  const lastFirst = splices.toSorted((a, b) => a[0] - b[0]).reverse();
  return lastFirst.reduce((result, [start, end, insert]) => result.slice(0, start) + insert + result.slice(end), text);
}

/** Returns the offset at which the own text of these nodes ends, before any comment or line end. */
export function findEnd(text: string, ...nodes: unknown[]): number {
  return text.slice(0, Math.max(...nodes.map((node) => getNodeRange(node)[1]))).trimEnd().length;
}

export function findLineEnd(text: string, offset: number): number {
  return `${text}\n`.indexOf("\n", offset);
}

/** Adds entries to a map or list, after the one that ends at `end`: between its brackets, or on lines of their own. */
export function planAddition(text: string, parent: YAMLMap | YAMLSeq, end: number, entries: string[]): Splice {
  if (parent.flow) return [end, end, `, ${entries.join(", ")}`];
  const [start] = getNodeRange(parent);
  const indent = " ".repeat(start - text.lastIndexOf("\n", start - 1) - 1) + (isSeq(parent) ? "- " : "");
  const at = findLineEnd(text, end);
  return [at, at, entries.map((entry) => `\n${indent}${entry}`).join("")];
}

export function appendItem(text: string, path: Path, ...items: string[]): string {
  const list = findNode(text, path);
  const [start, end] = getNodeRange(list);
  if (!isSeq(list)) {
    // A single value stands for a list of one.
    const single = isMap(list) && !list.flow ? JSON.stringify(list.toJSON()) : text.slice(start, end);
    return applySplices(text, [[start, findEnd(text, list), `[${single}, ${items.join(", ")}]`]]);
  }
  const last = list.items.at(-1);
  if (!last) return applySplices(text, [[start + 1, start + 1, items.join(", ")]]);
  return applySplices(text, [planAddition(text, list, findEnd(text, last), items)]);
}

/** Adds `key: value` after the first entry of a map. */
export function addKey(text: string, path: Path, key: string, value: string): string {
  const map = findNode(text, path);
  if (!isMap(map)) throw new Error(`The file has no keys at ${path.join(".")}.`);
  return applySplices(text, [planAddition(text, map, findEnd(text, map.items[0]?.value), [`${key}: ${value}`])]);
}

/** Encodes edited text as UTF-8, with the line ends that the original file had. */
export function encodeLike(original: Uint8Array | undefined, text: string): Uint8Array {
  return Buffer.from(original?.includes(0x0d) ? text.replace(/\n/g, "\r\n") : text);
}
