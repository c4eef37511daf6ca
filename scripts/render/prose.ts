import { toHtml } from "hast-util-to-html";
import type { Code, Image, RootContent, Text } from "mdast";
import { defaultHandlers, type Handlers, toHast } from "mdast-util-to-hast";
import temml from "temml";
import type { Files } from "../content/model.ts";
import type { Formula } from "../content/narrative/tidy.ts";
import { type Diagnostic, error, messageOf } from "../diagnostics/diagnostic.ts";
import { dataUrl } from "./assets.ts";
import { imagePath } from "./figure-files.ts";

/** A trip's id, a value with its unit, and a numbered thing stay on one line. */
const UNBROKEN =
  /(\b\d{4}-\d{4}\b|[+−]?\b\d+(?:\.\d+)? ns\b|\b(?:Table|[Ss]ection|[Pp]art|Annex|Figure|Group) [A-Z\d]{1,2}(?:\.\d+)*\b)/;

/** Turns resolved Markdown into HTML. Formulas are the only raw HTML: the reader has made text of the author's. */
export function proseRenderer(images: Files, diagnostics: Diagnostic[]): (nodes: RootContent[]) => string {
  const mathematics = ({ value, data }: Formula | Code, displayMode: boolean) => {
    try {
      return { type: "raw", value: temml.renderToString(value, { displayMode, throwOnError: true }) } as const;
    } catch (cause) {
      const reason = messageOf(cause)
        .replace(/\u0332/g, "")
        .replace(/\s+/g, " ")
        .trim();
      diagnostics.push(
        error("formula", data?.place, `This formula cannot be set: ${reason}`, "Formulas are written in TeX."),
      );
      return undefined;
    }
  };
  const handlers: Handlers = {
    text: (state, node: Text) =>
      node.value.split(UNBROKEN).map((value, index) => {
        const text = defaultHandlers.text(state, { type: "text", value });
        return index % 2
          ? { type: "element", tagName: "span", properties: { className: ["unbroken"] }, children: [text] }
          : text;
      }),
    formula: (_, node: Formula) => mathematics(node, false),
    code: (state, node: Code) => (node.lang === "math" ? mathematics(node, true) : defaultHandlers.code(state, node)),
    image(state, node: Image) {
      const element = defaultHandlers.image(state, node);
      const bytes = images.get(imagePath(node.url));
      element.properties.src = bytes && dataUrl(node.url, bytes);
      return element;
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
