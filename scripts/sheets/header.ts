import { equalsIgnoringCase, formatList } from "../common/text.ts";
import { SET_UP } from "../content/formats/shared-keys.ts";
import { LIMITS } from "../content/limits.ts";
import { type Diagnostic, error, fail, notice } from "../diagnostics/diagnostic.ts";
import { isPlain } from "../tables/kinds.ts";
import { ANY_GAP, formatColumnLetter, type Grid, looksNumeric, quoteShort, type Row, type SheetCell } from "./grid.ts";
import {
  findLevels,
  isReceiverHeading,
  type Levels,
  readHeading,
  readRole,
  readSpanner,
  simplifyHeading,
} from "./headings.ts";
import { type Setting, UNITS } from "./setting.ts";
import { CONSTELLATION, readWording, type StatedNature, saysOtherKind } from "./wording.ts";

export interface Column extends StatedNature {
  /** What it holds: a code, or a role such as "date". An unused column has none. */
  role?: string;
  /** What --column calls it: its heading where that is plain to type, and otherwise its letter. */
  name: string;
  heading: SheetCell;
  /** The cell whose words give its nature. */
  saidBy: SheetCell;
  /** The headings above it. */
  spanners: SheetCell[];
  marks: string[];
  /** The unit that its heading names, if that is not ns. */
  unit?: string;
  /** The heading or letter of the --column that says what it holds, or that takes its place. */
  answer?: string;
  /** Why it is not read, although its heading names a role. The user has to settle that. */
  doubt?: { roles: string[]; diagnostic: Diagnostic };
}

export interface Header {
  columns: Column[];
  diagnostics: Diagnostic[];
}

export const OTHER_QUANTITY = /totdly|sysdly|uncert|incert|sigma|stddev|change|differen|previous|preceden|^delta|^u$/;

export function findCell(
  wanted: string,
  row: readonly (SheetCell | undefined)[],
  columns: readonly Column[],
): SheetCell | undefined {
  return row[columns.findIndex(({ role }) => role === wanted)];
}

/** Returns the roles of the columns that hold delays. */
export function listDelayRoles(codes: readonly string[]): string[] {
  return [...codes, ...SET_UP];
}

export function formatNature({ kind = "INTDLY", relative }: StatedNature): string {
  return relative ? `${kind} offset` : kind;
}

/** Gives a column the kind that the headings over it state. Returns a heading that says it may be no result. */
function applySpanners(column: Column): SheetCell | undefined {
  return column.spanners.find((cell) => {
    const nature = readSpanner(cell.text);
    if (!nature) return OTHER_QUANTITY.test(simplifyHeading(cell.text)) || saysOtherKind(readWording(cell.text));
    if (nature.kind && column.kind && nature.kind !== column.kind) return true;
    if (!isPlain(nature)) column.saidBy = cell;
    column.kind ??= nature.kind;
    column.relative ??= nature.relative;
    return false;
  });
}

/** Returns each column's name for --column, and the answer given to it. Letters count in the first band. */
function matchAnswers(
  headings: Row,
  { meanings }: Setting,
  firstBand: readonly Column[],
): Pick<Column, "name" | "answer">[] {
  const letters = headings.map((_, index) => formatColumnLetter(index + 1));
  const headed = (name: string): Row =>
    letters.includes(name) ? [] : headings.filter(({ text }) => equalsIgnoringCase(text, name));
  return headings.map((heading, index) => {
    const { text, place } = heading;
    const letter = firstBand.length === 0 || firstBand[index]?.heading.text === text ? letters[index] : undefined;
    const answer = [...meanings.keys()].findLast((name) => name === letter || headed(name).includes(heading));
    if (answer && headed(answer).length > 1) {
      const hint = `Give --column a letter. This one is ${letter}.`;
      fail("ambiguous-column", `Several columns are headed "${text}".`, hint, place);
    }
    const isPlainToType = /^[\p{L}\d][\p{L}\d ()[\]./_-]{0,40}$/u.test(text) && headed(text).length === 1;
    return { name: isPlainToType ? text : (letter ?? text), answer };
  });
}

