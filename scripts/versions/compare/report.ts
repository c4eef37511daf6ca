import type { PhrasingContent } from "mdast";
import { paint, printable } from "../../diagnostics/format.ts";
import { capitalised, groupBy } from "../../diagnostics/words.ts";
import { tableLabel } from "../../document/labels.ts";
import { heading, inline, list, paragraph, table, writeMarkdown } from "../../render/markdown-nodes.ts";
import { alignColumns } from "../../render/plain-table.ts";
import type { ChangedWords, Changes } from "./model.ts";

/** One piece of the report, in a form that text, Markdown and HTML all draw from. */
interface Piece {
  title?: string;
  subtitle?: string;
  header?: string[];
  rows?: string[][];
  firstFigureColumn?: number;
  items?: string[];
  words?: ChangedWords[];
}

const ABSENT = "(none)";

function titled(title: string, pieces: Piece[]): Piece[] {
  const filled = pieces.filter(({ rows, items, words }) => (rows ?? items ?? words)?.length);
  return filled.map((piece, index) => (index === 0 ? { ...piece, title } : piece));
}

function signed(digits = ""): string {
  return /^\d/.test(digits) ? `+${digits}` : digits;
}

export function reportOf({ from, to, changed, finalValues, inputs, figures, structure, prose }: Changes): {
  title: string;
  verdict?: string;
  pieces: Piece[];
} {
  const moved = finalValues.map((value) => [
    value.trip,
    value.receiver,
    value.code,
    value.old ?? ABSENT,
    value.new ?? "dropped",
    signed(value.difference),
  ]);
  const typed = inputs.map((input) => [
    `${input.file}:${input.line}`,
    [input.receiver, input.key].filter(Boolean).join(" "),
    input.old ?? ABSENT,
    input.new ?? ABSENT,
  ]);
  const byTable = [...groupBy(figures, (figure) => figure.table)].map(([number, own]) => ({
    subtitle: tableLabel(number),
    header: ["Row", "Old → new"],
    rows: [...groupBy(own, ({ row }) => row)].map(([row, cells]) => [
      row,
      cells.map((cell) => `${cell.column} ${cell.old ?? ABSENT} → ${cell.new ?? ABSENT}`).join("; "),
    ]),
  }));
  const items = [
    ...groupBy(structure, (each) => (each.within ? `${each.change} ${each.kind} ${each.within}` : each)).values(),
  ].flatMap((group) =>
    group
      .slice(0, 1)
      .map(
        ({ change, kind, within }) =>
          `${capitalised(change)} ${kind}${group.length > 1 ? "s" : ""} ${group.map(({ name }) => name).join(", ")}${within ? ` in ${within}` : ""}`,
      ),
  );
  return {
    title: `Changes from ${from} to ${to}`,
    verdict: !changed ? "Nothing has changed." : moved.length === 0 ? "No final value has moved." : undefined,
    pieces: [
      ...titled("Final values that moved (ns)", [
        { header: ["Trip", "Receiver", "Code", "Old", "New", "Difference"], rows: moved, firstFigureColumn: 3 },
      ]),
      ...titled("Inputs that changed", [{ header: ["Where", "Input", "Old", "New"], rows: typed }]),
      ...titled("Other figures", byTable),
      ...titled("Added or removed", [{ items }]),
      ...titled(
        "Prose",
        [...groupBy(prose, ({ where }) => where)].map(([subtitle, words]) => ({ subtitle, words })),
      ),
    ],
  };
}

export function textReport(changes: Changes, colour: boolean): string {
  const { title, verdict, pieces } = reportOf(changes);
  const tinted = (text: string, tint: Parameters<typeof paint>[1]): string => paint(printable(text), tint, colour);
  const lines = pieces.flatMap(({ title, subtitle, header, rows = [], firstFigureColumn, items = [], words = [] }) => {
    const [head = "", ...body] = header ? alignColumns([header, ...rows], firstFigureColumn) : [];
    return [
      ...(title ? ["", tinted(title, "bold")] : []),
      ...(subtitle ? [tinted(` ${subtitle}`, "cyan")] : []),
      ...(header ? [tinted(head, "dim"), ...body.map(printable)] : []),
      ...items.map((item) => `  ${tinted(item, item.startsWith("Added") ? "green" : "red")}`),
      ...words.map(({ before, removed, added, after }) => {
        const marked = [
          printable(before),
          removed && tinted(`[-${removed}-]`, "red"),
          added && tinted(`{+${added}+}`, "green"),
          printable(after),
        ];
        return `  ${marked.filter(Boolean).join(" ")}`;
      }),
    ];
  });
  return `${[tinted(title, "bold"), ...(verdict ? [verdict] : []), ...lines].join("\n")}\n`;
}

export function markdownReport(changes: Changes): string {
  const { title, verdict, pieces } = reportOf(changes);
  const marked = (type: "delete" | "strong", text: string): (PhrasingContent | string)[] =>
    text ? [{ type, children: inline([text]) }, " "] : [];
  return writeMarkdown([
    heading(1, title),
    ...(verdict ? [paragraph(verdict)] : []),
    ...pieces.flatMap(({ title, subtitle, header, rows = [], firstFigureColumn, items = [], words = [] }) => [
      ...(title ? [heading(2, title)] : []),
      ...(subtitle ? [heading(3, subtitle)] : []),
      ...(header ? [table([header, ...rows], firstFigureColumn)] : []),
      ...list(items.map((item) => [paragraph(item)])),
      ...list(
        words.map(({ before, removed, added, after }) => [
          paragraph(`… ${before} `, ...marked("delete", removed), ...marked("strong", added), `${after} …`),
        ]),
      ),
    ]),
  ]);
}
