import type { Root } from "mdast";
import remarkGfm from "remark-gfm";
import remarkParse from "remark-parse";
import { unified } from "unified";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { bracesSyntax, bracesToTree } from "./braces.ts";
import { lostFigures } from "./figures.ts";
import { parseWithFormulas } from "./formulas.ts";
import { screen } from "./screen.ts";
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

export function parseNarrative(file: string, text: string, diagnostics: Diagnostic[]): Narrative {
  screen(file, text);
  // A no-break space, pasted after the mark of a heading or a list, would turn it into plain text.
  const spaced = text.replace(/^( *(?:#{1,6}|[-*+]|\d+\.))[\u00a0\u202f]/gm, "$1 ");
  const tree = parseWithFormulas(file, spaced, (source) => parser.freeze().parse(source), diagnostics);
  diagnostics.push(...lostFigures(file, text, tree));
  tidy(file, text, tree, diagnostics);
  return { file, text, tree };
}
