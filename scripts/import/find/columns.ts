import { distinct } from "../../common/lists.ts";
import { equalsIgnoringCase, formatList } from "../../common/text.ts";
import { type Diagnostic, error, fail, notice } from "../../diagnostics/diagnostic.ts";
import { systemLabel } from "../../laboratories/cggtts/header.ts";
import { isPlain } from "../../tables/kinds.ts";
import { type Cell, DOUBT_MARK, formatColumnLetter, quoteShort, type Row } from "../read/grid.ts";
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
function narrowCodes(meant: string[], { cell, spanners }: Heading, beside: string[], setting: Setting): string[] {
  const system = (code: string): string => systemLabel(setting.constellations.get(code) ?? "");
  const named = [cell, ...spanners].flatMap(({ text }) => listConstellations(text));
  const isMissing = (code: string): boolean => !beside.includes(code) && beside.map(system).includes(system(code));
  const likely = meant.filter((code) => (named[0] ? named.includes(system(code)) : isMissing(code)));
  return likely[0] && distinct(meant.map(system)).length > 1 ? likely : meant;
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

/** Returns each column with its name for --column, and the answer given to it. Letters count in the first band. */
function nameColumns({ headings }: Block, firstBand: Block, { meanings }: Setting): Column[] {
  const letters = headings.map((_, at) => formatColumnLetter(at + 1));
  const headed = (name: string): Row =>
    headings.flatMap(({ cell }) => (!letters.includes(name) && equalsIgnoringCase(cell.text, name) ? cell : []));
  return headings.map(({ cell: heading, spanners }, at) => {
    const { text, place } = heading;
    const letter = firstBand.headings[at]?.cell.text === text ? letters[at] : undefined;
    const answer = [...meanings.keys()].findLast((name) => name === letter || headed(name).includes(heading));
    const hint = `Give --column a letter. This one is ${letter}.`;
    if (answer && headed(answer)[1]) fail("ambiguous-column", `Several columns are headed "${text}".`, hint, place);
    const isPlainToType = /^[\p{L}\d][\p{L}\d ()[\]./_-]{0,40}$/u.test(text) && headed(text).length === 1;
    return { name: isPlainToType ? text : (letter ?? text), answer, heading, saidBy: heading, spanners, marks: [] };
  });
}

/** `rival` is a heading over the column which says that it may hold something else. */
function findDoubt(column: Column, roles: string[], rival: Cell | undefined, setting: Setting): Diagnostic | undefined {
  const { units, plainUnits, delays } = setting;
  const [{ text, place }, { unit, kind = "INTDLY" }, [role = ""]] = [column.heading, column, roles];
  // A plain --unit ps says nothing of a heading in µs, since it may be meant for another column.
  const isAnswered = unit && unit in UNITS && (plainUnits.includes(unit) || units.get("") === "ns" || units.has(role));
  if (unit && delays.includes(role) && !isAnswered)
    return error("ambiguous-number", place, `"${text}" gives the unit as ${unit}.`);
  const message = `${quoteShort(rival?.text ?? "")} stands over columns that would be read as ${kind}.`;
  if (rival) return error("ambiguous-column", rival.place, message);
  return roles[1] ? error("ambiguous-column", place, `"${text}" may be ${formatList(roles, "or")}.`) : undefined;
}

/** Says whether a hidden column is left out. Words that say whose the values are, and what, hold even so. */
function isHiddenAway({ text, place }: Cell, role: string, { delays }: Setting, notices: Diagnostic[]): boolean {
  const isLeftOut = delays.includes(role) || role === "date";
  const fate = isLeftOut ? "left out, unless --column names it" : "read like the others";
  notices.push(notice("hidden-column", place, `The column ${quoteShort(text)} is hidden, and is ${fate}.`));
  return isLeftOut;
}

export function readColumns(block: Block, firstBand: Block, setting: Setting, notices: Diagnostic[]): Column[] {
  const { codes, meanings, inferred } = setting;
  const all = nameColumns(block, firstBand, setting).map((column, at) => {
    const { name, answer, heading } = column;
    const said = at === block.stub ? "Receiver" : answer === undefined ? inferred.get(name) : meanings.get(answer);
    return { column, own: readHeading(heading.text, setting), told: said ? readHeading(said, setting) : undefined };
  });
  const sure = all.flatMap(({ own: { meant } }) => (meant.length === 1 ? meant : []));
  for (const { column, own, told } of all) {
    const { heading, spanners } = column;
    const hint = "Give it a heading without the mark, or delete the column.";
    if (heading.text.startsWith(DOUBT_MARK) && column.answer === undefined)
      fail("table-syntax", `${quoteShort(heading.text)} is still marked.`, hint, heading.place);
    const roles = told?.meant ?? narrowCodes(own.meant, { cell: heading, spanners }, sure, setting);
    const [role = ""] = roles;
    const { kind = own.kind, relative = own.relative } = told ?? {};
    Object.assign(column, { kind, relative, marks: own.marks, unit: own.unit });
    const rival = !role || codes.includes(role) ? applySpanners(column) : undefined;
    const isLike = (a: StatedNature, b: StatedNature): boolean => formatNature(a) === formatNature(b);
    const isTwin = all.some((each) => each.column.role === role && isLike(each.column, column));
    const successor = !told && all.find((each) => each.told?.meant[0] === role);
    // Another column of names is still held against the record.
    if (successor && role !== "receiver") column.answer = successor.column.answer ?? "";
    const hasOwnName = all.some((each) => !each.own.isOtherName && each.own.meant[0] === role && isLike(each.own, own));
    if (!role || successor || (!told && own.isOtherName && hasOwnName) || (isTwin && own.unit)) continue;
    if (heading.inHiddenColumn && !told && isHiddenAway(heading, role, setting, notices)) continue;
    const twin = isTwin && error("duplicate-key", heading.place, `"${heading.text}" is a second column for ${role}.`);
    const diagnostic = findDoubt(column, roles, told ? undefined : rival, setting) ?? twin;
    if (diagnostic) column.doubt = { roles, diagnostic };
    else column.role = role;
    column.isRenamed = role !== "receiver" && (own.isOtherName || own.meant[0] !== role);
  }
  return all.map(({ column }) => column);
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
