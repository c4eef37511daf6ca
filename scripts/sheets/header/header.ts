import { SET_UP } from "../../content/formats/vocabulary.ts";
import { type Diagnostic, error, notice } from "../../diagnostics/diagnostic.ts";
import { listed } from "../../diagnostics/words.ts";
import { isPlain } from "../../tables/kinds.ts";
import { quoted, type SheetCell } from "../grid.ts";
import { isTelling, wordingOf } from "../words/wording.ts";
import { bare, type Nature, readHeading, spannerNature } from "./headings.ts";
import type { Levels } from "./levels.ts";

export interface Column extends Nature {
  /** What it holds: a code, or a role such as "date". An unused column has none. */
  role?: string;
  heading: SheetCell;
  /** The cell whose words give its nature. */
  saidBy: SheetCell;
  /** The headings above it. */
  spanners: SheetCell[];
  marks: string[];
}

export interface Header {
  columns: Column[];
  diagnostics: Diagnostic[];
}

const OTHER_QUANTITY = /totdly|sysdly|uncert|incert|sigma|stddev|change|differen|previous|preceden|^delta|^u$/;
/** Those of one letter would pass for a footnote's mark. */
const OTHER_UNIT = /[([] ?([ms]) ?[)\]]/;
export const UNIT_HINT = "Give the values in ns, and say so.";
const KIND_HINT = "Keep only the results, under the names of their codes. Say TOTDLY or SYSDLY in a Kind column.";

export function cellFor(
  wanted: string,
  row: readonly (SheetCell | undefined)[],
  columns: readonly Column[],
): SheetCell | undefined {
  return row[columns.findIndex(({ role }) => role === wanted)];
}

export function natureKey({ kind = "INTDLY", relative }: Nature): string {
  return relative ? `${kind} offset` : kind;
}

/** The headings over a code may give its nature, or say that it is not a result at all. */
function applySpanners(column: Column, spanners: SheetCell[], isCode: boolean, diagnostics: Diagnostic[]): void {
  for (const cell of spanners) {
    const nature = spannerNature(cell.text);
    const clashes = nature?.kind && column.kind && nature.kind !== column.kind;
    if (clashes || (!nature && (OTHER_QUANTITY.test(bare(cell.text)) || isTelling(wordingOf(cell.text))))) {
      const message = `${quoted(cell.text)} stands over columns that would be read as ${column.kind ?? "INTDLY"}.`;
      if (isCode) diagnostics.push(error("ambiguous-column", cell.place, message, KIND_HINT));
    } else if (nature) {
      if (!isPlain(nature)) column.saidBy = cell;
      column.kind ??= nature.kind;
      column.relative ??= nature.relative;
    }
  }
}

/** "TOTDLY P1" beside a bare "P2" may or may not be meant for both. */
function checkMixture(ofCodes: Column[], earlier: readonly Column[]): Diagnostic[] {
  const unsaid = ofCodes.find(({ kind, relative }) => !kind && !relative);
  const odd = ofCodes.find(
    (column) => ![...earlier, ...ofCodes].some((other) => other.role === column.role && isPlain(other)),
  );
  if (!unsaid || !odd) return [];
  const message = `${odd.role} is headed ${natureKey(odd)} and ${unsaid.role} is not, so the kind of a row is ambiguous.`;
  return [
    error(
      "ambiguous-column",
      odd.saidBy.place,
      message,
      "Name the kind in the heading of every code, or in a Kind column.",
    ),
  ];
}

/** `earlier` are the columns of the table's first band. */
export function readHeader(
  levels: Levels["columns"],
  codes: readonly string[],
  earlier: readonly Column[] = [],
): Header {
  const diagnostics: Diagnostic[] = [];
  const columns: Column[] = [];
  const ignored: SheetCell[] = [];
  for (const { heading, spanners } of levels) {
    const { text, place, inHiddenColumn } = heading;
    const { meant, shortened, ...read } = readHeading(text, codes);
    const [role] = meant;
    const column: Column = { ...read, heading, spanners, saidBy: heading };
    const isCode = codes.includes(role ?? "");
    if (!role || isCode) applySpanners(column, spanners, isCode && !inHiddenColumn, diagnostics);
    const isTwin = columns.some((other) => other.role === role && natureKey(other) === natureKey(column));
    columns.push(column);
    if (!role) {
      if (text) ignored.push(heading);
      continue;
    }
    if (inHiddenColumn) {
      // Words that say whose the values are, and what they are, hold even where they are out of sight.
      const isLeftOut = isCode || role === "date" || SET_UP.some((key) => key === role);
      const message = `The column ${quoted(text)} is hidden, and is ${isLeftOut ? "left out" : "read like the others"}.`;
      diagnostics.push(notice("hidden-column", place, message, isLeftOut ? "To have it read, unhide it." : undefined));
      if (isLeftOut) continue;
    }
    column.role = role;
    const unit = OTHER_UNIT.exec(text)?.[1];
    if (unit && (isCode || SET_UP.some((key) => key === role)))
      diagnostics.push(error("ambiguous-number", place, `"${text}" gives the unit as ${unit}.`, UNIT_HINT));
    if (meant.length > 1)
      diagnostics.push(
        error("ambiguous-column", place, `"${text}" may be ${listed(meant, "or")}.`, "Name the code in full."),
      );
    else if (isTwin)
      diagnostics.push(
        error("duplicate-key", place, `"${text}" is a second column for ${role}.`, "Remove or rename one of the two."),
      );
    else if (shortened) diagnostics.push(notice("column-read-as", place, `"${text}" is read as ${role}.`));
  }
  diagnostics.push(
    ...checkMixture(
      columns.filter(({ role }) => codes.includes(role ?? "")),
      earlier,
    ),
  );
  if (ignored[0]) {
    const names = ignored.map(({ text, inHiddenColumn }) => quoted(text) + (inHiddenColumn ? " (hidden)" : ""));
    const message = `${ignored.length > 1 ? "These columns are" : "This column is"} not used: ${listed(names)}.`;
    diagnostics.push(notice("ignored-column", ignored[0].place, message));
  }
  return { columns, diagnostics };
}
