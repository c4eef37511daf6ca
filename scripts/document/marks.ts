import type { Heading, PhrasingContent, RootContent } from "mdast";
import type { Braces } from "../content/narrative/braces.ts";

/** Words that take a paragraph of their own. */
export const BLOCK_WORDS = ["table", "figure", "section", "study", "history", "regions", "page-break"];

/** The `{{…}}` of a paragraph that holds nothing else but tables, figures and the like. */
export function blockBraces(node: RootContent): Braces[] | undefined {
  if (node.type !== "paragraph") return undefined;
  const content = node.children.filter((child) => child.type !== "text" || child.value.trim());
  const isBlock = (child: PhrasingContent): child is Braces =>
    child.type === "braces" &&
    child.directive?.kind === "expression" &&
    BLOCK_WORDS.includes(child.directive.expression.words[0]?.toLowerCase() ?? "");
  return content.every(isBlock) ? content : undefined;
}

/** Splits `Title {#label}`. */
export function readHeading({ children }: Heading): { title: PhrasingContent[]; label?: string } {
  const last = children.at(-1);
  const match = last?.type === "text" ? /\s*\{#([\p{L}\p{N}_.-]+)\}\s*$/u.exec(last.value) : null;
  if (!match || last?.type !== "text") return { title: children };
  return { title: [...children.slice(0, -1), { ...last, value: last.value.slice(0, match.index) }], label: match[1] };
}
