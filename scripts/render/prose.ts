import { toHtml } from "hast-util-to-html";
import type { Code, FootnoteReference, Image, ListItem, RootContent, Table, TableRow, Text } from "mdast";
import { defaultHandlers, type Handlers, toHast } from "mdast-util-to-hast";
import type { Files } from "../content/model.ts";
import type { Formula } from "../content/narrative/formulas.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { dataUrl } from "./assets.ts";
import { imagePath } from "./figure-files.ts";
import { renderFormula } from "./formulas.ts";

/** A trip's id, a value with its unit, and a numbered thing stay on one line. */
const UNBROKEN =
  /(\b\d{4}-\d{4}\b|[+−]?\b\d+(?:\.\d+)? ns\b|\b(?:Table|[Ss]ection|[Pp]art|Annex|Figure|Group) [A-Z\d]{1,2}(?:\.\d+)*(?:(?<=\d)[a-z])?\b)/;

export type ProseRenderer = (nodes: RootContent[]) => string;

type Element = ReturnType<typeof defaultHandlers.image>;

function element(tagName: string, properties: Element["properties"], ...children: Element["children"]): Element {
  return { type: "element", tagName, properties, children };
}

export function imageSource(images: Files, path: string): string | undefined {
  const bytes = images.get(imagePath(path));
  return bytes && dataUrl(path, bytes);
}

/** Returns a function that turns Markdown into HTML. Only formulas are raw HTML: the author's own is text by now. */
export function makeProseRenderer(images: Files, diagnostics: Diagnostic[]): ProseRenderer {
  const cited = new Set<string>();
  const mathematics = (node: Formula | Code) => ({ type: "raw", value: renderFormula(node, diagnostics) }) as const;
  const handlers: Handlers = {
    text: (state, node: Text) =>
      node.value.split(UNBROKEN).map((value, index) => {
        const text = defaultHandlers.text(state, { type: "text", value });
        return index % 2 ? element("span", { className: ["unbroken"] }, text) : text;
      }),
    formula: (_, node: Formula) => mathematics(node),
    code: (state, node: Code) => (node.lang === "math" ? mathematics(node) : defaultHandlers.code(state, node)),
    footnoteReference(_, { identifier }: FootnoteReference) {
      // The note leads back to where it is first cited.
      const id = cited.has(identifier) ? undefined : `cited-${identifier}`;
      cited.add(identifier);
      const properties = { id, href: `#note-${identifier}`, role: "doc-noteref", ariaLabel: `Note ${identifier}` };
      return element("sup", {}, element("a", properties, { type: "text", value: identifier }));
    },
    listItem(state, node: ListItem, parent) {
      // A tick box is written as text, since a drawn one says nothing to a screen reader of the PDF.
      const item = defaultHandlers.listItem(state, { ...node, checked: undefined }, parent);
      const first = item.children.find((child) => child.type === "element" && child.tagName === "p") as
        | Element
        | undefined;
      if (typeof node.checked === "boolean")
        (first ?? item).children.unshift({ type: "text", value: node.checked ? "[x] " : "[ ] " });
      return item;
    },
    tableRow(state, node: TableRow, parent) {
      const row = defaultHandlers.tableRow(state, node, parent);
      // An empty cell is the header of nothing, so it becomes a plain cell.
      for (const cell of row.children) if (cell.type === "element" && cell.children.length === 0) cell.tagName = "td";
      return row;
    },
    table: (state, node: Table) =>
      element("div", { className: ["scroll"], tabIndex: 0 }, defaultHandlers.table(state, node)),
    image(state, node: Image) {
      const image = defaultHandlers.image(state, node);
      image.properties.src = imageSource(images, node.url);
      return image;
    },
  };
  return (nodes) => {
    const inline = nodes.every(
      ({ type }) => !["paragraph", "list", "code", "table", "blockquote", "thematicBreak"].includes(type),
    );
    const tree = toHast({ type: inline ? "paragraph" : "root", children: nodes } as Parameters<typeof toHast>[0], {
      handlers,
    });
    return toHtml("children" in tree ? tree.children : tree, { allowDangerousHtml: true });
  };
}
