import type { Root } from "mdast";
import remarkGfm from "remark-gfm";
import remarkParse from "remark-parse";
import { unified } from "unified";
import { type Diagnostic, fail } from "../../diagnostics/diagnostic.ts";
import { placeAt } from "../decode.ts";
import { LIMITS } from "../limits.ts";
import { bracesSyntax, bracesToTree } from "./braces.ts";
import { tidy } from "./tidy.ts";

export interface Narrative {
  file: string;
  text: string;
  tree: Root;
}

// One tilde means "about" to a physicist.
const parser = unified()
  .use(remarkParse)
  .use(remarkGfm, { singleTilde: false })
  .data({ micromarkExtensions: [bracesSyntax], fromMarkdownExtensions: [bracesToTree] });

/** Markdown parsers slow down with the square of a paragraph's marks and of its nesting. */
function screen(file: string, text: string): void {
  const refuse = (offset: number, message: string, hint: string): never =>
    fail("limit", message, hint, placeAt(file, text, offset));
  const deep = text.search(
    new RegExp(
      `^(?:[ \\t]*(?:>|[-+*][ \\t]|\\d{1,9}[.)][ \\t])){${LIMITS.nesting + 1}}|^[ \\t]{${LIMITS.nesting * 4},}[-+*>\\d]`,
      "m",
    ),
  );
  if (deep >= 0) refuse(deep, `This is nested deeper than the limit of ${LIMITS.nesting} levels.`, "Flatten it.");
  for (const { 0: paragraph, index } of text.matchAll(/(?:^.*\S.*$\n?)+/gm)) {
    if (
      paragraph.length > LIMITS.paragraphCharacters ||
      (paragraph.match(/[[*_~]/g)?.length ?? 0) > LIMITS.paragraphMarks
    ) {
      const message = `This paragraph is over the limit of ${LIMITS.paragraphCharacters} characters or ${LIMITS.paragraphMarks} marks.`;
      refuse(index, message, "Split it with empty lines.");
    }
  }
}

export function parseNarrative(file: string, text: string, diagnostics: Diagnostic[]): Narrative {
  screen(file, text);
  // A no-break space, pasted after the mark of a heading or a list, would turn it into plain text.
  const tree = parser.freeze().parse(text.replace(/^( *(?:#{1,6}|[-*+]|\d+\.))[\u00a0\u202f]/gm, "$1 "));
  tidy(file, tree, diagnostics);
  return { file, text, tree };
}
