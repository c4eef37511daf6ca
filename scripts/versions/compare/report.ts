import type { PhrasingContent } from "mdast";
import { paint, printable } from "../../diagnostics/format.ts";
import { heading, inline, list, paragraph, table, writeMarkdown } from "../../render/markdown-nodes.ts";
import { alignColumns } from "../../render/plain-table.ts";
import type { Changes } from "./model.ts";
import { reportOf } from "./pieces.ts";

export function textReport(changes: Changes, colour: boolean): string {
  const { title, verdict, pieces } = reportOf(changes);
  const tinted = (text: string, tint: Parameters<typeof paint>[1]): string => paint(printable(text), tint, colour);
  const lines = pieces.flatMap(({ title, subtitle, header, rows = [], firstFigureColumn, items = [], words = [] }) => {
    const [head = "", ...body] = header ? alignColumns([header, ...rows], firstFigureColumn) : [];
    return [
      ...(title ? ["", tinted(title, "bold")] : []),
      ...(subtitle ? [tinted(` ${subtitle}`, "cyan")] : []),
      ...(header ? [tinted(head, "dim"), ...body.map(printable)] : []),
      ...items.map(
        (item) =>
          `  ${item.startsWith("Added") ? tinted(item, "green") : item.startsWith("Removed") ? tinted(item, "red") : printable(item)}`,
      ),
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
