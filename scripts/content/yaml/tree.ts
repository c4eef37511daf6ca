import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, type Node, parseDocument, type YAMLError } from "yaml";
import { type Diagnostic, error, Failure, fail, type Place } from "../../diagnostics/diagnostic.ts";
import { locateOffset } from "../decode.ts";
import { LIMITS } from "../limits.ts";
import { normaliseSign } from "../numbers.ts";

export interface Entry {
  key: string;
  place: Place;
  value: Tree;
}

/** Parsed YAML with every scalar left as the text typed, so `V3.10`, `1E10` and `NO` keep their meaning. */
export type Tree = { place: Place } & (
  | { kind: "empty" }
  | { kind: "text"; text: string; cutAtHash?: boolean }
  | { kind: "list"; items: Tree[] }
  | { kind: "map"; entries: Entry[]; braces: boolean }
);

const SYNTAX_HINTS: Record<string, string> = {
  BAD_INDENT: "Line up keys that belong together, and close every { and [.",
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put text that contains ": " in double quotes.',
  MULTIPLE_DOCS: "Keep one leg in a file, with no --- line inside it.",
};

function reportSyntaxError(cause: YAMLError, place: Place): Diagnostic {
  const hint = SYNTAX_HINTS[cause.code] ?? 'Each line is "key: value". Put text with : , # { or [ in double quotes.';
  const reason = cause.message.replace(/\.$|; please use.*/, "");
  return error("yaml-syntax", place, `This is not valid YAML: ${reason}.`, hint);
}

function refuseNesting(place: Place): never {
  const message = `Values are nested deeper than the limit of ${LIMITS.nesting} levels.`;
  return fail("limit", message, "Look for brackets left open, or an alias that contains itself.", place);
}

/** Fails early on tabs, which the parser would report in a flood, and on deep nesting, which would slow it down. */
function checkTabsAndNesting(file: string, text: string): void {
  const tabs = [...text.matchAll(/^( *)\t[ \t]*[^\s#]/gm)].slice(0, 20).map((match) => {
    const place = locateOffset(file, text, match.index + (match[1]?.length ?? 0));
    return error("tab-indent", place, "This line is indented with a tab.", "YAML wants spaces: two for each level.");
  });
  if (tabs.length > 0) throw new Failure(tabs);
  let depth = 0;
  for (const match of text.matchAll(/[[{\]}]/g)) {
    depth = Math.max(0, depth + ("[{".includes(match[0]) ? 1 : -1));
    if (depth > LIMITS.nesting * 5) refuseNesting(locateOffset(file, text, match.index));
  }
  const markers = text.search(new RegExp(`([-?:] +){${LIMITS.nesting * 5}}`));
  if (markers >= 0) refuseNesting(locateOffset(file, text, markers));
}

/** In `{ P1: 55,2 }` YAML sees P1 = 55 and a key "2". Put the number together again for its reader to refuse. */
function rejoinDecimalCommas(entries: Entry[]): Entry[] {
  return entries.filter((entry, index) => {
    const before = entries[index - 1]?.value;
    const split = entry.value.kind === "empty" && /^\d+$/.test(entry.key) && before?.kind === "text";
    if (!split || !/^[+-]?\d+$/.test(normaliseSign(before.text))) return true;
    before.text += `,${entry.key}`;
    return false;
  });
}

/** Replaces no-break spaces that were pasted where YAML needs plain ones. */
export function normaliseSpaces(text: string): string {
  return text.replace(/(?<=^|[:,{[-])[ \u00a0\u202f]+/gm, (run) => " ".repeat(run.length));
}

export function parseYaml(file: string, typed: string): Tree {
  const text = normaliseSpaces(typed);
  checkTabsAndNesting(file, text);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { schema: "failsafe", uniqueKeys: false, prettyErrors: false, lineCounter });
  const at = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  // Only the first syntax error is reported, since the later ones mostly follow from it.
  const [first] = document.errors;
  if (first) throw new Failure([reportSyntaxError(first, at(first.pos[0]))]);

  if (!document.contents) fail("empty-value", "This file is empty.", "Fill it in, restore it, or remove it.", at(0));

  const anchors = new Map<string, Node>();
  let values = 0;
  const convert = (node: unknown, around: Place, depth: number, copy: boolean): Tree => {
    if (!isNode(node)) return { kind: "empty", place: around };
    const place = at(node.range?.[0] ?? 0);
    if (depth > LIMITS.nesting) refuseNesting(place);
    if (++values > LIMITS.yamlValues) {
      fail("limit", `Aliases expand this file past the limit of ${LIMITS.yamlValues} values.`, "Use fewer.", place);
    }
    if (isAlias(node)) {
      const target = copy ? node.resolve(document) : anchors.get(node.source);
      const hint = `Mark a value above with &${node.source}, or put text that starts with * in double quotes.`;
      if (!target) fail("yaml-syntax", `The alias *${node.source} refers to nothing.`, hint, place);
      // Resolving an alias searches the whole document, so that work counts towards the limit on values too.
      if (copy) values += text.length / 10;
      return convert(target, place, depth + 1, true);
    }
    if (node.tag && !node.tag.startsWith("tag:yaml.org")) {
      fail("yaml-syntax", `YAML reads ${node.tag} as a tag.`, "Put text that starts with ! in double quotes.", place);
    }
    if (node.anchor && !copy) anchors.set(node.anchor, node);
    if (isSeq(node)) return { kind: "list", place, items: node.items.map((i) => convert(i, place, depth + 1, copy)) };
    if (isMap(node)) {
      const entries = node.items.map((pair) => {
        const key = convert(pair.key, place, depth + 1, copy);
        const value = convert(pair.value, key.place, depth + 1, copy);
        return { key: key.kind === "text" ? key.text : "", place: key.place, value };
      });
      return { kind: "map", place, entries: rejoinDecimalCommas(entries), braces: Boolean(node.flow) };
    }
    const scalar = isScalar(node) ? String(node.value ?? "").trim() : "";
    const plain = node.type === "PLAIN";
    if (scalar === "" || (plain && /^(~|null)$/i.test(scalar))) return { kind: "empty", place: around };
    return { kind: "text", place, text: scalar, cutAtHash: plain && /^\d/.test(node.comment ?? "") };
  };
  return convert(document.contents, at(0), 0, false);
}
