import type { BlockContent, Heading, Html, List, Paragraph, PhrasingContent, RootContent, Text } from "mdast";
import remarkGfm from "remark-gfm";
import remarkStringify, { type Options } from "remark-stringify";
import { unified } from "unified";
import type { Formula } from "../content/narrative/formulas.ts";

export type Inline = string | PhrasingContent;

export function inline(parts: readonly Inline[]): PhrasingContent[] {
  return parts.map((part) => (typeof part === "string" ? { type: "text", value: part } : part));
}

export function strong(text: string): PhrasingContent {
  return { type: "strong", children: inline([text]) };
}

export function paragraph(...parts: Inline[]): Paragraph {
  return { type: "paragraph", children: inline(parts) };
}

export function heading(depth: number, ...parts: Inline[]): Heading {
  return { type: "heading", depth: Math.min(depth, 6) as Heading["depth"], children: inline(parts) };
}

/** Returns a list, or no node at all if there are no items. */
export function list(items: BlockContent[][], ordered = false): List[] {
  if (items.length === 0) return [];
  return [
    {
      type: "list",
      ordered,
      spread: false,
      children: items.map((children) => ({ type: "listItem", spread: false, children })),
    },
  ];
}

/** Matches text that no Markdown reader would take for markup: a figure, a date or a plain name. */
const PLAIN = /^(?:[A-Za-z\d ,()+−–-]|(?<=\d)\.|(?<=[A-Za-z\d])_(?=[A-Za-z\d]))*$/;

function writeCell(cell: Inline | Inline[]): string {
  if (typeof cell === "string" && PLAIN.test(cell)) return cell;
  const [bold, ...more] = typeof cell !== "string" && "type" in cell && cell.type === "strong" ? cell.children : [];
  if (bold?.type === "text" && more.length === 0 && PLAIN.test(bold.value) && /^\S(.*\S)?$/.test(bold.value))
    return `**${bold.value}**`;
  const written = writeMarkdown([
    {
      type: "table",
      children: [{ type: "tableRow", children: [{ type: "tableCell", children: inline([cell].flat()) }] }],
    },
  ]);
  return written.slice(2, written.indexOf(" |\n"));
}

const RULES = { left: "---", center: ":-:", right: "--:" };

/**
 * Writes a table whose first row is the header. The library is bypassed, as its escaping makes large tables slow.
 * The columns from `firstFigureColumn` on are aligned to the right, unless `aligns` says otherwise.
 */
export function table(
  rows: (Inline | Inline[])[][],
  firstFigureColumn = Number.POSITIVE_INFINITY,
  aligns: (keyof typeof RULES | undefined)[] = [],
): Html {
  const [header = [], ...body] = rows.map((row) => row.map(writeCell));
  const rule = header.map((_, index) => RULES[aligns[index] ?? (index < firstFigureColumn ? "left" : "right")]);
  return { type: "html", value: [header, rule, ...body].map((cells) => `| ${cells.join(" | ")} |`).join("\n") };
}

const options: Options = {
  bullet: "-",
  // Git hosts read $…$ as mathematics.
  unsafe: [{ character: "$", inConstruct: "phrasing" }],
  handlers: {
    formula: ({ value }: Formula, _, { stack }) =>
      `$\`${stack.includes("tableCell") ? value.replaceAll("|", "\\|") : value}\`$`,
    text({ value }: Text, _, state, info) {
      // Inside a word an underscore is no mark, and a name such as AB_1 should stay searchable.
      return state.safe(value, info).replace(/(?<=[A-Za-z\d])\\_(?=[A-Za-z\d])/g, "_");
    },
  },
};

// Padded columns would make one wider figure change every line of its table.
const writer = unified().use(remarkStringify, options).use(remarkGfm, { tablePipeAlign: false });

export function writeMarkdown(children: RootContent[]): string {
  return writer.stringify({ type: "root", children });
}
