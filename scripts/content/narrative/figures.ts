import type { List, Nodes, RootContent, Table } from "mdast";
import { type Diagnostic, notice } from "../../diagnostics/diagnostic.ts";
import { findRenumbered } from "./dated-lines.ts";
import { listNodes, locateNode } from "./walk.ts";

const ENDS_TERM = /[\p{L}\p{N})\]}%′']/u;
const STARTS_TERM = /^(?:[\p{L}\p{N}([{√]|[-+−.]\d)/u;

type Problem = [node: Nodes, message: string, hint: string];

function getOffsets({ position }: Nodes): [number, number] {
  return [position?.start.offset ?? 0, position?.end.offset ?? 0];
}

/** Returns a node with its signs put back as text, if they stand inside a number or a product, as in 2*3*4. */
export function restoreTypedSigns(node: RootContent, source: string): RootContent[] | undefined {
  if (node.type !== "emphasis" && node.type !== "strong" && node.type !== "delete" && node.type !== "inlineCode")
    return undefined;
  const [start, end] = getOffsets(node);
  const bare = (from: number, to: number): string => source.slice(Math.max(0, from), to).replace(/[*~`]/g, "");
  const [before, inside, after] = [bare(start - 4, start).slice(-1), bare(start, end), bare(end, end + 5)];
  const joinsDigits = [`${before}|${inside.slice(0, 2)}`, `${inside.slice(-1)}|${after}`].some((edge) =>
    /[\d}]\|[.,]?[\d{]/.test(edge),
  );
  const isInWord = /^\p{L}\p{Ll}{2,}\p{Ll}/u.test(before + inside + after.charAt(0)) && /^\p{Ll}{3,}$/u.test(inside);
  const isProduct = node.type !== "inlineCode" && ENDS_TERM.test(before) && STARTS_TERM.test(after) && !isInWord;
  if (!joinsDigits && !isProduct) return undefined;
  const { position } = node;
  if (node.type === "inlineCode") return [{ type: "text", value: source.slice(start, end), position }];
  const signs = source.slice(start, start + (node.type === "emphasis" ? 1 : 2));
  return [{ type: "text", value: signs, position }, ...node.children, { type: "text", value: signs, position }];
}

function findListProblem(list: List, source: string): Problem | undefined {
  if (list.ordered) {
    const odd = findRenumbered(list, source);
    if (!odd) return undefined;
    const message = `This line is an item of a list, so its ${odd.typed} prints as ${odd.printed}.`;
    return [odd.item, message, `To keep the number, write ${odd.typed}\\. with a backslash.`];
  }
  const typed = list.children.map((item) => source.slice(getOffsets(item)[0], getOffsets(item)[0] + 24).trimStart());
  const [start] = getOffsets(list);
  const breaksSentence = /[^\s.:!?] *\n[ >]*$/.test(source.slice(Math.max(0, start - 100), start));
  const areFigures = typed.every((text) => /^[-+] +[\d.]+ *(ns)? *(\n|$)/.test(text));
  if (!/^[-+*] +(\.?\d|\{\{)/.test(typed[0] ?? "") || !(breaksSentence || areFigures || typed.length === 1))
    return undefined;
  const sign = typed[0]?.charAt(0);
  const message = `The ${sign} before this number starts a list, and prints as a bullet.`;
  return [list, message, `If it is a sign, write \\${sign} or join it to the number.`];
}

function findTableProblem({ children: [head, ...rows] }: Table): Problem | undefined {
  const extra = rows
    .flatMap(({ children }) => children.slice(head?.children.length))
    .find(({ children }) => children.length > 0);
  const message = "This row has more cells than the table's header, so its last are not printed.";
  return extra && [extra, message, "Write \\| for a bar inside a cell."];
}

/** Returns a notice for each piece of markup that drops a sign or a figure, or prints another than was typed. */
export function checkLostFigures(file: string, source: string, tree: Nodes): Diagnostic[] {
  const nodes = listNodes(tree);
  const used = new Set(
    nodes.flatMap((node) => (node.type === "linkReference" || node.type === "imageReference" ? node.identifier : [])),
  );
  const findProblem = (node: Nodes): Problem | undefined => {
    if (node.type === "list") return findListProblem(node, source);
    if (node.type === "table") return findTableProblem(node);
    const [start] = getOffsets(node);
    if (node.type === "blockquote" && /^>=? *[-+−]?(\.?\d|\{\{)/.test(source.slice(start, start + 12))) {
      const message = "The > before this number starts a quotation, and is not printed.";
      return [node, message, "If it means more than, write \\>."];
    }
    if (node.type === "definition" && !used.has(node.identifier) && /^[-+−]?[\d.]+$/.test(node.url)) {
      const message = "This line is taken for the address of a link, and is not printed.";
      return [node, message, "To print it, write \\[ for its first bracket."];
    }
    return undefined;
  };
  return nodes.flatMap((node) => {
    const problem = findProblem(node);
    return problem ? [notice("markup", locateNode(file, problem[0]), problem[1], problem[2])] : [];
  });
}
