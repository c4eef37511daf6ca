import { SET_UP } from "../content/formats/shared-keys.ts";
import { isSpaced, looksNumeric, type Row, type SheetCell } from "./grid.ts";
import { splitMarks } from "./marks.ts";
import { CONSTELLATION, isFiller, readWording, type StatedNature, saysOtherKind } from "./wording.ts";

const ROLES = {
  receiver: /^(system|receiver|systeme|recepteur)s?(name|id)?$/,
  date: /^(date|mjd)$/,
  REFDLY: /^(set-?up)?ref(dly|delay)$/,
  CABDLY: /^(set-?up)?cab(dly|ledelay|delay)$/,
  kind: /^kind$/,
  relative: /^relative$/,
  entered: /^entered$/,
  note: /^notes?$/,
  lab: /^lab(o|oratory|oratoire)?$/,
};

/** A unit of one letter needs its brackets, or it would pass for a footnote's mark. */
const OTHER_UNIT = /[([/ ] ?(ps|[µμu]s) ?[)\]]?$|[([] ?([ms]) ?[)\]]/;

interface Heading extends StatedNature {
  /** A key of ROLES or a code. There are several where a heading is short for more than one code. */
  meant: string[];
  shortened?: boolean;
  /** The unit that it names, if that is not ns. */
  unit?: string;
  marks: string[];
}

