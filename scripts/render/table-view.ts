import Handlebars from "handlebars";
import { countDecimals } from "../content/numbers.ts";
import { tableAnchor, tableLabel } from "../document/labels.ts";
import type { TableBlock } from "../document/model.ts";
import { formatCell } from "../tables/cells.ts";
import type { Cell, Column, Row, Table, Worded } from "../tables/model.ts";
import type { ProseRenderer } from "./prose.ts";

const TAGS = { added: "ins", removed: "del" };

/** Marks up the added and removed words of a redline. A template prints the result in place of the plain text. */
export function markEdits(runs: NonNullable<Table["noteEdits"]>[string]): Handlebars.SafeString {
  const marked = runs.map(({ text, edit }) => {
    const escaped = Handlebars.escapeExpression(text);
    return edit ? `<${TAGS[edit]}>${escaped}</${TAGS[edit]}>` : escaped;
  });
  return new Handlebars.SafeString(marked.join(""));
}

/** More columns than this would not be legible across an A4 page. */
const BAND_COLUMNS = 11;
/** An author's cell this short, such as a date or a name with its unit, does not wrap. */
const UNBROKEN_LENGTH = 12;

function splitIntoRuns<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const runs: T[][] = [];
  for (const item of items) {
    const run = runs.at(-1);
    if (run?.[0] !== undefined && keyOf(run[0]) === keyOf(item)) run.push(item);
    else runs.push([item]);
  }
  return runs;
}

function holdsWords({ holds }: Column): boolean {
  return holds === "words";
}

/** Splits a wide table into even bands, between column groups if it can. Columns of words repeat in every band. */
function splitIntoBands(all: readonly Column[]): Column[][] {
  const columns = all.filter((column) => !holdsWords(column));
  const even = Math.ceil(columns.length / Math.ceil(columns.length / BAND_COLUMNS));
  const bands: Column[][] = [[]];
  const groups = splitIntoRuns(columns, ({ band }) => band).flatMap((run) =>
    run[0]?.band && run.length <= BAND_COLUMNS ? [run] : splitIntoRuns(run, (column) => column.group ?? column),
  );
  for (const group of groups) {
    for (let start = 0; start < group.length; start += BAND_COLUMNS) {
      const piece = group.slice(start, start + BAND_COLUMNS);
      const band = bands.at(-1) ?? [];
      if (band.length >= even || band.length + piece.length > BAND_COLUMNS) bands.push(piece);
      else band.push(...piece);
    }
  }
  return bands.map((band) => all.filter((column) => holdsWords(column) || band.includes(column)));
}

export function formatRowNotes({ role, marks }: Row): string {
  return [...(role === "reference" ? ["REF"] : []), ...marks].join(", ");
}

function countCellDecimals(cell: Cell | undefined): number {
  if (cell?.prose) return 0;
  return countDecimals(/[\d.]+(?=\)?$)/.exec(cell?.text ?? "")?.[0] ?? "");
}

type Explainer = (cell: Cell) => string | undefined;

interface Writer {
  explain: Explainer;
  /** Returns the HTML of an author's words, or else the plain text. */
  show<T>(worded: Worded | undefined, plain: T): Handlebars.SafeString | T;
}

function makeCellView(cell: Cell | undefined, column: Column, decimals: number, { explain, show }: Writer): object {
  if (!cell) return {};
  const text = formatCell(cell);
  const own = countCellDecimals(cell);
  // Digits are all one width, so padding by the missing ones lines up the points. A point is half as wide.
  const isInLine = !column.holds && !cell.prose && (column.align ?? "right") === "right";
  const pad = !isInLine ? 0 : decimals - own + (own === 0 && decimals > 0 ? 0.5 : 0);
  const classes = [
    column.holds,
    column.align,
    !cell.prose && text.endsWith(")") && "bracketed",
    (cell.source || cell.stressed) && "source",
  ]
    .filter(Boolean)
    .join(" ");
  return {
    text: show(cell, text),
    classes,
    pad,
    explanation: explain(cell),
    edited: cell.was !== undefined,
    was: cell.was,
  };
}

function makeBandView(table: Table, columns: Column[], first: boolean, writer: Writer): object {
  const figures = columns.filter((column) => !holdsWords(column));
  const rows = table.rows.filter((row) => first || row.remark || figures.some(({ key }) => row.cells[key]));
  const decimals = columns.map(({ key }) => Math.max(...rows.map((row) => countCellDecimals(row.cells[key]))));
  const hasNotes = table.rows.some(formatRowNotes);
  const groups = splitIntoRuns(columns, (column) => column.group ?? column);
  return {
    continued: !first,
    stub: { ...table.stub, row: writer.show(table.stub, table.stub.row) },
    hasNotes,
    width: columns.length,
    statisticSpan: 1 + Number(Boolean(table.stub.group)) + Number(hasNotes),
    columnGroups: groups.map((run) => ({
      group: run[0]?.group,
      span: run.length,
      label: writer.show(run[0], run[0]?.label),
      holds: run[0]?.holds ?? run[0]?.align,
    })),
    headRows: columns.some(({ group }) => group) ? 2 : 1,
    groupedColumns: columns.filter(({ group }) => group),
    rowGroups: splitIntoRuns(rows, (row) => (row.role === "statistic" ? null : row.group)).map((run) => ({
      statistics: run[0]?.role === "statistic",
      rows: run.map((row, index) => ({
        ...row,
        label: writer.show(row, row.label),
        group: index === 0 ? row.group : undefined,
        notes: formatRowNotes(row),
        cells: columns.map((column, at) => makeCellView(row.cells[column.key], column, decimals[at] ?? 0, writer)),
      })),
    })),
  };
}

/** Returns what table.hbs shows. */
export function makeTableView({ number, table }: TableBlock, prose: ProseRenderer, explainer?: Explainer): object {
  const edits = new Map(Object.entries(table.noteEdits ?? {}));
  const shown = (text: string): unknown => {
    const runs = edits.get(text);
    return runs ? markEdits(runs) : text;
  };
  const writer: Writer = {
    explain: explainer ?? (() => undefined),
    show: (worded, plain) => {
      if (!worded?.prose?.length) return plain;
      const html = prose(worded.prose);
      const isShort = String(plain).length <= UNBROKEN_LENGTH;
      return new Handlebars.SafeString(isShort ? `<span class="unbroken">${html}</span>` : html);
    },
  };
  return {
    explained: Boolean(explainer),
    anchor: tableAnchor(number),
    label: tableLabel(number),
    own: Boolean(table.prose),
    caption: writer.show(table, shown(table.caption)),
    bands: splitIntoBands(table.columns).map((columns, index) => makeBandView(table, columns, index === 0, writer)),
    legend: table.legend.map(shown),
    footnotes: table.footnotes.map((text, index) => ({ number: index + 1, text: shown(text) })),
    struck: table.struck,
  };
}
