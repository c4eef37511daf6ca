import type { BlockContent, RootContent } from "mdast";
import { dropEmpty } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import { figureLabel, formatHeadingNumber, formatLongDate, tableLabel } from "../document/labels.ts";
import type { Block, HistoryEntry, Memorandum, TableBlock } from "../document/model.ts";
import { formatCell } from "../tables/cells.ts";
import type { Worded } from "../tables/model.ts";
import { chartPath, imagePath } from "./figure-files.ts";
import { makeHistoryView } from "./history-view.ts";
import { heading, type Inline, list, paragraph, strong, table, writeMarkdown } from "./markdown-nodes.ts";
import { formatRowNotes } from "./table-view.ts";

/** Git hosts make their own anchors, so references stay as words. */
function adaptToGitHost<T extends RootContent>(nodes: readonly T[]): T[] {
  return nodes.flatMap((node: RootContent): RootContent[] => {
    if (node.type === "image") return [{ ...node, url: imagePath(node.url) }];
    if (!("children" in node)) return [node];
    const children = adaptToGitHost<RootContent>(node.children);
    return node.type === "link" && node.url.startsWith("#") ? children : [{ ...node, children } as RootContent];
  }) as T[];
}

function show(worded: Worded, plain: Inline): Inline[] | Inline {
  return worded.prose ? adaptToGitHost(worded.prose) : plain;
}

function writeCaption(label: string, exhibit: Worded & { caption: string }): RootContent {
  return paragraph(strong(`${label}.`), " ", ...[show(exhibit, exhibit.caption)].flat());
}

function writeTable(block: TableBlock): RootContent[] {
  const { stub, columns, rows, legend, footnotes } = block.table;
  const hasNotes = rows.some(formatRowNotes);
  const makeStub = (group: Inline, label: Inline | Inline[], notes: string) => [
    ...(stub.group ? [group] : []),
    label,
    ...(hasNotes ? [notes] : []),
  ];
  const header = makeStub(stub.group ?? "", show(stub, stub.row), "Notes");
  const body = rows.map((row, index) => [
    ...makeStub(
      rows[index - 1]?.group === row.group ? "" : (row.group ?? ""),
      row.role === "statistic" ? strong(row.label) : show(row, row.label),
      formatRowNotes(row),
    ),
    ...columns.map(({ key }, at) => {
      const cell = row.cells[key];
      if (!cell) return at === 0 ? (row.remark ?? "") : "";
      return cell.source || cell.stressed ? strong(formatCell(cell)) : show(cell, formatCell(cell));
    }),
  ]);
  const notes = footnotes.map((text) => [paragraph(text)]);
  const labels = columns.map(({ label, group, prose }) =>
    show({ prose }, group && !label.includes(group) ? `${group} ${label}` : label),
  );
  const aligns = [stub, ...columns].map(({ align }) => align);
  return [
    writeCaption(tableLabel(block.number), block.table),
    table([[...header, ...labels], ...body], header.length + columns.filter(({ holds }) => holds).length, aligns),
    ...legend.map((text) => paragraph(text)),
    ...list(notes, true),
  ];
}

function writeHistory(entries: readonly HistoryEntry[]): RootContent[] {
  const views = makeHistoryView(entries);
  const items = views.map(({ version, date, summary, corrections, table: long }) => [
    paragraph(strong(version), `${date ? ` (${date})` : ""}: ${summary}`),
    ...list(
      corrections.map(({ text, lines }) => [
        paragraph(text),
        ...list(long ? [] : lines.map((line) => [paragraph(line)])),
      ]),
    ),
  ]);
  const tables = views.flatMap(({ table: long }) =>
    long ? [paragraph(long.caption), table([long.header, ...long.rows], 2)] : [],
  );
  return [...list(items), ...tables];
}

function writeBlock(block: Block): RootContent[] {
  if (block.type === "prose") return adaptToGitHost([block.node]);
  if (block.type === "table") return writeTable(block);
  if (block.type === "figure") {
    const { number, chart } = block;
    return [
      paragraph({
        type: "image",
        url: chart.kind === "picture" ? imagePath(chart.path) : chartPath(chart),
        alt: chart.alt,
      }),
      writeCaption(figureLabel(number), chart),
    ];
  }
  if (block.type === "footnotes")
    return block.notes.map(({ number, children }) => ({
      type: "footnoteDefinition",
      identifier: String(number),
      children: adaptToGitHost(children) as BlockContent[],
    }));
  return block.type === "history" ? writeHistory(block.entries) : [];
}

export function renderMarkdown(memorandum: Memorandum): string {
  const { title, version, date, notice, authors = [], affiliation, number: serial, logo, sections } = memorandum;
  const byline = dropEmpty([formatList(authors), affiliation]).join(", ");
  return writeMarkdown([
    ...(logo ? [paragraph({ type: "image", url: imagePath(logo.path), alt: logo.alt })] : []),
    heading(1, title),
    ...(byline ? [paragraph(byline)] : []),
    paragraph(serial ? `${serial}, ` : "", strong(version), date ? `, ${formatLongDate(date)}` : ""),
    ...(notice ? [paragraph(notice)] : []),
    ...sections.flatMap(({ depth, number, title, blocks }) => [
      heading(depth + 1, number ? `${formatHeadingNumber(number)} ` : "", ...adaptToGitHost(title)),
      ...blocks.flatMap(writeBlock),
    ]),
  ]);
}
