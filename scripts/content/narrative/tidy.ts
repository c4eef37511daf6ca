import type { Definition, Nodes, Parent, Root, RootContent } from "mdast";
import { attempt, type Diagnostic, error } from "../../diagnostics/diagnostic.ts";
import { parseDirective } from "./directive.ts";
import { asTyped } from "./figures.ts";
import { descendants, placeOf } from "./walk.ts";

/** Leaves a tree whose every node stands on its own: links resolved, comments gone, HTML turned to text. */
export function tidy(file: string, source: string, tree: Root, diagnostics: Diagnostic[]): void {
  const definitions = new Map<string, Definition>();
  for (const node of descendants(tree).reverse())
    if (node.type === "definition") definitions.set(node.identifier, node);
  const refuse = (node: Nodes, message: string, hint: string, offset = 0): [] => {
    diagnostics.push(error("narrative-syntax", placeOf(file, node, offset), message, hint));
    return [];
  };
  const replacement = (node: RootContent): RootContent[] => {
    switch (node.type) {
      case "braces":
        node.place.file = file;
        node.directive = attempt(diagnostics, () => parseDirective(node.source, node.place));
        return [node];
      case "text": {
        const comment = node.value.indexOf("<!--");
        if (comment < 0) return [node];
        return refuse(node, "This comment is not closed.", "End it with --> before the next empty line.", comment);
      }
      case "html":
        return node.value.startsWith("<!--") ? [] : [{ ...node, type: "text" }];
      case "linkReference":
      case "imageReference": {
        const { url = "", title } = definitions.get(node.identifier) ?? {};
        const target = { url, title, position: node.position };
        if (node.type === "imageReference") return [{ type: "image", alt: node.alt, ...target }];
        return [{ type: "link", children: node.children, ...target }];
      }
      case "definition":
        return [];
      case "paragraph":
        return node.children.every((child) => child.type === "text" && !child.value.trim()) ? [] : [node];
      default:
        return asTyped(node, source) ?? [node];
    }
  };
  const visit = (parent: Parent): void => {
    parent.children = parent.children.flatMap((child) => {
      if ("children" in child) visit(child);
      return replacement(child);
    });
  };
  visit(tree);
}
