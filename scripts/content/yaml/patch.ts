import {
  type Alias,
  CST,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  Lexer,
  type Pair,
  parseDocument,
  visit,
  type YAMLMap,
} from "yaml";
import { findIgnoringCase } from "../../common/text.ts";
import { flowMap, rangeOf, yamlText } from "./edit.ts";
import { withPlainSpacing } from "./tree.ts";

/** Sets the key at `path`, in any case, to some YAML. Without a value, it removes the key. */
export interface Patch {
  path: string[];
  value?: string;
}

type Splice = [start: number, end: number, text: string];

/** The deepest map on a path, with the entry that the next key names. `rest` are the keys from that one on. */
interface Site {
  map: YAMLMap;
  pair?: Pair;
  rest: string[];
}

function parse(text: string): Document {
  return parseDocument(withPlainSpacing(text), { schema: "failsafe", uniqueKeys: false });
}

function siteOf(map: YAMLMap, path: string[]): Site {
  const pair = map.items.find(({ key }) => isScalar(key) && String(key.value).toLowerCase() === path[0]?.toLowerCase());
  return path.length > 1 && isMap(pair?.value) ? siteOf(pair.value, path.slice(1)) : { map, pair, rest: path };
}

function applied(text: string, splices: readonly Splice[]): string {
  const lastFirst = splices.toSorted((a, b) => a[0] - b[0]).reverse();
  return lastFirst.reduce((result, [start, end, insert]) => result.slice(0, start) + insert + result.slice(end), text);
}

/** Where an entry's own text ends, before any comment or line end. */
function endOf(text: string, { key, value }: Pair): number {
  return text.slice(0, Math.max(rangeOf(key)[1], rangeOf(value)[1])).trimEnd().length;
}

function lineEnd(text: string, offset: number): number {
  return `${text}\n`.indexOf("\n", offset);
}

function written(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(written).join(", ")}]`;
  if (typeof value === "object" && value)
    return flowMap(Object.entries(value).map(([key, each]) => [yamlText(key), written(each)]));
  return /^[+-]?\d[\d.-]*$/.test(String(value)) ? String(value) : yamlText(String(value));
}

/** An alias would follow its anchor into a change meant for one place, or be left without one. */
function withoutAliasesTo(text: string, patches: readonly Patch[]): string {
  const document = parse(text);
  const sites = patches.map(({ path }) => siteOf(document.contents as YAMLMap, path));
  const isTouched = (alias: Alias): boolean => {
    const [start, end] = rangeOf(alias.resolve(document));
    return sites.some(({ map, pair }) => {
      const [from, to] = rangeOf(pair ? pair.value : map);
      return pair?.value === alias || (start <= from && to <= end) || (Boolean(pair) && from <= start && end <= to);
    });
  };
  const splices: Splice[] = [];
  visit(document, {
    Alias(_, alias) {
      if (isTouched(alias)) splices.push([...rangeOf(alias), written(alias.resolve(document)?.toJS(document))]);
    },
  });
  return applied(text, splices);
}

function setting(text: string, { map, pair, rest: [key = "", ...below] }: Site, leaf: string): Splice {
  const value = below.reduceRight((inner, name) => flowMap([[yamlText(name), inner]]), leaf);
  if (pair) {
    const [start, end] = rangeOf(pair.value);
    const isInline =
      end > start &&
      isNode(pair.value) &&
      (isScalar(pair.value) || isAlias(pair.value) || ("flow" in pair.value && pair.value.flow));
    return isInline
      ? [start, endOf(text, pair), value]
      : [rangeOf(pair.key)[1], Math.max(end === start ? end : 0, endOf(text, pair)), `: ${value}`];
  }
  const [start] = rangeOf(map);
  const last = map.items.at(-1);
  const entry = `${yamlText(key)}: ${value}`;
  if (!last) return [start + 1, start + 1, ` ${entry},`];
  if (map.flow) return [endOf(text, last), endOf(text, last), `, ${entry}`];
  const indent = " ".repeat(start - text.lastIndexOf("\n", start - 1) - 1);
  const at = lineEnd(text, endOf(text, last));
  return [at, at, `\n${indent}${entry}`];
}

function removal(text: string, map: YAMLMap, pair: Pair): Splice {
  const [[start], end] = [rangeOf(pair.key), endOf(text, pair)];
  const lineStart = text.lastIndexOf("\n", start - 1) + 1;
  const fillsLines = !text.slice(lineStart, start).trim() && /^ *,? *(#.*)?$/.test(text.slice(end, lineEnd(text, end)));
  if (!map.flow || fillsLines) return [lineStart, lineEnd(text, end) + 1, ""];
  const [comma = ""] = /^ *, */.exec(text.slice(end, lineEnd(text, end))) ?? [];
  return comma ? [start, end + comma.length, ""] : [text.slice(0, start).replace(/, *$/, "").length, end, ""];
}

/** A map set over a map becomes a patch for each key that differs, so that the comments between them stay. */
function byKey(top: YAMLMap, { path, value }: Patch): Patch[] {
  const { pair, rest } = siteOf(top, path);
  const [old, given] = [pair?.value, value?.startsWith("{") ? parse(value).contents : undefined];
  if (!value || rest.length > 1 || !isMap(old) || !isMap(given)) return [{ path, value }];
  const [oldKeys, keys] = [old, given].map(({ items }) => items.map(({ key }) => String(key)));
  const dropped = oldKeys?.filter((key) => !findIgnoringCase(key, keys ?? [])) ?? [];
  if (dropped.length === oldKeys?.length) return [{ path, value }];
  return [
    ...given.items.flatMap(({ key, value: inner }) =>
      String(siteOf(old, [String(key)]).pair?.value) === String(inner)
        ? []
        : byKey(top, { path: [...path, String(key)], value: value.slice(...rangeOf(inner)) }),
    ),
    ...dropped.map((key) => ({ path: [...path, key] })),
  ];
}

export function commentsIn(text: string): string[] {
  const tokens = [...new Lexer().lex(text)];
  return tokens.filter((token, index) => token.startsWith("#") && tokens[index - 1] !== CST.SCALAR);
}

/** Changes only the entries named, so that comments and layout stay as the user left them. The file is a map of valid YAML. */
export function patchYaml(original: string, asked: readonly Patch[]): string {
  let text = withoutAliasesTo(original, asked);
  const top = parse(text).contents as YAMLMap;
  const patches = asked.flatMap((patch) => byKey(top, patch));
  const sets = patches.flatMap(({ path, value }) =>
    value === undefined ? [] : [{ site: siteOf(top, path), value, depth: path.length }],
  );
  // Two additions may fall on one spot: the inner one must come first.
  text = applied(
    text,
    sets
      .sort((a, b) => b.depth - b.site.rest.length - (a.depth - a.site.rest.length))
      .map(({ site, value }) => setting(text, site, value)),
  );
  // Neighbours between braces share a comma, so each round removes one key from a map.
  for (let left = patches.filter(({ value }) => value === undefined); left.length > 0; ) {
    const root = parse(text).contents as YAMLMap;
    const round = new Map<unknown, Splice>();
    left = left.filter(({ path }) => {
      const { map, pair, rest } = siteOf(root, path);
      if (!pair || rest.length > 1) return false;
      if (round.has(map)) return true;
      round.set(map.flow ? map : pair, removal(text, map, pair));
      return false;
    });
    text = applied(text, [...round.values()]);
  }
  return text;
}
