import { distinct } from "../../common/lists.ts";
import { equalsIgnoringCase, formatList } from "../../common/text.ts";
import { type Diagnostic, error, fail, notice } from "../../diagnostics/diagnostic.ts";
import { systemLabel } from "../../laboratories/cggtts/header.ts";
import { isPlain } from "../../tables/kinds.ts";
import { type Cell, formatColumnLetter, quoteShort, type Row } from "../read/grid.ts";
import { type Setting, UNITS } from "../setting.ts";
import type { Heading } from "./header.ts";
import { OTHER_QUANTITY, readHeading, readSpanner, simplifyHeading } from "./headings.ts";
import type { Block } from "./layouts.ts";
import type { Line } from "./lines.ts";
import { CONSTELLATION, formatNature, readWording, type StatedNature, saysOtherKind, splitWords } from "./wording.ts";

// Says what each column holds, from its headings and from --column.

export interface Column extends StatedNature {
  /** A code, or a role such as "date". A column that is not read has none. */
  role?: string;
  /** What --column calls it: its heading where that is plain to type, and otherwise its letter. */
  name: string;
  heading: Cell;
  /** The cell whose words give its nature. */
  saidBy: Cell;
  spanners: Row;
  marks: string[];
  /** The unit that its heading names, if that is not ns. */
  unit?: string;
  /** The heading or letter of the --column that says what it holds, or that takes its place. */
  answer?: string;
  /** Its heading does not name its role outright. */
  isRenamed?: boolean;
  /** Why it is not read, although its heading names a role. The user has to settle that. */
  doubt?: { roles: string[]; diagnostic: Diagnostic };
}

/** Returns the labels, such as GAL, of the constellations that a text names. */
function listConstellations(text: string): string[] {
  const named = splitWords(text).flatMap((word) => CONSTELLATION.exec(word)?.[1] ?? []);
  return named.filter((name) => !/^gnss$/i.test(name)).map(systemLabel);
}

/** Of codes that share a name, such as C1C, returns those that the rest of the header leaves possible. */
function narrowCodes(
  meant: string[],
  { cell, spanners }: Heading,
  beside: string[],
  { constellations }: Setting,
): string[] {
  const system = (code: string): string => systemLabel(constellations.get(code) ?? "");
  if (distinct(meant.map(system)).length < 2) return meant;
  const named = [cell, ...spanners].flatMap(({ text }) => listConstellations(text));
  const likely = meant.filter((code) =>
    named.length > 0
      ? named.includes(system(code))
      : !beside.includes(code) && beside.map(system).includes(system(code)),
  );
  return likely.length > 0 ? likely : meant;
}

