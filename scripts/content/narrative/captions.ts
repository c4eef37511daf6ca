// Joins a labelled table or image with its caption, as Pandoc does.
import type { Image, Paragraph, Parent, PhrasingContent, Root, RootContent, Table } from "mdast";
import type { Extension as TreeExtension } from "mdast-util-from-markdown";
import type { Token } from "micromark-util-types";
import { type Diagnostic, notice } from "../../diagnostics/diagnostic.ts";
import { checkAttributes, isBlank, takeLabel } from "./marks.ts";
import { locateNode } from "./walk.ts";

/** An author's own table or figure. */
export interface Captioned extends Parent {
  type: "captioned";
  label: string;
  /** A CSS length. */
  width?: string;
  children: [body: Table | Image, caption: Paragraph, ...description: Paragraph[]];
}

/** Where a text stands in the source. */
export type Span = Pick<Token, "start" | "end">;

declare module "mdast" {
  interface RootContentMap {
    captioned: Captioned;
  }
  interface Image {
    spans?: { description?: Span; title?: Span };
  }
  interface ImageReference {
    spans?: Image["spans"];
  }
}

const CAPTION_START = /^(?:table\s*:|:\s)\s*/i;
const WIDTH = /^width=["']?(\d*\.?\d+)(%|cm|mm|in|pt|px|)["']?$/;

/** Markdown keeps an image's description and title only as plain text, so this notes where to read them again. */
export const imageSpansToTree: TreeExtension = {
  enter: {
    labelText({ start, end }) {
      const node = this.stack.at(-2);
      if (node?.type === "image") node.spans = { description: { start, end } };
    },
    resourceTitle({ start, end }) {
      const node = this.stack.at(-1);
      const inside = (point: Token["start"], by: number) => ({
        ...point,
        column: point.column + by,
        offset: point.offset + by,
      });
      if (node?.type === "image")
        node.spans = { ...node.spans, title: { start: inside(start, 1), end: inside(end, -1) } };
    },
  },
};

function toParagraph(children: PhrasingContent[]): Paragraph {
  return { type: "paragraph", children };
}

function isCaption(node: RootContent | undefined): node is Paragraph {
  const first = node?.type === "paragraph" ? node.children[0] : undefined;
  return first?.type === "text" && CAPTION_START.test(first.value);
}

/** Returns the nodes without these first characters, and keeps the rest in its place for messages. */
export function dropStart([first, ...rest]: PhrasingContent[], start: RegExp): PhrasingContent[] {
  if (first?.type !== "text") return first ? [first, ...rest] : [];
  const value = first.value.replace(start, "");
  const { line, column } = locateNode("", first, first.value.length - value.length);
  return [{ ...first, value, position: first.position && { ...first.position, start: { line, column } } }, ...rest];
}

/** With no empty line before it, Markdown takes a caption for its table's last row. */
function findCaptionRow(node: RootContent): Paragraph | undefined {
  const [cell, ...more] = (node.type === "table" && node.children.slice(1).at(-1)?.children) || [];
  const caption = cell && { ...toParagraph(cell.children), position: cell.position };
  return more.length === 0 && isCaption(caption) ? caption : undefined;
}

/** Replaces each labelled table and image at the top level. `parseSpan` reads a piece of the source as a line of prose. */
export function joinCaptions(
  file: string,
  tree: Root,
  parseSpan: (span: Span) => PhrasingContent[],
  diagnostics: Diagnostic[],
): void {
  const report = (node: RootContent, message: string, hint: string): void => {
    diagnostics.push(notice("markup", locateNode(file, node), message, hint));
  };
  const reportUnlabelled = (caption: Paragraph): void => {
    // A faulty label gets its own notice, as any mark does that prints.
    if (!caption.children.some((child) => child.type === "mark" && child.value.startsWith("{")))
      report(caption, "This caption has no label, so it prints as typed.", "End it with one, such as {#closure}.");
  };
  const detachCaption = (node: RootContent): RootContent[] => {
    const caption = findCaptionRow(node);
    if (!caption || node.type !== "table") return [node];
    if (takeLabel(caption)) return [{ ...node, children: node.children.slice(0, -1) }, caption];
    reportUnlabelled(caption);
    return [node];
  };

  const readFigure = (node: RootContent): RootContent => {
    const labelled = node.type === "paragraph" ? takeLabel(node) : undefined;
    const [image, ...more] = labelled?.children.filter((child) => !isBlank(child)) ?? [];
    if (!labelled || image?.type !== "image" || more.length > 0) return node;
    const { label, attributes } = labelled;
    const [typed, size, unit] =
      attributes.map((word) => WIDTH.exec(word)).find((match) => Number(match?.[1]) > 0) ?? [];
    const others = attributes.filter((word) => word !== typed);
    const hint = "A figure takes only a width, such as width=50% or width=8cm.";
    diagnostics.push(...checkAttributes(file, { ...labelled, attributes: others }, hint));
    const { spans = {}, title } = image;
    const description = spans.description ? [toParagraph(parseSpan(spans.description))] : [];
    const titles = title ? [toParagraph(spans.title ? parseSpan(spans.title) : [{ type: "text", value: title }])] : [];
    const [caption = toParagraph([]), ...rest] = [...titles, ...description];
    const width = size && size + (unit || "px");
    return { type: "captioned", label, width, children: [image, caption, ...rest], position: node.position };
  };

  const nodes = tree.children.flatMap(detachCaption).map(readFigure);
  const isTable = (index: number): boolean => nodes[index]?.type === "table";
  const joined = new Set<RootContent>();
  for (const [index, node] of nodes.entries()) {
    if (!isCaption(node) || !(isTable(index - 1) || isTable(index + 1))) continue;
    const labelled = takeLabel(node);
    if (!labelled) {
      reportUnlabelled(node);
      continue;
    }
    const touches = (before?: RootContent, after?: RootContent): boolean =>
      (after?.position?.start.line ?? 0) - (before?.position?.end.line ?? 0) <= 1;
    const [previous, next] = [nodes[index - 1], nodes[index + 1]];
    const at = !isTable(index - 1) || (isTable(index + 1) && touches(node, next)) ? index + 1 : index - 1;
    if (at < index && isTable(index + 1) && !touches(previous, node) && !isCaption(nodes[index + 2])) {
      const hint = "Remove the empty line between the caption and its own table.";
      report(node, "This caption stands between two tables, and is taken for the first one’s.", hint);
    }
    diagnostics.push(...checkAttributes(file, labelled));
    const caption = toParagraph(dropStart(labelled.children, CAPTION_START));
    nodes[at] = {
      type: "captioned",
      label: labelled.label,
      children: [nodes[at] as Table, caption],
      position: node.position,
    };
    joined.add(node);
  }
  tree.children = nodes.filter((node) => !joined.has(node));
}
