// Turns an author's own table or picture into the same block as a computed one.
import type { Table as MarkdownTable, PhrasingContent } from "mdast";
import type { Captioned } from "../content/narrative/captions.ts";
import { locateNode } from "../content/narrative/walk.ts";
import { formatCell } from "../tables/cells.ts";
import type { Cell, Column, Table } from "../tables/model.ts";
import { toPlainText } from "./labels.ts";
import type { Block } from "./model.ts";

type Fill = (nodes: PhrasingContent[]) => PhrasingContent[];

function toWords(prose: readonly PhrasingContent[]): string {
  return toPlainText(prose).replace(/\s+/g, " ").trim();
}

/** Returns a function that names each row or column after its heading, and numbers a heading that comes again. */
function makeNamer(): (heading: string) => string {
  const used = new Set<string>();
  return (heading) => {
    const name = heading.replaceAll("−", "-") || "(blank)";
    let key = name;
    for (let count = 2; used.has(key.toLowerCase()) || key in Object.prototype; count++) key = `${name} (${count})`;
    used.add(key.toLowerCase());
    return key;
  };
}

/** A cell that holds only a number, bold or not, is set as a computed one is: with a true minus, and its point in line. */
function readCell(prose: PhrasingContent[]): Cell {
  const text = toWords(prose);
  const bold = prose.length === 1 && prose[0]?.type === "strong" ? prose[0] : undefined;
  const figure = {
    text: text.replace("−", "-").replace("+", ""),
    signed: text.startsWith("+") || undefined,
    stressed: bold && true,
  };
  const isFigure = (bold?.children ?? prose).every(({ type }) => type === "text") && /^[-+−]?\d+(\.\d+)?$/.test(text);
  return isFigure && formatCell(figure) === text.replace("-", "−") ? figure : { text, words: true, prose };
}

function readTable(
  { align, children }: MarkdownTable,
  file: string,
  fill: Fill,
): Pick<Table, "stub" | "columns" | "rows"> {
  const width = children[0]?.children.length;
  const [[stub = [], ...headings] = [], ...body] = children.map((row) =>
    row.children.slice(0, width).map((cell) => fill(cell.children)),
  );
  const nameColumn = makeNamer();
  const nameRow = makeNamer();
  const keys = [stub, ...headings].map((prose) => nameColumn(toWords(prose))).slice(1);
  const rows = body.map(([prose = [], ...rest], index) => {
    const place = locateNode(file, children[index + 1] ?? { type: "root", children });
    const cells = rest.flatMap((each, at): [string, Cell][] =>
      each.length > 0 ? [[keys[at] ?? "", { ...readCell(each), place }]] : [],
    );
    return { key: nameRow(toWords(prose)), label: toWords(prose), prose, marks: [], cells: Object.fromEntries(cells) };
  });
  const columns = headings.map((prose, at): Column => {
    const key = keys[at] ?? "";
    const filled = rows.flatMap(({ cells }) => cells[key] ?? []);
    const figures = filled.filter(({ text }) => /^[-+−±<>]?[\d.]+$/.test(text));
    return {
      key,
      label: toWords(prose),
      prose,
      align: align?.[at + 1] ?? (figures.length * 2 > filled.length ? "right" : "left"),
    };
  });
  return { stub: { row: toWords(stub), prose: stub, align: align?.[0] ?? "left" }, columns, rows };
}

/** `fill` replaces the `{{…}}`, citations and footnotes. Until all is numbered, they stay as they are. */
export function makeOwnBlock(
  id: string,
  node: Captioned,
  file: string,
  number = "",
  fill: Fill = (nodes) => nodes,
): Block {
  const [body, { children }, description] = node.children;
  const prose = fill(children);
  const caption = toWords(prose);
  if (body.type === "table")
    return {
      type: "table",
      number,
      table: { id, caption, prose, ...readTable(body, file, fill), footnotes: [], legend: [] },
    };
  // A description is not printed, so a footnote cannot be cited in it.
  const described = description?.children.filter(({ type }) => type !== "footnoteReference") ?? [];
  const alt = toWords(fill(described)) || caption;
  return {
    type: "figure",
    number,
    chart: { kind: "picture", id, caption, prose, alt, path: body.url, width: node.width },
  };
}
