// Finds Pandoc's marks in the text: {#label} and [@label].
import type { Literal, Nodes, PhrasingContent, Text } from "mdast";
import { type Diagnostic, notice } from "../../diagnostics/diagnostic.ts";
import { locateNode } from "./walk.ts";

/** A label with its attributes, or a citation. One that no later step takes up prints as typed. */
export interface Mark extends Literal {
  type: "mark";
}

declare module "mdast" {
  interface PhrasingContentMap {
    mark: Mark;
  }
  interface RootContentMap {
    mark: Mark;
  }
}

/** Matches @label, but no e-mail address, and leaves out the punctuation after it. */
export const CITED = /(?<![^\s[;,(])-?@([\p{L}\p{N}_]+(?:[.:-]+[\p{L}\p{N}_]+)*)/gu;
const ATTRIBUTES = /\{\s*(?:#|(?:fig-)?(?:width|height|align)=|\.\w+\s+#)[^{}]*\}/;
const MARKS = new RegExp(
  `${ATTRIBUTES.source}|\\[(?=[^[\\]]{0,200}?${CITED.source})[^[\\]]*\\]|\\[?${CITED.source}`,
  "gu",
);

/** A text has lost its backslashes, so each sign is matched with the one of the same rank in the source. */
function isEscaped({ value, position }: Text, index: number, source: string): boolean {
  const sign = value.charAt(index);
  const rank = value.slice(0, index).split(sign).length - 1;
  const typed = position ? source.slice(position.start.offset, position.end.offset) : "";
  return /(?<!\\)(\\\\)*\\$/.test(typed.split(sign)[rank] ?? "");
}

export function splitAtMarks(node: Text, source: string): (Text | Mark)[] {
  const pieces: (Text | Mark)[] = [];
  let done = 0;
  const cut = (type: "text" | "mark", end: number): void => {
    const { line, column } = locateNode("", node, done);
    const position = node.position && { ...node.position, start: { line, column } };
    if (end > done) pieces.push({ type, value: node.value.slice(done, end), position });
    done = end;
  };
  for (const { 0: mark, index } of node.value.matchAll(MARKS)) {
    const signs = [index, index + Math.max(0, mark.search(/[#@]/))];
    if (signs.some((at) => isEscaped(node, at, source))) continue;
    cut("text", index);
    cut("mark", index + mark.length);
  }
  if (done === 0) return [node];
  cut("text", node.value.length);
  return pieces;
}

export function isBlank(node: Nodes): boolean {
  return node.type === "text" && !node.value.trim();
}

interface Labelled {
  children: PhrasingContent[];
  label: string;
  /** What stands beside the label, such as width=50%. */
  attributes: string[];
  mark: Mark;
}

/** Takes the {#label} off the end of a heading, paragraph or cell, if it has one. */
export function takeLabel({ children }: { children: PhrasingContent[] }): Labelled | undefined {
  const at = children.findLastIndex((child) => !isBlank(child));
  const mark = children[at];
  if (mark?.type !== "mark" || !mark.value.startsWith("{")) return undefined;
  const words: string[] = mark.value.replace(/\s*=\s*/g, "=").match(/(?:"[^"]*"|[^\s{},])+/g) ?? [];
  const label = words.find((word) => /^#[\p{L}\p{N}_.:-]+$/u.test(word));
  const attributes = words.filter((word) => word !== label);
  if (!label || attributes.some((word) => !/^\.|=/.test(word))) return undefined;
  const kept = children
    .slice(0, at)
    .map((child, index) =>
      index === at - 1 && child.type === "text" ? { ...child, value: child.value.trimEnd() } : child,
    );
  return { children: kept, label: label.slice(1), attributes, mark };
}

/** Returns a notice for the attributes that stand beside a label and are not used, if there are any. */
export function checkAttributes(
  file: string,
  { attributes, mark }: Labelled,
  hint = "Keep only the label.",
): Diagnostic[] {
  const message = `${attributes.join(" ")} has no effect here.`;
  return attributes.length > 0 ? [notice("markup", locateNode(file, mark), message, hint)] : [];
}