/** Returns a heading without case, accents, spaces, the unit, or the word INTDLY. */
export function simplifyHeading(text: string): string {
  const plain = text.slice(0, 80).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain
    .replace(/[([] ?(?:in |en )?(ns|mjd|utc) ?[)\]]|(?:[/,_ ]|\bin )+ns$|int[ _-]?dly/g, "")
    .replace(/[\s_.:*#()[\]]/g, "");
}

export function isReceiverHeading({ text, headsReceivers = false }: SheetCell): boolean {
  return (
    headsReceivers ||
    (text.length < 80 && [text, splitMarks(text).text].some((each) => ROLES.receiver.test(simplifyHeading(each))))
  );
}

function findRole(word: string, codes: readonly string[]): Pick<Heading, "meant" | "shortened"> {
  const exact =
    codes.find((code) => code.toLowerCase() === word) ??
    Object.entries(ROLES).find(([, pattern]) => pattern.test(word))?.[0];
  if (exact) return { meant: [exact] };
  return {
    meant: codes.filter((code) => /\d[a-z]$/i.test(code) && code.slice(0, -1).toLowerCase() === word),
    shortened: true,
  };
}

/** Returns what a heading says of the kind of delay, and its other words. */
function splitNature(text: string): { nature?: StatedNature; rest: string[] } {
  const { kinds, relative, vague, rest } = readWording(text);
  return {
    nature: kinds.length > 1 || vague ? undefined : { kind: kinds[0], relative },
    rest: rest.filter((word) => !isFiller(word) && !CONSTELLATION.test(word) && !/^set-?up$/.test(word)),
  };
}

/** Returns the kind stated by a heading that only stands over others, such as "GPS INTDLY", "Set-up" or "(ns)". */
export function readSpanner(text: string): StatedNature | undefined {
  const { nature, rest } = splitNature(text);
  return rest.length === 0 ? nature : undefined;
}

export function readHeading(whole: string, codes: readonly string[]): Heading {
  const [named = "", long, unit = long?.replace(/[µμ]/, "u")] = OTHER_UNIT.exec(whole) ?? [];
  const typed = whole.replace(named, "").trim();
  // A lowered digit is part of a code before it is a mark.
  const readings = [{ text: typed, marks: typed.match(/\*+/g) ?? [] }, splitMarks(typed)];
  for (const { text, marks } of readings) {
    const { nature, rest } = splitNature(text);
    const role = findRole(simplifyHeading(text), codes);
    if (role.meant.length > 0) return { ...role, kind: nature?.kind, marks, unit };
    const code = findRole(rest.join(""), codes);
    const isQualified = nature?.kind || nature?.relative || text.split(" ").some((word) => CONSTELLATION.test(word));
    if (nature && isQualified && codes.includes(code.meant[0] ?? "")) return { ...code, ...nature, marks, unit };
  }
  return { meant: [], ...splitNature(typed).nature, marks: [], unit };
}

/** A header of one to three rows, as one heading for each column and the headings that span it. */
export interface Levels {
  columns: { heading: SheetCell; spanners: SheetCell[] }[];
  /** How many rows it takes above and below the one that names the receivers' column. */
  above: number;
  below: number;
  /** Its levels no longer lined up, so only the rows can confirm its width. */
  unfolded?: boolean;
  /** Words on the kind of delay that stand over no column of values. */
  loose?: Row;
}

/** A code, or a name like P3 that is printed beside the codes. */
export const SIGNAL = /^[A-Z]{1,2}\d\w?$/;

export function readRole(cell: SheetCell | undefined, codes: readonly string[]): string | undefined {
  if (cell?.headsReceivers) return "receiver";
  return cell?.text ? readHeading(cell.text, codes).meant[0] : undefined;
}

function isSpanner(cell: SheetCell | undefined, codes: readonly string[]): boolean {
  return Boolean(cell && /\p{L}/u.test(cell.text) && !readRole(cell, codes) && readSpanner(cell.text));
}

function namesValues(row: Row, codes: readonly string[]): boolean {
  if (row.some((cell) => looksNumeric(cell) || / (is|are) /.test(cell.text))) return false;
  const roles = row.map((cell) => readRole(cell, codes));
  return !roles.includes("receiver") && roles.some((role) => [...codes, ...SET_UP].includes(role ?? ""));
}

/** Tells whether a row's words stand over the values, and not where a title would start. */
function standsAside(row: Row, stub: number, codes: readonly string[]): boolean {
  const isStub = (cell: SheetCell): boolean => ["lab", "note", "date"].includes(readRole(cell, codes) ?? "");
  return row.some(({ text }) => text) && row.every((cell, index) => !cell.text || index > stub || isStub(cell));
}

/** Tells whether a row is the upper level of a header. A sentence is not, and is read as one later. */
function isUpperLevel(row: Row, stub: number, codes: readonly string[]): boolean {
  const isSentence = (cell: SheetCell): boolean =>
    !isSpanner(cell, codes) && !readRole(cell, codes) && saysOtherKind(readWording(cell.text));
  return standsAside(row, stub, codes) && !row.some((cell) => isSentence(cell) || /^\W?[\d.,]+$/.test(cell.text));
}

/** Reads a header whose levels line up. A heading reaches right, up to the next one of its level. */
function readStackedHeader([above = [], own = [], below = []]: Row[], codes: readonly string[]): Levels {
  // A heading merged over two levels stands in both.
  const once = (row: Row): Row =>
    row.map((cell, index) => (cell.text === own[index]?.text ? { ...cell, text: "" } : cell));
  const [previous, next] = [once(above), once(below)];
  const stub = own.findIndex((cell) => readRole(cell, codes) === "receiver");
  const qualifies = standsAside(next, stub, codes) && next.every((cell) => !cell.text || isSpanner(cell, codes));
  const upper = isUpperLevel(previous, stub, codes) ? [previous] : [];
  const lower = namesValues(next, codes) || qualifies ? [next] : [];
  const levels = [...lower, own, ...upper];
  const width = Math.max(
    own.length,
    lower[0]?.length ?? 0,
    (upper[0]?.findLastIndex((cell) => readRole(cell, codes)) ?? 0) + 1,
  );
  const columns = Array.from({ length: width }).flatMap((_, index) => {
    const stack = levels.flatMap((level) => level[index] ?? []);
    // The lowest words name the column: under "P1", "previous" is no result.
    const named = stack.find((cell) => cell.text && !isSpanner(cell, codes));
    const heading = named ?? stack.find(({ text }) => text) ?? stack[0];
    const lowest = levels.findIndex((level) => level[index] === heading);
    const over = levels.flatMap(
      (level, depth) => (depth > lowest ? level.slice(0, index + 1).findLast(({ text }) => text) : level[index]) ?? [],
    );
    const spanners = over.filter((cell) => cell.text && cell !== heading && !readRole(cell, codes));
    return heading ? [{ heading, spanners }] : [];
  });
  const overValues = columns.filter(
    ({ heading }) => SIGNAL.test(heading.text) || codes.includes(readRole(heading, codes) ?? ""),
  );
  const placed = [
    ...columns.filter(({ heading }) => !upper[0]?.includes(heading)).map(({ heading }) => heading),
    ...overValues.flatMap(({ spanners }) => spanners),
  ];
  const loose = levels
    .flat()
    .filter((cell) => !placed.includes(cell) && !readRole(cell, codes) && saysOtherKind(readWording(cell.text)));
  return { columns, above: upper.length, below: lower.length, loose };
}

/** Shares out headings whose columns are lost. A last kind goes to the closing signals, and the rest to all. */
function spreadSpanners(cells: Row, spanners: Row, codes: readonly string[]): Levels["columns"] {
  const words = spanners.map(({ text }) => text).join(" ");
  const roles = cells.map((cell) => readRole(cell, codes));
  // The closing signals start after the set-up, or with a signal that is no code or that comes a second time.
  const tail = cells.findIndex(
    ({ text }, index) =>
      SIGNAL.test(text) &&
      (!roles[index] || roles.indexOf(roles[index]) < index || SET_UP.some((key) => key === roles[index - 1])),
  );
  const [, others = words, last] = (tail >= 0 && /^(.+) ((?:TOT|SYS)DLY)$/.exec(words)) || [];
  const said = (text: string): Row => (text && spanners[0] ? [{ ...spanners[0], text }] : []);
  return cells.map((heading, index) => ({ heading, spanners: said(last && index >= tail ? last : others) }));
}

/** Reads a header copied from a web page or a PDF, where each level starts at the left whatever it stood under. */
function readUnfoldedHeader(
  [previous = [], own = [], ...after]: Row[],
  codes: readonly string[],
  spaced: boolean,
): Levels | undefined {
  const allSpan = (row: Row): boolean => row.length > 0 && row.every((cell) => isSpanner(cell, codes));
  // Spanning headings are all names, where a title has plain words too.
  const upper = spaced && allSpan(previous) && !previous.some(({ text }) => /\b\p{Ll}{3}/u.test(text)) ? previous : [];
  const between = allSpan(after[0] ?? []) ? (after.shift() ?? []) : [];
  const inside = own.filter((cell) => isSpanner(cell, codes));
  const spanners = [...upper, ...inside, ...between];
  const labels = after[0]?.filter(({ text }, index) => text || index === 0) ?? [];
  const areLabels =
    (spaced || inside.length > 0) &&
    Boolean(labels[0]?.text) &&
    (namesValues(labels, codes) || (spanners.length > 0 && labels.every(({ text }) => SIGNAL.test(text))));
  const [above, first] = [Number(upper.length > 0), inside[0] ? own.indexOf(inside[0]) : own.length];
  if (!areLabels || inside.some((cell, index) => own[first + index] !== cell))
    return spaced ? { columns: spreadSpanners(own, upper, codes), above, below: 0 } : undefined;
  const columns = spreadSpanners(own.toSpliced(first, inside.length, ...labels), spanners, codes);
  return { columns, above, below: between.length > 0 ? 2 : 1, unfolded: true };
}

/** Reads the header in `rows`, of which the second names the receivers' column. */
export function findLevels(rows: Row[], codes: readonly string[], separator?: string): Levels {
  return readUnfoldedHeader(rows, codes, isSpaced(separator)) ?? readStackedHeader(rows, codes);
}
