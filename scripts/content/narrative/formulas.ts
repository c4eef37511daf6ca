// Finds the TeX formulas in Markdown, and reports what looks like TeX but would print as text.
import type { Literal, Nodes, Paragraph, Root, RootContent } from "mdast";
import temml from "temml";
import { type Diagnostic, getErrorMessage, notice, warning } from "../../diagnostics/diagnostic.ts";
import { locateOffset } from "../decode.ts";
import { listNodes } from "./walk.ts";

/** TeX in a line of prose. A displayed formula is a block of code in the language `math` instead. */
export interface Formula extends Literal {
  type: "formula";
}

declare module "mdast" {
  interface PhrasingContentMap {
    formula: Formula;
  }
  interface RootContentMap {
    formula: Formula;
  }
}

/** A formula that was typed between plain dollar signs. */
interface TypedFormula {
  source: string;
  tex: string;
  displayed: boolean;
}

// Neither kind of formula runs past an empty line. One within a line has no space just inside its dollars.
const SKIPPED = /\\.|`[^`\n]*`/.source;
const DISPLAYED = /\$\$(?<displayed>(?:\\[^`\n]|[^`$\\\n]|\\?\n(?![ \t>]*\n)|\$(?!\$)){1,4000}?)\$\$/.source;
const IN_LINE = /\$(?!\s)(?<inLine>(?:\\[^`\n]|[^`$\\\n]|\n(?![ \t>]*\n)){1,400})(?<!\s)\$(?!\d)/.source;
const DOLLARS = new RegExp(`${SKIPPED}|(?<![\`$])(?:${DISPLAYED}|${IN_LINE})(?![\`$])`, "g");
/** Tells {{mean P1}} from the braces of \frac{{a}}{b}. */
export const COMPUTED_VALUE = /\{\{ *(?:"|[A-Za-z]{2,}[^{}\\^_]*\}\})/;
/** Matches what is left in the text and still looks like TeX. An escaped dollar matches only to be passed over. */
const RAW_TEX = new RegExp(
  [
    /\\\$/,
    /\$\$(?=\s*$(?<=^\W*\$\$\s*)|.*[\\^_=])/,
    /\$(?:[^\s$][^$\n]*(?<!\s)|[^$\n\\^_=]*[\\^_=][^$\n]*)(?<!\\)\$(?!\d)/,
    /\\[([](?=\s*$|[^\\^_\n]*[\\^_].{0,200}\\[)\]])|\\begin\{/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gm",
);

/** Tells TeX from prices and shell variables between dollar signs: "$5 or 6$", "US$/m | US$", "$HOME/$USER". */
function looksLikeTex(tex: string): boolean {
  return /\\[a-zA-Z,;!%]/.test(tex) || !/(?:\d|\p{L}{2}),?\s\p{L}{2}|^[/),.:;]|.[-/(,:]$/u.test(tex);
}

/** Returns the MathML of a formula, or the reason why it cannot be set. */
export function texToMathml(tex: string, displayMode: boolean): { markup?: string; reason?: string } {
  try {
    return { markup: temml.renderToString(tex, { displayMode, throwOnError: true }) };
  } catch (cause) {
    const reason = getErrorMessage(cause).replace(/\u0332/g, "");
    return { reason: reason.replace(/\s+/g, " ").trim() };
  }
}

function findTypedFormulas(text: string): Map<number, TypedFormula> {
  const found = new Map<number, TypedFormula>();
  for (const { 0: source, index, groups: { displayed, inLine } = {} } of text.matchAll(DOLLARS)) {
    const typed = displayed ?? inLine;
    if (!typed?.trim() || COMPUTED_VALUE.test(typed) || (inLine && !looksLikeTex(inLine))) continue;
    // The later lines of a formula in a quotation start with the quotation's own marks.
    const quoted = /^ *>/.test(text.slice(text.lastIndexOf("\n", index) + 1, index));
    const tex = typed.replace(quoted ? /\n[ \t>]*/g : /\n[ \t]*/g, "\n").trim();
    found.set(index, { source, tex, displayed: displayed !== undefined });
  }
  return found;
}

/** Hides each formula as code of the same length, so Markdown reads no mark in it and positions stay true. */
function maskFormulas(text: string, formulas: ReadonlyMap<number, TypedFormula>): string {
  let masked = "";
  for (const [start, { source }] of formulas)
    masked += `${text.slice(masked.length, start)}\`${source.slice(1, -1).replace(/[^\n]/g, "x")}\``;
  return masked + text.slice(masked.length);
}

function startOffset({ position }: Nodes): number {
  return position?.start.offset ?? 0;
}

/** Parses Markdown in which $…$ and $$…$$ are formulas. What looks like one and stays text is reported. */
export function parseWithFormulas(
  file: string,
  text: string,
  parse: (text: string) => Root,
  diagnostics: Diagnostic[],
): Root {
  const formulas = findTypedFormulas(text);
  const refused = new Map<number, string>();
  let tree = parse(maskFormulas(text, formulas));
  const inProse = new Set(listNodes(tree).flatMap((node) => (node.type === "inlineCode" ? startOffset(node) : [])));
  const count = formulas.size;
  for (const [start, { tex, displayed }] of formulas) {
    const { reason } = inProse.has(start) ? texToMathml(tex, displayed) : {};
    if (reason) refused.set(start, reason);
    if (reason || !inProse.has(start)) formulas.delete(start);
  }
  // Some matches were in code, an address or a comment, or are not TeX. Parsing again brings them back as typed.
  if (formulas.size < count) tree = parse(maskFormulas(text, formulas));

  for (const [start, reason] of refused) {
    const hint = "Correct the TeX. If these are plain dollar signs, write \\$ for each.";
    const message = `This formula cannot be set, so it prints as typed: ${reason}`;
    diagnostics.push(warning("formula-misprint", locateOffset(file, text, start), message, hint));
  }
  const nodes = listNodes(tree);
  const inCells = new Set(nodes.flatMap((node) => (node.type === "table" ? listNodes(node) : [])));
  for (const node of nodes) {
    const typed = node.type === "inlineCode" && formulas.get(startOffset(node));
    // In a cell, Markdown writes a plain bar as \|.
    if (typed)
      Object.assign(node, { type: "formula", value: inCells.has(node) ? typed.tex.replaceAll("\\|", "|") : typed.tex });
  }
  for (const node of nodes) if ("children" in node) markCodeFormulas(node.children);
  diagnostics.push(...reportRawTex(file, text, tree, refused));
  splitAtDisplayedFormulas(
    tree,
    (node) => node.type === "formula" && formulas.get(startOffset(node))?.displayed === true,
  );
  return tree;
}

/** Code between dollar signs is a formula, as on git hosts. */
function markCodeFormulas(children: RootContent[]): void {
  children.forEach((node, index) => {
    const [before, after] = [children[index - 1], children[index + 1]];
    if (node.type !== "inlineCode" || before?.type !== "text" || after?.type !== "text") return;
    if (!before.value.endsWith("$") || !after.value.startsWith("$")) return;
    before.value = before.value.slice(0, -1);
    after.value = after.value.slice(1);
    Object.assign(node, { type: "formula" });
  });
}

/** Returns one notice for each paragraph, heading or cell in which TeX would print as text. */
function reportRawTex(file: string, text: string, tree: Root, refused: ReadonlyMap<number, string>): Diagnostic[] {
  if (!/[$\\]/.test(text)) return [];
  return listNodes(tree).flatMap((block) => {
    if (block.type !== "paragraph" && block.type !== "heading" && block.type !== "tableCell") return [];
    const start = startOffset(block);
    let prose = text.slice(start, block.position?.end.offset);
    for (const node of listNodes(block)) {
      if (!["formula", "inlineCode", "html", "link", "image", "imageReference"].includes(node.type)) continue;
      // The dollars of $`…`$ lie outside its node.
      const edge = Number(node.type === "formula" && text[startOffset(node)] === "`");
      const [from, to] = [startOffset(node) - start - edge, (node.position?.end.offset ?? 0) - start + edge];
      prose = prose.slice(0, from) + "x".repeat(to - from) + prose.slice(to);
    }
    const raw = [...prose.matchAll(RAW_TEX)].find(([found]) => found !== "\\$");
    if (!raw || refused.has(start + raw.index)) return [];
    const hint =
      "Write a formula as $x^2$, with no space just inside the dollars, or as $$x^2$$, with no empty line in it. " +
      "Keep {{…}} outside it. For a plain dollar sign, write \\$.";
    const place = locateOffset(file, text, start + raw.index);
    return notice("markup", place, "This looks like TeX, but prints as text.", hint);
  });
}

/** Cuts each paragraph at its displayed formulas. In a heading or a cell, such a formula stays in the line. */
function splitAtDisplayedFormulas(tree: Root, isDisplayed: (node: Nodes) => boolean): void {
  const cut = (paragraph: Paragraph): RootContent[] => {
    const at = paragraph.children.findIndex(isDisplayed);
    const formula = paragraph.children[at];
    if (formula?.type !== "formula") return [paragraph];
    return [
      { ...paragraph, children: paragraph.children.slice(0, at) },
      { ...formula, type: "code", lang: "math" },
      ...cut({ ...paragraph, children: paragraph.children.slice(at + 1) }),
    ];
  };
  const trim = (node: RootContent): RootContent => {
    const [first, last] = node.type === "paragraph" ? [node.children[0], node.children.at(-1)] : [];
    if (first?.type === "text") first.value = first.value.trimStart();
    if (last?.type === "text") last.value = last.value.trimEnd();
    return node;
  };
  for (const parent of listNodes(tree)) {
    if (!("children" in parent)) continue;
    const children: RootContent[] = parent.children;
    const parts = children.flatMap((node) =>
      node.type === "paragraph" && node.children.some(isDisplayed) ? cut(node).map(trim) : node,
    );
    Object.assign(parent, { children: parts });
  }
}
