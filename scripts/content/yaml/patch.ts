// Sets and removes keys in the text of a YAML file, and leaves its comments and layout as they are.
import { type Alias, CST, isAlias, isMap, isNode, isScalar, Lexer, type Pair, visit, type YAMLMap } from "yaml";
import { findIgnoringCase } from "../../common/text.ts";
import {
  applySplices,
  findEnd,
  findLineEnd,
  findPair,
  formatYamlMap,
  getNodeRange,
  parseToEdit,
  planAddition,
  quoteYaml,
  type Splice,
} from "./edit.ts";

/** Sets the key at `path`, in any case, to some YAML. Without a value, it removes the key. */
export interface Patch {
  path: string[];
  value?: string;
}

/** A site is the deepest map that exists on a path. `rest` are the keys left, and `pair` is the first one's entry. */
interface Site {
  map: YAMLMap;
  pair?: Pair;
  rest: string[];
}

function findSite(map: YAMLMap, path: string[]): Site {
  const pair = findPair(map, path[0] ?? "");
  return path.length > 1 && isMap(pair?.value) ? findSite(pair.value, path.slice(1)) : { map, pair, rest: path };
}

function formatValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatValue).join(", ")}]`;
  if (typeof value === "object" && value)
    return formatYamlMap(Object.entries(value).map(([key, each]) => [quoteYaml(key), formatValue(each)]));
  return /^[+-]?\d[\d.-]*$/.test(String(value)) ? String(value) : quoteYaml(String(value));
}

/** Writes out the aliases that the patches touch, which would else follow a change or lose their anchor. */
function expandTouchedAliases(text: string, patches: readonly Patch[]): string {
  const document = parseToEdit(text);
  const sites = patches.map(({ path }) => findSite(document.contents as YAMLMap, path));
  const isTouched = (alias: Alias): boolean => {
    const [start, end] = getNodeRange(alias.resolve(document));
    return sites.some(({ map, pair }) => {
      const [from, to] = getNodeRange(pair ? pair.value : map);
      return pair?.value === alias || (start <= from && to <= end) || (Boolean(pair) && from <= start && end <= to);
    });
  };
  const splices: Splice[] = [];
  visit(document, {
    Alias(_, alias) {
      if (isTouched(alias))
        splices.push([...getNodeRange(alias), formatValue(alias.resolve(document)?.toJS(document))]);
    },
  });
  return applySplices(text, splices);
}

function planSetting(text: string, { map, pair, rest: [key = "", ...below] }: Site, leaf: string): Splice {
  const value = below.reduceRight((inner, name) => formatYamlMap([[quoteYaml(name), inner]]), leaf);
  if (pair) {
    const [start, end] = getNodeRange(pair.value);
    const isInline =
      end > start &&
      isNode(pair.value) &&
      (isScalar(pair.value) || isAlias(pair.value) || ("flow" in pair.value && pair.value.flow));
    const entryEnd = findEnd(text, pair.key, pair.value);
    if (isInline) return [start, entryEnd, value];
    return [getNodeRange(pair.key)[1], Math.max(end === start ? end : 0, entryEnd), `: ${value}`];
  }
  const [start] = getNodeRange(map);
  const last = map.items.at(-1);
  const entry = `${quoteYaml(key)}: ${value}`;
  if (!last) return [start + 1, start + 1, ` ${entry},`];
  return planAddition(text, map, findEnd(text, last.key, last.value), [entry]);
}

function planRemoval(text: string, map: YAMLMap, pair: Pair): Splice {
  const [start] = getNodeRange(pair.key);
  const end = findEnd(text, pair.key, pair.value);
  const lineStart = text.lastIndexOf("\n", start - 1) + 1;
  const fillsLines =
    !text.slice(lineStart, start).trim() && /^ *,? *(#.*)?$/.test(text.slice(end, findLineEnd(text, end)));
  if (!map.flow || fillsLines) return [lineStart, findLineEnd(text, end) + 1, ""];
  const [comma = ""] = /^ *, */.exec(text.slice(end, findLineEnd(text, end))) ?? [];
  return comma ? [start, end + comma.length, ""] : [text.slice(0, start).replace(/, *$/, "").length, end, ""];
}

/** Splits a patch that replaces a whole map into one for each key that differs, so the comments in the map stay. */
function splitByKey(top: YAMLMap, { path, value }: Patch): Patch[] {
  const { pair, rest } = findSite(top, path);
  const old = pair?.value;
  const given = value?.startsWith("{") ? parseToEdit(value).contents : undefined;
  if (!value || rest.length > 1 || !isMap(old) || !isMap(given)) return [{ path, value }];
  const [oldKeys, keys] = [old, given].map(({ items }) => items.map(({ key }) => String(key)));
  const dropped = oldKeys?.filter((key) => !findIgnoringCase(key, keys ?? [])) ?? [];
  if (dropped.length === oldKeys?.length) return [{ path, value }];
  return [
    ...given.items.flatMap(({ key, value: inner }) =>
      String(findSite(old, [String(key)]).pair?.value) === String(inner)
        ? []
        : splitByKey(top, { path: [...path, String(key)], value: value.slice(...getNodeRange(inner)) }),
    ),
    ...dropped.map((key) => ({ path: [...path, key] })),
  ];
}

export function listComments(text: string): string[] {
  const tokens = [...new Lexer().lex(text)];
  return tokens.filter((token, index) => token.startsWith("#") && tokens[index - 1] !== CST.SCALAR);
}

/** Returns the text with only the named entries changed. The text must be a map of valid YAML. */
export function patchYaml(original: string, asked: readonly Patch[]): string {
  let text = expandTouchedAliases(original, asked);
  const top = parseToEdit(text).contents as YAMLMap;
  const patches = asked.flatMap((patch) => splitByKey(top, patch));
  const sets = patches.flatMap(({ path, value }) =>
    value === undefined ? [] : [{ site: findSite(top, path), value, depth: path.length }],
  );
  // Two additions may fall at the same offset, and then the inner one must come first.
  text = applySplices(
    text,
    sets
      .sort((a, b) => b.depth - b.site.rest.length - (a.depth - a.site.rest.length))
      .map(({ site, value }) => planSetting(text, site, value)),
  );
  // Neighbours between braces share a comma, so each round removes one key from a map.
  for (let left = patches.filter(({ value }) => value === undefined); left.length > 0; ) {
    const root = parseToEdit(text).contents as YAMLMap;
    const round = new Map<unknown, Splice>();
    left = left.filter(({ path }) => {
      const { map, pair, rest } = findSite(root, path);
      if (!pair || rest.length > 1) return false;
      if (round.has(map)) return true;
      round.set(map.flow ? map : pair, planRemoval(text, map, pair));
      return false;
    });
    text = applySplices(text, [...round.values()]);
  }
  return text;
}
