import { posix } from "node:path";
import type { Definition, Nodes, Parent, PhrasingContent, Root, RootContent } from "mdast";
import remarkGfm from "remark-gfm";
import remarkParse from "remark-parse";
import { unified } from "unified";
import { attempt, type Diagnostic, error } from "../../diagnostics/diagnostic.ts";
import { didYouMean } from "../../diagnostics/suggest.ts";
import { isImage } from "../file-types.ts";
import { bracesSyntax, bracesToTree } from "./braces.ts";
import { dropStart, imageSpansToTree, joinCaptions, type Span } from "./captions.ts";
import { checkMarkdownSize } from "./check-size.ts";
import { restoreDatedLines } from "./dated-lines.ts";
import { parseDirective } from "./directive.ts";
import { checkLostFigures, restoreTypedSigns } from "./figures.ts";
import { parseWithFormulas } from "./formulas.ts";
import { isBlank, splitAtMarks } from "./marks.ts";
import { listNodes, locateNode } from "./walk.ts";

export interface Narrative {
  file: string;
  text: string;
  tree: Root;
}

// One tilde means "about" to a physicist, so it does not strike text out.
const parser = unified()
  .use(remarkParse)
  .use(remarkGfm, { singleTilde: false })
  .data({ micromarkExtensions: [bracesSyntax], fromMarkdownExtensions: [bracesToTree, imageSpansToTree] });

/** Makes every node stand on its own: it resolves links, drops comments, and turns HTML into text. */
function tidyTree(file: string, source: string, tree: Root, diagnostics: Diagnostic[]): void {
  const definitions = new Map<string, Definition>();
  for (const node of listNodes(tree).reverse()) if (node.type === "definition") definitions.set(node.identifier, node);
  const refuse = (node: Nodes, message: string, hint: string, offset = 0): [] => {
    diagnostics.push(error("narrative-syntax", locateNode(file, node, offset), message, hint));
    return [];
  };
  const replaceNode = (node: RootContent): RootContent[] => {
    switch (node.type) {
      case "braces":
        node.place.file = file;
        node.directive = attempt(diagnostics, () => parseDirective(node.source, node.place));
        return [node];
      case "text": {
        const comment = node.value.indexOf("<!--");
        if (comment < 0) return splitAtMarks(node, source);
        return refuse(node, "This comment is not closed.", "End it with --> before the next empty line.", comment);
      }
      case "html":
        return node.value.startsWith("<!--") ? [] : [{ ...node, type: "text" }];
      case "linkReference":
      case "imageReference": {
        const { url = "", title } = definitions.get(node.identifier) ?? {};
        const target = { url, title, position: node.position };
        if (node.type === "imageReference") return [{ type: "image", alt: node.alt, spans: node.spans, ...target }];
        return [{ type: "link", children: node.children, ...target }];
      }
      case "definition":
        return [];
      case "paragraph":
        return node.children.every(isBlank) ? [] : [node];
      default:
        return restoreTypedSigns(node, source) ?? [node];
    }
  };
  const visit = (parent: Parent): void => {
    parent.children = parent.children.flatMap((child) => {
      if ("children" in child) visit(child);
      return replaceNode(child);
    });
  };
  visit(tree);
}

function parseTree(file: string, text: string, diagnostics: Diagnostic[]): Root {
  // A no-break space, pasted after the mark of a heading or a list, would turn it into plain text.
  const spaced = text.replace(/^( *(?:#{1,6}|[-*+]|\d+\.))[\u00a0\u202f]/gm, "$1 ");
  const tree = parseWithFormulas(file, spaced, (source) => parser.freeze().parse(source), diagnostics);
  restoreDatedLines(tree, text);
  diagnostics.push(...checkLostFigures(file, text, tree));
  tidyTree(file, text, tree, diagnostics);
  return tree;
}

export function parseNarrative(file: string, text: string, diagnostics: Diagnostic[]): Narrative {
  checkMarkdownSize(file, text);
  const tree = parseTree(file, text, diagnostics);
  const notes = listNodes(tree).flatMap((node) => (node.type === "footnoteDefinition" ? `[^${node.label}]` : []));
  const parseSpan = ({ start, end }: Span): PhrasingContent[] => {
    const words = text.slice(start.offset, end.offset);
    // The padding keeps each place true, the quote keeps the words from opening a list, and a footnote must be defined.
    const padding = "\n".repeat(start.line - 1) + " ".repeat(Math.max(0, start.column - 2));
    const defined = notes.filter((note) => words.includes(note)).map((note) => `\n\n${note}:`);
    const blocks = parseTree(file, `${padding}"${words}${defined.join("")}`, diagnostics).children;
    return dropStart(blocks.flatMap(toLine), /^"/);
  };
  joinCaptions(file, tree, parseSpan, diagnostics);
  return { file, text, tree };
}

/** A caption is one line, so a displayed formula stays in it. */
function toLine(block: RootContent): PhrasingContent[] {
  if (block.type === "code") return [{ type: "formula", value: block.value, position: block.position }];
  return block.type === "paragraph" ? block.children : [];
}

function decodeUrl(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}

/** Rewrites each image's address as its path in the project, and gives those paths. */
export function resolveImages(
  { file, tree }: Narrative,
  files: ReadonlyMap<string, Uint8Array>,
  diagnostics: Diagnostic[],
): string[] {
  const folder = posix.dirname(file);
  return listNodes(tree).flatMap((node) => {
    if (node.type !== "image") return [];
    node.spans = undefined;
    const path = posix.join(folder, decodeUrl(node.url).normalize("NFC"));
    if (files.has(path) && isImage(path)) {
      node.url = path;
      return [path];
    }
    const known = [...files.keys()].filter(isImage).map((image) => posix.relative(folder, image));
    const hint =
      didYouMean(node.url, known) ?? "Copy a PNG, JPEG or SVG file into content/, and give its path from here.";
    diagnostics.push(error("missing-image", locateNode(file, node), `"${node.url}" is no image in content/.`, hint));
    return [];
  });
}
