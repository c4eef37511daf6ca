import type { Nodes } from "mdast";
import type { Place } from "../../diagnostics/diagnostic.ts";

/** Returns the node and all nodes below it, in reading order. */
export function listNodes(node: Nodes, found: Nodes[] = []): Nodes[] {
  found.push(node);
  if ("children" in node) for (const child of node.children) listNodes(child, found);
  return found;
}

/** Returns the place where a node starts, or that of the character at `offset` in its text. */
export function locateNode(file: string, node: Nodes, offset = 0): Place {
  const { line = 1, column = 1 } = node.position?.start ?? {};
  const before = "value" in node ? node.value.slice(0, offset).split("\n") : [""];
  const last = before.at(-1)?.length ?? 0;
  return { file, line: line + before.length - 1, column: before.length > 1 ? last + 1 : column + last };
}
