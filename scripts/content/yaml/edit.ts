import { isMap, isNode, isScalar, isSeq, type Node, parseDocument } from "yaml";
import { equalsIgnoringCase } from "../../common/text.ts";
import { normaliseSpaces } from "./tree.ts";

// Splices text into a YAML file, so that its comments and layout stay as the user left them.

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

function findNode(text: string, path: Path): Node {
  let node: unknown = parseDocument(normaliseSpaces(text), { schema: "failsafe" }).contents;
  for (const step of path) {
    if (typeof step === "number") node = isSeq(node) ? node.items.at(step) : node;
    else if (isMap(node))
      node = node.items.find(({ key }) => isScalar(key) && equalsIgnoringCase(String(key.value), step))?.value;
  }
  if (!isNode(node)) throw new Error(`The file has no ${path.join(".")}.`);
  return node;
}

export function getNodeRange(node: unknown): [start: number, end: number] {
  return isNode(node) && node.range ? [node.range[0], node.range[1]] : [0, 0];
}

function splice(text: string, at: number, insert: string): string {
  return text.slice(0, at) + insert + text.slice(at);
}

/** Adds lines after the one on which `last` ends, indented like the start of the block. */
function addLines(text: string, block: Node, last: unknown, lines: string[]): string {
  const [start] = getNodeRange(block);
  const indent = " ".repeat(start - text.lastIndexOf("\n", start - 1) - 1);
  const lineEnd = `${text}\n`.indexOf("\n", text.slice(0, getNodeRange(last)[1]).trimEnd().length);
  return splice(text, lineEnd, lines.map((line) => `\n${indent}${line}`).join(""));
}

export function appendItem(text: string, path: Path, ...items: string[]): string {
  const item = items.join(", ");
  const list = findNode(text, path);
  const [start, end] = getNodeRange(list);
  if (!isSeq(list)) {
    // A single value stands for a list of one.
    const single = isMap(list) && !list.flow ? JSON.stringify(list.toJSON()) : text.slice(start, end);
    return `${text.slice(0, start)}[${single}, ${item}]${text.slice(text.slice(0, end).trimEnd().length)}`;
  }
  const last = list.items.at(-1);
  if (!list.flow)
    return addLines(
      text,
      list,
      last,
      items.map((each) => `- ${each}`),
    );
  return last ? splice(text, getNodeRange(last)[1], `, ${item}`) : splice(text, start + 1, item);
}

/** Adds `key: value` after the first entry of a map. */
export function addKey(text: string, path: Path, key: string, value: string): string {
  const map = findNode(text, path);
  const first = isMap(map) ? map.items[0]?.value : undefined;
  return isMap(map) && map.flow
    ? splice(text, getNodeRange(first)[1], `, ${key}: ${value}`)
    : addLines(text, map, first, [`${key}: ${value}`]);
}

/** Encodes edited text as UTF-8, with the line ends that the original file had. */
export function encodeLike(original: Uint8Array | undefined, text: string): Uint8Array {
  return Buffer.from(original?.includes(0x0d) ? text.replace(/\n/g, "\r\n") : text);
}
