import type { Kind } from "../../content/formats/shared-keys.ts";
import { parseNumber } from "../../content/numbers.ts";
import { fail, type Place, startOfFile } from "../../diagnostics/diagnostic.ts";

const LABELS: [label: string, names: RegExp][] = [
  ["GAL", /^gal(ileo)?$/i],
  ["BDS", /^(bds|bei ?dou|compass)\b/i],
  ["GLO", /^glo(nass)?$/i],
  ["QZS", /^qzss?$/i],
];

/** Returns a constellation's label in a header, such as GAL for Galileo. */
export function systemLabel(constellation: string): string {
  return LABELS.find(([, names]) => names.test(constellation))?.[0] ?? constellation.toUpperCase();
}

/**
 * Returns a code's label in a header.
 * Names must differ across constellations in signals.yaml, so GLONASS's P1 may be GLOP1 there.
 */
export function codeLabel(code: string, constellation: string): string {
  const label = systemLabel(constellation);
  const rest = code.slice(label.length);
  return code.toUpperCase().startsWith(label) && /^[A-Za-z]\d/.test(rest) ? rest : code;
}

export interface HeaderDelay {
  kind: Kind;
  /** The delay, in ns. */
  digits: string;
  /** The constellation's label: GPS, GAL and so on. */
  system?: string;
  code?: string;
  calId?: string;
}

export interface Header {
  delays: HeaderDelay[];
  CABDLY?: string;
  REFDLY?: string;
}

const TITLE = /^\s*C?GGTTS\b/i;
const DELAY_LINE = /^[ \t]*(INT|SYS|TOT|CAB|REF)[ _]?DLY\b.*$/gim;
/** The checksum closes a header. Without one, the heading of the tracks does. */
const END = /^[ \t]*(CKSUM\b.*(?=[\r\n]|$)|(SAT|PRN)\s+CL\b)/im;
const ITEM =
  /^\s*([+-]? ?(?:\d+(?:\.\d*)?|\.\d+))\s*(ns)?\s*(?:\(([^()]*)\)|([A-Za-z][\w ]*?(?=\s*(?:,|$))))?\s*(?:,|$|(?=[+\d-]))/i;
const RUN_ON = /^\s*[+-]?[\d.]+ *ns\b/i;
const NO_CAL_ID = /^(|n\/?a|none|unknown|-+|0+)$/i;

export function isCggtts(start: string): boolean {
  return TITLE.test(start);
}

/** Returns the header within the start of a file, or nothing if its end is not there. */
export function findHeader(start: string): string | undefined {
  const end = END.exec(start);
  return end ? start.slice(0, end.index + (end[2] ? 0 : end[0].length)) : undefined;
}

/** Returns the lines of a header that a verdict depends on, apart from the checksum. */
export function extractDelayLines(header: string): string {
  return header.match(/^.*(DLY|CAL_ID|\d *ns\b).*$/gim)?.join("\n") ?? "";
}

/** Every file that sbf2cggtts writes gets this remark, so a report prints it only once. */
export const SBF2CGGTTS_REMARK =
  "The checksum leaves out the space after its = sign, as sbf2cggtts does in every file. That is no sign of damage.";

/** The checksum is the sum of the header's bytes up to itself, without line ends, modulo 256. */
export function checksumRemark(header: string): string | undefined {
  const at = header.toUpperCase().lastIndexOf("CKSUM");
  const [, key = "", typed] = /^(CKSUM\s*= ?)\s*([\da-f]{1,2})\s*$/i.exec(header.slice(at)) ?? [];
  if (at < 0 || !typed) return "The header has no checksum.";
  let sum = 0;
  for (let index = 0; index < at + key.length; index++) {
    const byte = header.charCodeAt(index);
    if (byte !== 10 && byte !== 13) sum += byte;
  }
  const gap = (sum - Number.parseInt(typed, 16)) % 256;
  return gap === 0 ? undefined : gap === " ".charCodeAt(0) ? SBF2CGGTTS_REMARK : "The header's checksum is wrong.";
}

/**
 * Reads the delays of one line.
 * It fails unless it can read them all, since part of a number would be another number.
 */
function readDelays(text: string, place: Place): Pick<HeaderDelay, "digits" | "system" | "code">[] {
  const items = [];
  // With single spaces, the pattern has only one way through a line.
  let rest = text.replace(/\s+/g, " ");
  do {
    const [whole, number, unit, enclosed, bare] = ITEM.exec(rest) ?? [];
    rest = rest.slice(whole?.length);
    if (!whole || !number || (!unit && (items.length > 0 || rest.trim() || bare))) {
      const hint = /\d,\d/.test(text)
        ? "Write decimals with a point."
        : /\P{ASCII}/u.test(text)
          ? "Retype it in plain ASCII, with - for a minus sign."
          : "A delay is written as 32.9 ns (GPS P1).";
      fail("cggtts-syntax", `The delays on this line cannot be read: "${text.trim().slice(0, 80)}".`, hint, place);
    }
    const words = (enclosed ?? bare ?? "").split(/[\s_]+/).filter(Boolean);
    const code = /\d/.test(words.at(-1) ?? "") ? words.pop() : undefined;
    items.push({
      digits: parseNumber(number, place),
      system: words.length > 0 ? systemLabel(words.join(" ")) : undefined,
      code,
    });
  } while (rest.trim());
  return items;
}

function findCalId(text: string): string | undefined {
  const typed = /CAL_ID[ \t]*=[ \t]*(.*)/i.exec(text)?.[1]?.trim() ?? "";
  return NO_CAL_ID.test(typed) ? undefined : typed;
}

export function parseHeader(file: string, header: string): Header {
  const parsed: Header = { delays: [] };
  // A line that names no Cal_Id falls under the one beside it.
  const anyCalId = findCalId(header.replace(/^[ \t]*COMMENTS?\b.*/gim, ""));
  for (const { 0: line, 1: typedKey = "", index } of header.matchAll(DELAY_LINE)) {
    const place = { file, line: header.slice(0, index).split(/\r\n|\r|\n/).length, column: 1 };
    if (RUN_ON.test(header.slice(index + line.length)))
      fail("cggtts-syntax", "The delays run on into the next line.", "Join the two lines.", place);
    const key = `${typedKey.toUpperCase()}DLY`;
    const text = line.replace(/^.*?DLY\s*=?/i, "").replace(/CAL_ID.*/i, "");
    // Some programs write a line for a delay that they do not have, and leave its value out.
    if (/^\s*(ns\s*)?$/i.test(text)) continue;
    const items = readDelays(text, place);
    if (key === "CABDLY" || key === "REFDLY") {
      if (items.some(({ digits }) => digits !== (parsed[key] ?? items[0]?.digits)))
        fail("cggtts-syntax", `The header has two values for ${key}.`, "Keep one.", place);
      parsed[key] = items[0]?.digits;
    } else {
      const calId = /CAL_ID/i.test(line) ? findCalId(line) : anyCalId;
      parsed.delays.push(...items.map((item) => ({ kind: key as Kind, ...item, calId })));
    }
  }
  if (parsed.delays.length > 0) return parsed;
  return fail(
    "cggtts-syntax",
    "The header has no INT DLY, SYS DLY or TOT DLY line with a value.",
    "g1memo receiver NAME --format cggtts prints the lines to add.",
    startOfFile(file),
  );
}
