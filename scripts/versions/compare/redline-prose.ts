import type { Nodes, PhrasingContent, RootContent } from "mdast";
import { alignWords, joinWords, wordsOf } from "./words.ts";

function mark(edit: "added" | "removed", children: PhrasingContent[]): PhrasingContent {
  return { type: "delete", data: { edit, hName: edit === "added" ? "ins" : "del" }, children };
}

function text(value: string): PhrasingContent {
  return { type: "text", value };
}

interface Edit {
  added?: boolean;
  /** Removed words that stood before it, or after the last word of all. */
  before?: string;
  after?: string;
}

/** For each of the newer nodes, what stands in its place once old words are struck out and new ones underlined. */
export function redlineProse<T extends RootContent>(older: readonly Nodes[], newer: readonly T[]): Map<T, T[]> {
  const words = wordsOf(newer);
  const edits = words.map((): Edit => ({}));
  let at = 0;
  for (const run of alignWords(wordsOf(older), words)) {
    const [next, last] = [edits[at], edits.at(-1)];
    if (run.edit !== "removed") {
      for (const edit of edits.slice(at, at + run.words.length)) edit.added = run.edit === "added";
      at += run.words.length;
    } else if (next) next.before = joinWords(run.words);
    else if (last) last.after = joinWords(run.words);
  }
  // The words come in the order in which the leaves are met again here.
  let index = 0;
  const marked = (node: PhrasingContent): PhrasingContent[] => {
    const { added, before, after } = edits[index++] ?? {};
    return [
      ...(before ? [mark("removed", [text(before)]), text(" ")] : []),
      added ? mark("added", [node]) : node,
      ...(after ? [text(" "), mark("removed", [text(after)])] : []),
    ];
  };
  const rebuild = (node: RootContent): RootContent[] => {
    if (node.type === "text")
      return [...node.value.matchAll(/\s+|\S+/g)].flatMap(([piece]) =>
        piece.trim() ? marked(text(piece)) : [text(piece)],
      );
    if (words[index]?.node === node) return marked(node as PhrasingContent);
    return ["children" in node ? ({ ...node, children: node.children.flatMap(rebuild) } as RootContent) : node];
  };
  return new Map(newer.map((node) => [node, rebuild(node) as T[]]));
}