function findDoubt(
  column: Column,
  roles: string[],
  rival: SheetCell | undefined,
  isTwin: boolean,
): Diagnostic | undefined {
  const { text, place } = column.heading;
  if (rival) {
    const message = `${quoteShort(rival.text)} stands over columns that would be read as ${column.kind ?? "INTDLY"}.`;
    return error("ambiguous-column", rival.place, message);
  }
  if (roles.length > 1) return error("ambiguous-column", place, `"${text}" may be ${formatList(roles, "or")}.`);
  return isTwin ? error("duplicate-key", place, `"${text}" is a second column for ${roles[0]}.`) : undefined;
}

function readHeader(levels: Levels["columns"], setting: Setting, firstBand: readonly Column[] = []): Header {
  const { codes, meanings, units, plainUnits } = setting;
  // A plain --unit ps says nothing of a heading in µs, since it may be meant for another column.
  const isAnswered = (unit: string, role: string): boolean =>
    unit in UNITS && Boolean(plainUnits.includes(unit) || units.get("") === "ns" || units.has(role));
  const diagnostics: Diagnostic[] = [];
  const columns: Column[] = [];
  const matches = matchAnswers(
    levels.map(({ heading }) => heading),
    setting,
    firstBand,
  );
  const given = levels.map(({ heading }, index) => {
    const meaning = meanings.get(matches[index]?.answer ?? "") ?? (heading.headsReceivers ? "Receiver" : undefined);
    return meaning === undefined ? undefined : readHeading(meaning, codes);
  });
  for (const [index, { heading, spanners }] of levels.entries()) {
    const { text, place, inHiddenColumn } = heading;
    const [own, told] = [readHeading(text, codes), given[index]];
    const { meant, shortened } = told ?? own;
    const [role = ""] = meant;
    const nature = { kind: told?.kind ?? own.kind, relative: told?.relative ?? own.relative };
    const column: Column = {
      name: "",
      ...matches[index],
      ...nature,
      marks: own.marks,
      unit: own.unit,
      heading,
      spanners,
      saidBy: heading,
    };
    const [isCode, isFigure] = [codes.includes(role), listDelayRoles(codes).includes(role)];
    const rival = !role || isCode ? applySpanners(column) : undefined;
    const isTwin = columns.some((other) => other.role === role && formatNature(other) === formatNature(column));
    const successor = given.findIndex((other) => role && other?.meant[0] === role);
    columns.push(column);
    if (!told && successor >= 0) column.answer = matches[successor]?.answer ?? "";
    if (!role || (!told && successor >= 0) || (isTwin && column.unit)) continue;
    if (inHiddenColumn && !told) {
      // Words that say whose the values are, and what they are, hold even where they are out of sight.
      const isLeftOut = isFigure || role === "date";
      const message = `The column ${quoteShort(text)} is hidden, and is ${isLeftOut ? "left out" : "read like the others"}.`;
      diagnostics.push(
        notice("hidden-column", place, message, isLeftOut ? "To have it read, name it with --column." : undefined),
      );
      if (isLeftOut) continue;
    }
    const diagnostic =
      isFigure && column.unit && !isAnswered(column.unit, role)
        ? error("ambiguous-number", place, `"${text}" gives the unit as ${column.unit}.`)
        : findDoubt(column, meant, told ? undefined : rival, isTwin);
    if (diagnostic) column.doubt = { roles: meant, diagnostic };
    else column.role = role;
    const undo = setting.inferred.includes(column.name)
      ? `If it is not, add --column "${column.name}=none".`
      : undefined;
    if (!diagnostic && (shortened || (told && own.meant[0] !== role)))
      diagnostics.push(notice("column-read-as", place, `"${text || column.name}" is read as ${role}.`, undo));
  }
  const ignored = columns
    .filter(
      ({ role, doubt, heading }) =>
        heading.text && !role && !doubt && !(heading.inHiddenColumn && readRole(heading, codes)),
    )
    .map(({ heading }) => heading);
  if (ignored[0]) {
    const names = ignored.map(({ text, inHiddenColumn }) => quoteShort(text) + (inHiddenColumn ? " (hidden)" : ""));
    const message = `${ignored.length > 1 ? "These columns are" : "This column is"} not used: ${formatList(names)}.`;
    diagnostics.push(notice("ignored-column", ignored[0].place, message));
  }
  return { columns, diagnostics };
}

/** A header and the rows up to the next one. A table that runs over pages, or is printed in bands, has several. */
export interface Block extends Header {
  rows: SheetCell[][];
  unfolded?: boolean;
}

