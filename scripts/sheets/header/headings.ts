import type { Kind } from "../../content/formats/vocabulary.ts";
import { splitMarks } from "../marks.ts";
import { CONSTELLATION, isFiller, wordingOf } from "../words/wording.ts";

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

/** What a heading says of the values below it. */
export interface Nature {
  kind?: Kind;
  relative?: boolean;
}

export interface Heading extends Nature {
  /** A key of ROLES or a code. There are several where a heading is short for more than one code. */
  meant: string[];
  shortened?: boolean;
  marks: string[];
}

/** Without case, accents, spaces, the unit, or the word INTDLY. */
export function bare(text: string): string {
  const plain = text.slice(0, 80).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain
    .replace(/[([] ?(?:in |en )?(ns|mjd|utc) ?[)\]]|(?:[/,_ ]|\bin )+ns$|int[ _-]?dly/g, "")
    .replace(/[\s_.:*#()[\]]/g, "");
}

export function isReceiverHeading(text: string): boolean {
  return text.length < 80 && [text, splitMarks(text).text].some((each) => ROLES.receiver.test(bare(each)));
}

function roleOf(word: string, codes: readonly string[]): Pick<Heading, "meant" | "shortened"> {
  const exact =
    codes.find((code) => code.toLowerCase() === word) ??
    Object.entries(ROLES).find(([, pattern]) => pattern.test(word))?.[0];
  if (exact) return { meant: [exact] };
  return {
    meant: codes.filter((code) => /\d[a-z]$/i.test(code) && code.slice(0, -1).toLowerCase() === word),
    shortened: true,
  };
}

/** A heading's nature, and those of its words that say something else. */
function natureAndRest(text: string): { nature?: Nature; rest: string[] } {
  const { kinds, relative, vague, rest } = wordingOf(text);
  return {
    nature: kinds.length > 1 || vague ? undefined : { kind: kinds[0], relative },
    rest: rest.filter((word) => !isFiller(word) && !CONSTELLATION.test(word) && !/^set-?up$/.test(word)),
  };
}

/** A heading that names no column but stands over some, such as "GPS INTDLY", "Set-up" or "(ns)". */
export function spannerNature(text: string): Nature | undefined {
  const { nature, rest } = natureAndRest(text);
  return rest.length === 0 ? nature : undefined;
}

export function readHeading(typed: string, codes: readonly string[]): Heading {
  // A lowered digit is part of a code before it is a mark.
  const readings = [{ text: typed, marks: typed.match(/\*+/g) ?? [] }, splitMarks(typed)];
  for (const { text, marks } of readings) {
    const { nature, rest } = natureAndRest(text);
    const role = roleOf(bare(text), codes);
    if (role.meant.length > 0) return { ...role, kind: nature?.kind, marks };
    const code = roleOf(rest.join(""), codes);
    const isQualified = nature?.kind || nature?.relative || text.split(" ").some((word) => CONSTELLATION.test(word));
    if (nature && isQualified && codes.includes(code.meant[0] ?? "")) return { ...code, ...nature, marks };
  }
  return { meant: [], ...natureAndRest(typed).nature, marks: [] };
}