/** Gives a column the kind that the headings over it state. Returns a heading that says it may be no result. */
function applySpanners(column: Column): Cell | undefined {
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
function matchAnswers(headings: Row, firstBand: Row, { meanings }: Setting): Pick<Column, "name" | "answer">[] {
  const letters = headings.map((_, index) => formatColumnLetter(index + 1));
  const headed = (name: string): Row =>
    letters.includes(name) ? [] : headings.filter(({ text }) => equalsIgnoringCase(text, name));
  return headings.map((heading, index) => {
    const { text, place } = heading;
    const letter = firstBand[index]?.text === text ? letters[index] : undefined;
    const answer = [...meanings.keys()].findLast((name) => name === letter || headed(name).includes(heading));
    if (answer && headed(answer).length > 1)
      fail(
        "ambiguous-column",
        `Several columns are headed "${text}".`,
        `Give --column a letter. This one is ${letter}.`,
        place,
      );
    const isPlainToType = /^[\p{L}\d][\p{L}\d ()[\]./_-]{0,40}$/u.test(text) && headed(text).length === 1;
    return { name: isPlainToType ? text : (letter ?? text), answer };
  });
}

function findDoubt(
  column: Column,
  roles: string[],
  rival: Cell | undefined,
  isTwin: boolean,
  setting: Setting,
): Diagnostic | undefined {
  const { units, plainUnits, delays } = setting;
  const {
    heading: { text, place },
    unit,
    kind = "INTDLY",
  } = column;
  const [role = ""] = roles;
  // A plain --unit ps says nothing of a heading in µs, since it may be meant for another column.
  const isAnswered = unit && unit in UNITS && (plainUnits.includes(unit) || units.get("") === "ns" || units.has(role));
  if (unit && delays.includes(role) && !isAnswered)
    return error("ambiguous-number", place, `"${text}" gives the unit as ${unit}.`);
  if (rival)
    return error(
      "ambiguous-column",
      rival.place,
      `${quoteShort(rival.text)} stands over columns that would be read as ${kind}.`,
    );
  if (roles.length > 1) return error("ambiguous-column", place, `"${text}" may be ${formatList(roles, "or")}.`);
  return isTwin ? error("duplicate-key", place, `"${text}" is a second column for ${role}.`) : undefined;
}

export function readColumns(
  { headings, stub }: Block,
  firstBand: Block,
  setting: Setting,
  notices: Diagnostic[],
): Column[] {
  const { codes, delays, meanings, inferred } = setting;
  const matches = matchAnswers(
    headings.map(({ cell }) => cell),
    firstBand.headings.map(({ cell }) => cell),
    setting,
  );
  const owns = headings.map(({ cell }) => readHeading(cell.text, setting));
  const answers = matches.map(({ name, answer }, at) => {
    const meaning = at === stub ? "Receiver" : answer === undefined ? inferred.get(name) : meanings.get(answer);
    return meaning === undefined ? undefined : readHeading(meaning, setting);
  });
  const sure = owns.flatMap(({ meant }) => (meant.length === 1 ? meant : []));
  const columns: Column[] = [];
  for (const [at, heading] of headings.entries()) {
    const { cell, spanners } = heading;
    const [own = readHeading("", setting), told] = [owns[at], answers[at]];
    const roles = told?.meant ?? narrowCodes(own.meant, heading, sure, setting);
    const [role = ""] = roles;
    const nature = { kind: told?.kind ?? own.kind, relative: told?.relative ?? own.relative };
    const column: Column = {
      name: "",
      ...matches[at],
      ...nature,
      marks: own.marks,
      unit: own.unit,
      heading: cell,
      spanners,
      saidBy: cell,
    };
    const rival = !role || codes.includes(role) ? applySpanners(column) : undefined;
    const isTwin = columns.some((other) => other.role === role && formatNature(other) === formatNature(column));
    columns.push(column);
    const successor = told ? -1 : answers.findIndex((other) => role && other?.meant[0] === role);
    // Another column of names is still held against the record.
    if (successor >= 0 && role !== "receiver") column.answer = matches[successor]?.answer ?? "";
    const isOutranked =
      !told &&
      own.isOtherName &&
      owns.some((other) => !other.isOtherName && other.meant[0] === role && formatNature(other) === formatNature(own));
    if (!role || successor >= 0 || isOutranked || (isTwin && column.unit)) continue;
    if (cell.inHiddenColumn && !told) {
      // Words that say whose the values are, and what they are, hold even where they are out of sight.
      const isLeftOut = delays.includes(role) || role === "date";
      const message = `The column ${quoteShort(cell.text)} is hidden, and is ${isLeftOut ? "left out" : "read like the others"}.`;
      notices.push(
        notice("hidden-column", cell.place, message, isLeftOut ? "To have it read, name it with --column." : undefined),
      );
      if (isLeftOut) continue;
    }
    const diagnostic = findDoubt(column, roles, told ? undefined : rival, isTwin, setting);
    if (diagnostic) column.doubt = { roles, diagnostic };
    else column.role = role;
    column.isRenamed = at !== stub && (own.isOtherName || own.meant[0] !== role);
  }
  return columns;
}

/** Returns a column's unit. A plain --unit is for the headings that name another, or else for all that lack "ns". */
export function findUnit(column: Column, columns: readonly Column[], { units, plainUnits }: Setting): string {
  const confirmed = plainUnits.find((unit) => unit === column.unit);
  const isMeant = columns.some(({ role, unit }) => role && unit) ? column.unit : !/\bns\b/.test(column.heading.text);
  return units.get(column.role ?? "") ?? confirmed ?? ((isMeant && units.get("")) || "ns");
}

/** GLONASS has a P1 too, which lies too near that of GPS for the figures to tell. */
export function checkConstellations(columns: Column[], lines: Line[], { constellations }: Setting): Diagnostic[] {
  const ofCodes = columns.filter(({ role = "", answer }) => constellations.has(role) && answer === undefined);
  const check = ({ text, place }: Cell, over: Column[]): Diagnostic[] => {
    const [named, owns] = [listConstellations(text), over.map(({ role = "" }) => constellations.get(role) ?? "")];
    // Galileo's codes have names of their own, and "GPS" may stand over a whole table.
    const isHarmless = named.every((name) => ["GPS", "GAL"].includes(name));
    if (!over[0] || isHarmless || owns.some((own) => named.includes(systemLabel(own)))) return [];
    const message = `${quoteShort(text)} names another constellation, but ${over[0].role} is a code of ${owns[0]}.`;
    const hint = `Say what each column holds, as in --column "${over[0].name}=none".`;
    return [error("ambiguous-column", place, message, hint)];
  };
  return [
    ...lines.filter(({ position }) => position === "above").flatMap((line) => check(line, ofCodes)),
    ...ofCodes.flatMap((column) => [column.heading, ...column.spanners].flatMap((cell) => check(cell, [column]))),
  ];
}