export interface Table {
  grid: Grid;
  /** The rows above the first header. */
  titles: SheetCell[][];
  blocks: Block[];
  notices: Diagnostic[];
}

function isCalId({ heading }: Column): boolean {
  return simplifyHeading(heading.text) === "calid";
}

/**
 * A header names the receivers' column and a code.
 * A band of a wide table may lack the code, but then holds nothing unknown.
 */
function isHeader({ columns }: Header, codes: readonly string[], separator: string | undefined): boolean {
  const named = columns.filter(({ heading }) => heading.text);
  const plainWords = named.filter(({ role, heading }) => !role && /^\p{Ll}/u.test(heading.text));
  if (separator === ANY_GAP && plainWords.length > named.length / 3) return false;
  return (
    hasResults(columns, codes) ||
    (named.length > 1 && named.every((column) => column.role || column.kind || isCalId(column)))
  );
}

/** A header that was found by its receivers need not name a code, since the figures may show what each column is. */
function hasResults(columns: readonly Column[], codes: readonly string[]): boolean {
  return columns.some(({ heading }) => heading.headsReceivers || codes.includes(readRole(heading, codes) ?? ""));
}

/** A header with no figures below it was a sentence, such as "System delays P1 P2", and its words still count. */
function undoLastHeader({ blocks, titles }: Table, headerRows: SheetCell[][]): void {
  const last = blocks.at(-1);
  const isSentence = last?.columns.some(({ role, heading }) => !role && /^\p{Ll}/u.test(heading.text));
  if (!last || !isSentence || last.rows.some((row) => row.some(looksNumeric))) return;
  blocks.pop();
  (blocks.at(-1)?.rows ?? titles).push(...headerRows, ...last.rows);
}

export function findTable(grid: Grid, setting: Setting): Table | undefined {
  const { codes } = setting;
  const rows = grid.rows.filter((row) => row.some(({ text, struck, comment }) => text || struck || comment));
  const table: Table = { grid, titles: [], blocks: [], notices: [] };
  let headerRows: SheetCell[][] = [];
  for (let at = 0; at < rows.length; at++) {
    const [row = [], current = table.titles] = [rows[at], table.blocks.at(-1)?.rows];
    const mayBeHeader = row.some(isReceiverHeading) && !(table.blocks[0] && row.some(looksNumeric));
    const near = [current.at(-1) ?? [], row, ...rows.slice(at + 1, at + 3)];
    const levels = mayBeHeader ? findLevels(near, codes, grid.separator) : undefined;
    const header = levels && readHeader(levels.columns, setting, table.blocks[0]?.columns);
    const isTopLevel = header && !hasResults(header.columns, codes) && near[2]?.some(isReceiverHeading);
    if (!levels || !header || isTopLevel || !isHeader(header, codes, grid.separator)) {
      current.push(row);
      continue;
    }
    if (table.blocks.length >= LIMITS.sheetHeaders) {
      const message = `This table is past the limit of ${LIMITS.sheetHeaders} headers.`;
      fail("limit", message, "Keep the leg's results alone.", row[0]?.place);
    }
    if (levels.above) current.pop();
    if (header.columns.some(isCalId) && table.blocks[0]?.columns.some(isCalId) === false) {
      const message = "This second table gives a Cal_Id for each row, so it and all below it are left out.";
      table.notices.push(notice("skipped-row", row[0]?.place, message));
      break;
    }
    if (grid.separator === ANY_GAP) undoLastHeader(table, headerRows);
    headerRows = rows.slice(at - levels.above, at + levels.below + 1);
    if (levels.loose?.length) (table.blocks.at(-1)?.rows ?? table.titles).push(levels.loose);
    table.blocks.push({ ...header, rows: [], unfolded: levels.unfolded });
    at += levels.below;
  }
  if (table.blocks.length > 1 && grid.separator === ANY_GAP) undoLastHeader(table, headerRows);
  const [first] = table.blocks;
  // "System" may head the constellations, with the receivers in another column.
  const names =
    first?.rows.flatMap((row) => (row.some(looksNumeric) && findCell("receiver", row, first.columns)?.text) || []) ??
    [];
  if (names.length > 0 && names.every((name) => CONSTELLATION.test(name))) return undefined;
  return table.blocks.some(({ columns }) => hasResults(columns, codes)) ? table : undefined;
}
