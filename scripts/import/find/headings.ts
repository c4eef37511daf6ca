import type { Cell } from "../read/grid.ts";
import { splitMarks } from "../read/marks.ts";
import { CONSTELLATION, isFiller, readWording, type StatedNature } from "./wording.ts";

/** The project's codes, as headings may name them. */
export interface CodeNames {
  codes: string[];
  /** The codes, then REFDLY and CABDLY. */
  delays: string[];
  /** The constellation of each code. */
  constellations: ReadonlyMap<string, string>;
  /** The codes that a simplified name may mean. */
  byName: ReadonlyMap<string, string[]>;
}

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
const OTHER_UNIT = /[([/ _] ?(ps|[µμu]s) ?[)\]]?$|[([] ?([ms]) ?[)\]]/;

/** A code, or a name like P3 that is printed beside the codes. */
export const SIGNAL = /^[A-Z]{1,2}\d\w?$/;

export const REMARKS = /note|remar|comment/i;

export const OTHER_QUANTITY = /totdly|sysdly|uncert|incert|sigma|stddev|change|differen|previous|preceden|^delta|^u$/;

/** What a heading says by its words alone. */
interface Meaning extends StatedNature {
  /** A key of ROLES or a code. There are several where codes share a name. */
  meant: string[];
  /** It names a code only by one of its other names. */
  isOtherName?: boolean;
  /** The unit that it names, if that is not ns. */
  unit?: string;
  marks: string[];
}

/** Returns a heading without case, accents, spaces, the unit, or the word INTDLY. */
export function simplifyHeading(text: string): string {
  const plain = text.slice(0, 80).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain
    .replace(/[([] ?(?:in |en )?(ns|mjd|utc) ?[)\]]|(?:[/,_ ]|\bin )+ns$|int[ _-]?dly/g, "")
    .replace(/[\s_.:*#()[\]]|(?<=\b[a-z])\/(?=[a-z]\b)/g, "");
}

/** Returns what a heading says of the kind of delay, and its other words. */
function splitNature(text: string): { nature?: StatedNature; rest: string[] } {
  // The letters of C/A are one word.
  const { kinds, relative, vague, rest } = readWording(text.replace(/(?<=\b\p{L})\/(?=\p{L}\b)/gu, ""));
  return {
    nature: kinds.length > 1 || vague ? undefined : { kind: kinds[0], relative },
    rest: rest.filter((word) => !CONSTELLATION.test(word) && !/^set-?up$/.test(word)),
  };
}

/** Returns the kind stated by a heading that only stands over others, such as "GPS INTDLY", "Set-up" or "(ns)". */
export function readSpanner(text: string): StatedNature | undefined {
  const { nature, rest } = splitNature(text);
  return rest.every(isFiller) ? nature : undefined;
}

/** Returns the codes of which all these words are names, as in "E1 (C1X)". One name may take two words. */
function findCodes(words: readonly string[], names: CodeNames): string[] {
  const length = [2, 1].find((each) => names.byName.has(words.slice(0, each).join("")));
  if (!length) return [];
  const codes = names.byName.get(words.slice(0, length).join("")) ?? [];
  const others = words.length > length ? findCodes(words.slice(length), names) : codes;
  return codes.filter((code) => others.includes(code));
}

export function readHeading(whole: string, names: CodeNames): Meaning {
  const [named = "", long, unit = long?.replace(/[µμ]/, "u")] = OTHER_UNIT.exec(whole) ?? [];
  const typed = whole.replace(named, "").trim();
  // A lowered digit is part of a code before it is a mark.
  for (const { text, marks } of [{ text: typed, marks: typed.match(/\*+/g) ?? [] }, splitMarks(typed)]) {
    const { nature, rest } = splitNature(text);
    const word = simplifyHeading(text);
    const role = Object.entries(ROLES).find(([, pattern]) => pattern.test(word))?.[0];
    if (role) return { meant: [role], marks, unit };
    // Beside a kind, words such as "of" and "in" change nothing. Alone, as in "d P1", they may.
    const isQualified = nature?.kind || nature?.relative || text.split(" ").some((each) => CONSTELLATION.test(each));
    const words = names.byName.has(word)
      ? [word]
      : rest.filter((each) => !(isQualified ? isFiller(each) : each === "ns"));
    const meant = nature ? findCodes(words, names) : [];
    const isOtherName = !meant.some((code) => words.includes(code.toLowerCase()));
    if (meant.length > 0) return { meant, isOtherName, ...nature, marks, unit };
  }
  return { meant: [], ...splitNature(typed).nature, marks: [], unit };
}

export function readRole(cell: Cell | undefined, names: CodeNames): string | undefined {
  return cell?.text ? readHeading(cell.text, names).meant[0] : undefined;
}

export function namesDelay(cell: Cell | undefined, names: CodeNames): boolean {
  return names.delays.includes(readRole(cell, names) ?? "");
}
