import { diffArrays } from "diff";
import type { Code, Nodes, RootContent } from "mdast";
import type { Formula } from "../../content/narrative/formulas.ts";
import { toPlainText } from "../../document/labels.ts";
import type { Section } from "../../document/model.ts";
import { makeHistoryView } from "../../render/history-view.ts";
import type { Worded } from "../../tables/model.ts";
import type { ChangedWords } from "./model.ts";

export interface Word {
  text: string;
  /** Equal keys are the same word. A reference keeps its key when it is renumbered. */
  key: string;
  /** Whether a space comes before the word. */
  spaced: boolean;
  /** The leaf of the Markdown tree that holds the word. */
  node?: Nodes;
}

/** A stretch of words that both versions share, or that only one has. */
interface Run {
  edit?: "added" | "removed";
  words: Word[];
}

const CONTEXT_WORDS = 5;
/** Two texts that need more edits than this have too little in common to be worth aligning. */
const MOST_EDITS = 3000;
const INLINE = ["text", "emphasis", "strong", "delete", "link", "image", "inlineCode", "formula"];

export function isFormula(node: Nodes | undefined): node is Formula | Code {
  return node?.type === "formula" || (node?.type === "code" && node.lang === "math");
}

export function splitWords(text: string): Word[] {
  return text
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => ({ text: word, key: word, spaced: true }));
}

export function collectWords(nodes: readonly Nodes[]): Word[] {
  const words: Word[] = [];
  let spaced = true;
  const add = (node: Nodes, text: string, key = text): void => {
    words.push({ text, key, spaced, node });
    spaced = false;
  };
  const visit = (node: Nodes): void => {
    if (!INLINE.includes(node.type)) spaced = true;
    if (node.type === "text") {
      for (const [piece] of node.value.matchAll(/\s+|\S+/g)) {
        if (piece.trim()) add(node, piece);
        else spaced = true;
      }
    } else if (node.type === "link") {
      const text = toPlainText([node]);
      if (node.data?.target) add(node, text, `\0${node.data.target}`);
      else add(node, text === node.url ? text : `${text} <${node.url}>`);
    } else if (node.type === "image") add(node, `[image ${node.url}: ${node.alt}]`);
    else if ("value" in node) add(node, node.value.replace(/\s+/g, " "));
    else if ("children" in node) for (const child of node.children) visit(child);
  };
  for (const node of nodes) visit(node);
  return words;
}

/** Returns the words of several captions, headings or cells. */
export function collectLines(lines: readonly (Worded | undefined)[]): Word[] {
  return collectWords(lines.map((line) => ({ type: "paragraph", children: line?.prose ?? [] })));
}

export function listProse({ blocks }: Section): RootContent[] {
  return blocks.flatMap((block) => {
    if (block.type === "prose") return [block.node];
    return block.type === "footnotes" ? block.notes.flatMap(({ children }) => children) : [];
  });
}

export function collectHistoryWords({ blocks }: Section): Word[] {
  const entries = makeHistoryView(blocks.flatMap((block) => (block.type === "history" ? block.entries : [])));
  const texts = entries.flatMap(({ version, date, summary, corrections }) => [
    version,
    date,
    summary,
    ...corrections.flatMap(({ text, lines }) => [text, ...lines]),
  ]);
  return splitWords(texts.join(" "));
}

export function joinWords(words: readonly Word[]): string {
  return words.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join("");
}

export function alignWords(older: Word[], newer: Word[]): Run[] {
  const parts = diffArrays(older, newer, { comparator: (a, b) => a.key === b.key, maxEditLength: MOST_EDITS });
  if (!parts)
    return [
      { edit: "removed", words: older },
      { edit: "added", words: newer },
    ];
  return parts.map(({ added, removed, value }) => ({
    edit: added ? "added" : removed ? "removed" : undefined,
    words: value,
  }));
}

export function compareWords(where: string, older: Word[], newer: Word[]): ChangedWords[] {
  const runs = alignWords(older, newer);
  return runs.flatMap((run, index) => {
    if (!run.edit || runs[index - 1]?.edit) return [];
    const end = runs[index + 1]?.edit ? index + 2 : index + 1;
    const side = (edit: Run["edit"]): string =>
      joinWords(runs.slice(index, end).find((each) => each.edit === edit)?.words ?? []);
    const before = joinWords(runs[index - 1]?.words.slice(-CONTEXT_WORDS) ?? []);
    const after = joinWords(runs[end]?.words.slice(0, CONTEXT_WORDS) ?? []);
    return [{ where, before, removed: side("removed"), added: side("added"), after }];
  });
}
