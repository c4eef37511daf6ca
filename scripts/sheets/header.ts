import { type Diagnostic, error, notice } from "../diagnostics/diagnostic.ts";
import { distinct, listed } from "../diagnostics/words.ts";
import type { Grid, SheetCell } from "./grid.ts";

const HEADINGS = {
  receiver: /^(system|receiver|systeme|recepteur)s?(name|id)?$/,
  date: /^(date|mjd)$/,
  REFDLY: /^ref(dly|delay)$/,
  CABDLY: /^cab(dly|ledelay|delay)$/,
  kind: /^kind$/,
  relative: /^relative$/,
  entered: /^entered$/,
  note: /^notes?$/,
  lab: /^lab(o|oratory|oratoire)?$/,
};

export interface Header {
  /** Column indexes, by a key of HEADINGS or by a code. */
  columns: Map<string, number>;
  cells: SheetCell[];
  /** The rows below it. */
  body: SheetCell[][];
  diagnostics: Diagnostic[];
}

/** Without case, accents, spaces, the unit, or the word INTDLY. */
function bare(text: string): string {
  const plain = text.slice(0, 80).normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return plain
    .replace(/[([] ?(?:in |en )?(ns|mjd|utc) ?[)\]]|(?:[/,_ ]|\bin )+ns$|int[ _-]?dly/g, "")
    .replace(/[\s_.:*#()[\]]/g, "");
}

/** `meant` has several entries where a heading is short for more than one code. */
function roleOf(text: string, codes: readonly string[]): { meant: string[]; shortened?: boolean } {
  const word = bare(text);
  const exact =
    codes.find((code) => code.toLowerCase() === word) ??
    Object.entries(HEADINGS).find(([, pattern]) => pattern.test(word))?.[0];
  if (exact) return { meant: [exact] };
  return {
    meant: codes.filter((code) => /\d[a-z]$/i.test(code) && code.slice(0, -1).toLowerCase() === word),
    shortened: true,
  };
}

function readHeader(cells: SheetCell[], codes: readonly string[]): Omit<Header, "body"> | undefined {
  const columns = new Map<string, number>();
  const diagnostics: Diagnostic[] = [];
  const ignored: SheetCell[] = [];
  cells.forEach((cell, index) => {
    const { text, place } = cell;
    const { meant, shortened } = roleOf(text, codes);
    const [role] = meant;
    if (!role) {
      if (text) ignored.push(cell);
      return;
    }
    if (meant.length > 1)
      diagnostics.push(
        error("ambiguous-column", place, `"${text}" may be ${listed(meant, "or")}.`, "Name the code in full."),
      );
    else if (columns.has(role))
      diagnostics.push(
        error("duplicate-key", place, `"${text}" is a second column for ${role}.`, "Remove or rename one of the two."),
      );
    else if (shortened) diagnostics.push(notice("column-read-as", place, `"${text}" is read as ${role}.`));
    columns.set(role, index);
  });
  if (!columns.has("receiver") || !codes.some((code) => columns.has(code))) return undefined;
  if (ignored[0]) {
    const message = `${ignored.length > 1 ? "These columns are" : "This column is"} not used: ${listed(ignored.map(({ text }) => `"${text.slice(0, 60)}"`))}.`;
    diagnostics.push(notice("ignored-column", ignored[0].place, message));
  }
  return { columns, cells, diagnostics };
}

/** A header on two levels, as one: each column takes the level that means something. */
function joinedLevels(upper: SheetCell[], lower: SheetCell[], codes: readonly string[]): SheetCell[] {
  return Array.from({ length: Math.max(upper.length, lower.length) }).flatMap((_, index) => {
    const levels = [lower[index], upper[index]].filter((cell) => cell !== undefined);
    return (
      levels.find(({ text }) => roleOf(text, codes).meant.length > 0) ??
      levels.find(({ text }) => text) ??
      levels[0] ??
      []
    );
  });
}

const OTHER_QUANTITY = /totdly|sysdly|uncert|incert|sigma|stddev|change|differen|previous|preceden|^delta|^u$/;

/** A heading over several codes may say that they are not the results at all. It reaches right, up to the next one. */
function checkUpperLevel(
  upper: SheetCell[],
  { columns }: Omit<Header, "body">,
  codes: readonly string[],
): Diagnostic[] {
  const over = codes.flatMap(
    (code) => upper.slice(1, (columns.get(code) ?? -1) + 1).findLast(({ text }) => text) ?? [],
  );
  const hint = "Keep only the results, under the names of their codes. Say TOTDLY or SYSDLY in a Kind column.";
  return distinct(over)
    .filter(({ text }) => OTHER_QUANTITY.test(bare(text)))
    .map(({ text, place }) =>
      error("ambiguous-column", place, `"${text}" stands over columns that would be read as INTDLY.`, hint),
    );
}

/** The first row that names the receivers' column and a code. What stands above it is a title. */
export function findHeader({ rows }: Grid, codes: readonly string[]): Header | undefined {
  for (const [index, row] of rows.entries()) {
    if (!row.some(({ text }) => HEADINGS.receiver.test(bare(text)))) continue;
    const next = rows[index + 1] ?? [];
    const twoLevels =
      next.some(({ text }) => codes.includes(roleOf(text, codes).meant[0] ?? "")) &&
      !next.some(({ text }) => /^\W?\d/.test(text));
    const header = readHeader(twoLevels ? joinedLevels(row, next, codes) : row, codes);
    if (!header) continue;
    header.diagnostics.push(...checkUpperLevel((twoLevels ? row : rows[index - 1]) ?? [], header, codes));
    return { ...header, body: rows.slice(index + (twoLevels ? 2 : 1)) };
  }
  return undefined;
}
