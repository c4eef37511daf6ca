import { distinct } from "../../common/lists.ts";
import { findReceiver, type Network } from "../../content/formats/network.ts";
import { KINDS, type Kind, type Nature } from "../../content/formats/shared-keys.ts";

/** What the values are, as far as the table says. */
export type StatedNature = Partial<Nature>;

export function formatNature({ kind = "INTDLY", relative }: StatedNature): string {
  return relative ? `${kind} offset` : kind;
}

/** What a sentence says about the nature of the values. */
interface Wording {
  kinds: Kind[];
  /** False where it denies that the values are offsets. */
  relative?: boolean;
  /** It raises the question without answering it, as "Changes" or "not INTDLY" do. */
  vague?: "kind" | "relative";
  /** It may only explain a word, as "TOTDLY: total delay" does. */
  defines: boolean;
  /** Its other words, in lower case. It is plain if all of them are known to change nothing. */
  rest: string[];
}

/** The kinds are known in English and French. */
const KIND_WORDS: Record<Kind, string> = {
  INTDLY: "int[ .-]*(?:dly|delay)s?|internal[ -]?delays?|(?:retards?|delais?) internes?",
  SYSDLY: "sys[ .-]*(?:dly|delay)s?|system[ -]?delays?|(?:retards?|delais?) (?:du )?systemes?",
  TOTDLY:
    "tot[ .-]*(?:dly|delay)s?|total[ -]?(?:(?:receiver|hardware|gnss|gps|galileo) )?delays?|delays?,? \\(?total|(?:retards?|delais?) tota(?:l|ux)",
};
const ANY_KIND = `(?:${Object.values(KIND_WORDS).join("|")})`;
const CHANGE = "(?:changes?|offsets?|diff(?:erence)?s?|deltas?|corrections?|deviations?|ecarts?|variations?)";
const AGAINST = "(?:with respect to|w\\.?r\\.?t\\.?|relative to|compared (?:to|with)|par rapport (?:a|aux?))";
const ENTERED = "(?:entered|configured|stored|programmed|loaded|saisi|entre)e?s?";
const IN_RECEIVER = "(?:in|into|dans) (?:the |each |les? )?(?:receiver|recepteur)s?";
const FROM_ENTERED = new RegExp(
  `\\b(?:${CHANGE} (?:from|to|against|vs\\.?|versus)|(?:${CHANGE} )?${AGAINST})` +
    `(?: the| those| what is| la| les)?(?: current(?:ly)?| already| previously)?(?: ${ANY_KIND})?(?: values?| valeurs?| delays?)?` +
    `(?: currently| already| previously)? (?:(?:${ENTERED}|set)(?: ${ANY_KIND})?(?: ${IN_RECEIVER})?|${IN_RECEIVER}|receiver(?:'s)? (?:values|settings))\\b`,
);
const OFFSET = /\b(?:offsets?|relatives?|relatifs?)\b(?! (?:calibration|campaign|to|uncertaint))/;
const OFFSETS_IN_PROSE =
  /^offsets\b|\b(?:are|as|is an) (?:\w+ )?(?:offsets?|relative\b(?! to| calibration))|\boffsets (?:from|for)|\brelative (?:values|results)/;
const CHANGES = /\b(?:changes|differences|deltas?|corrections|ecarts)\b|δ/;
const NOT = "\\b(?:not|non|pas|rather than|instead of)[ -](?:an? |the |des? |true |real )?";

const DENIALS = [
  `(?:${KIND_WORDS.INTDLY})\\b`,
  `${ANY_KIND}(?: \\(${ANY_KIND}\\))?`,
  `(?:${FROM_ENTERED.source}|offsets?|relative|changes)`,
].map((denied) => new RegExp(NOT + denied));
const KIND_PATTERNS = KINDS.map((kind) => ({ kind, pattern: new RegExp(`\\b(?:${KIND_WORDS[kind]})\\b`) }));
const DEFINITION = new RegExp(`^\\W*(?:kind: )?${ANY_KIND}\\W? ?(?:[:=]|is|means) ?(?:the |a )?${ANY_KIND}`);
const MOST_REPEATS = 10;

const FILLER = new Set(
  `a an the all every each these this here they it is are given expressed reported listed shown stated quoted measured
  obtained as of for in at and only yes value values result results figure figures number numbers data delay delays table
  note notes nb remark comment attention caution warning important kind type ns nanoseconds unit units receiver receivers
  system systems le la les l de des du d en et pour est sont ce ces tous toutes valeur valeurs resultat resultats tableau
  recepteur recepteurs`.split(/\s+/),
);
export const CONSTELLATION = /^(gnss|gps|gal(ileo)?|glo(nass)?|beidou|bds|qzss|navic|irnss|sbas)(-?\d)?$/i;
/** Words that name the whole table in a title, but pick out a part of it in "Galileo values are…". */
const OF_TITLES =
  /^(final|provisional|preliminary|intermediate|invented|sample|example|test|summary|calibrations?|campaign|trip|leg|phase|report|sheet|cal|id|g1|visit|measurements?|comparison|continuity|draft|on|during|by|code|codes|laboratory|laboratories|etalonnage|campagne|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|january|february|march|april|june|july|august|september|october|november|december|(\w+-)?(19|20)\d\d(-\d\d){0,2})$/;

export function splitSentences(text: string): string[] {
  return text.split(/(?<=[.!?;])(?<!\b(?:[A-Za-z]|vs|wrt|tot|sys|int)\.) (?=\S)/i);
}

export function splitWords(text: string): string[] {
  return text.match(/[\p{L}\d]+(?:[-.][\p{L}\d]+)*|[?<>≠]/gu) ?? [];
}

export function isFiller(word: string): boolean {
  return FILLER.has(word);
}

export function isTitleWord(word: string): boolean {
  return OF_TITLES.test(word) || CONSTELLATION.test(word);
}

export function readWording(sentence: string): Wording {
  const plain = sentence
    // A raised mark would otherwise become a part of the word that carries it.
    .replace(/(?<=\p{L}{3})(?:[⁰¹²³⁴-⁹⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰ]+|\^\(\w{1,2}\))/gu, " ")
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[_*]+/g, " ")
    .replace(/’/g, "'")
    // Text from a PDF may break or lose a ligature, and run headings together.
    .replace(/\bo ?(?:ff)? ?(?=sets?\b)/g, "off")
    .replace(/(?<=dly|delays?)(?=[a-z]?\d)|(?<=\w)(?=(?:tot|sys|int)dly)/g, " ");
  let text = plain;
  const take = (pattern: RegExp, replacement = " "): boolean => {
    const before = text;
    for (let turn = 0; turn < MOST_REPEATS && pattern.test(text); turn++) text = text.replace(pattern, replacement);
    return text !== before;
  };
  const defines = DEFINITION.test(text) || (FROM_ENTERED.test(text) && OFFSET.test(text.replace(FROM_ENTERED, "")));
  take(/\b(totdly|sysdly) ?= ?(?:int|sys)dly(?: ?[-+−–] ?(?:cab|ref)dly)+/, "$1");
  take(/\b(?:table|annex|leg|phase|sheet|version|v) ?(?:[a-z]\.)?\d[\d.]*/);
  take(/\bgroup 1(?= (?:trip|calibration|campaign)| receivers\W*$)/);
  take(/\b(all|every|each|this) (?:the )?(?:rows?|lines?)\b/, "$1");
  const [notIntdly, notOther, notRelative] = DENIALS.map((pattern) => take(pattern));
  const fromEntered = take(FROM_ENTERED);
  const kinds = KIND_PATTERNS.filter(({ pattern }) => take(pattern)).map(({ kind }) => kind);
  const [offset, changes] = [take(OFFSET), take(CHANGES)];
  const rest = distinct(splitWords(text));

  // Such words are common, and only count where they are about the values.
  const isBare = rest.every((word) => isFiller(word) || isTitleWord(word) || /^[a-z]\d[a-z]?$/.test(word));
  const relative = fromEntered || (offset && (isBare || OFFSETS_IN_PROSE.test(plain)));
  const suspect = changes && isBare && !relative && !notRelative;
  return {
    kinds: notOther && kinds.length === 0 ? ["INTDLY"] : kinds,
    relative: relative || (notRelative ? false : undefined),
    vague: notIntdly && kinds.length === 0 ? "kind" : suspect ? "relative" : undefined,
    defines,
    rest: (offset || changes) && !relative ? [...rest, "offset"] : rest,
  };
}

/** Tells whether the words say anything but that the values are INTDLY, as they are by default. */
export function saysOtherKind({ kinds, relative, vague }: Wording): boolean {
  return Boolean(relative || vague) || kinds.some((kind) => kind !== "INTDLY");
}

/** A sentence's wording, with the names in it. */
export interface Statement extends Wording {
  sentence: string;
  /** The receivers that it names, by their names in network.yaml. */
  receivers: string[];
  /** The laboratories that it names, and those of a region that it names. */
  laboratories: string[];
  codes: string[];
}

/** Beside one of these words, a remark may speak of another time, another receiver or a doubt. */
const HEDGE =
  /\?|≠|\d[.,]\d|\b(not?|never|was|were|been|will|would|should|if|or|unless|but|except|previous\w*|last|former\w*|earlier|old|before|until|next|from|derived?|convert\w*|comput\w*|calculat\w*|maybe|perhaps|probably|possibly|check|tbc|see|compare\w*|also|too|other\w*|instead|reference|pas|sauf|ancien\w*|pr[ée]c[ée]dent\w*|(19|20)\d\d)\b/i;

export function readStatement(sentence: string, network: Network, allCodes: readonly string[]): Statement {
  const [receivers, laboratories, codes]: [string[], string[], string[]] = [[], [], []];
  const withoutNames = sentence.replace(/[\p{L}\d_]+(?:-[\p{L}\d_]+)*/gu, (word) => {
    const receiver = /\d/.test(word) || word === word.toUpperCase() ? findReceiver(network, word) : undefined;
    const named = network.laboratories.filter(
      ({ name, region }) => name === word || region?.toUpperCase() === word.toUpperCase(),
    );
    if (receiver) receivers.push(receiver.name);
    if (allCodes.includes(word)) codes.push(word);
    laboratories.push(...named.map(({ name }) => name));
    return receiver || named.length > 0 || allCodes.includes(word) ? " " : word;
  });
  // Without its names, "relative to X" would lose its object.
  return {
    ...readWording(withoutNames),
    sentence,
    receivers: distinct(receivers),
    laboratories: distinct(laboratories),
    codes,
  };
}

export function saysAll({ rest }: Statement): boolean {
  return rest.some((word) => /^(all|every|each|tous|toutes)$/.test(word));
}

/** Returns the kind that a sentence states, if nothing in it limits that. It must cover the codes in `held`. */
export function readPlainNature(
  statement: Statement,
  held: readonly string[],
  isTitle = false,
): StatedNature | undefined {
  const { kinds, relative, vague, rest, codes } = statement;
  const names = isTitle && !rest.some((word) => /^(is|are|est|sont)$/.test(word));
  const isWhole = codes.length === 0 || held.every((code) => codes.includes(code));
  const isPlain = rest.every(
    (word) => isFiller(word) || (names && isTitleWord(word)) || (isTitle && /^(below|following)$/.test(word)),
  );
  // "INTDLY values are offsets" only calls the values by their usual name.
  const kind = relative && kinds[0] === "INTDLY" ? undefined : kinds[0];
  return isPlain && isWhole && kinds.length < 2 && !vague ? { kind, relative } : undefined;
}

/** Splits a remark such as "TOTDLY, new antenna" into clauses, unless one of them casts doubt on the others. */
export function splitClauses(sentence: string): string[] {
  const clauses = sentence.split(/[,:()]| [-–—] /);
  const others = clauses.filter((clause) => {
    const { kinds, relative } = readWording(clause);
    return kinds.length === 0 && relative === undefined && !/^ ?not \w+dly\W*$/i.test(clause);
  });
  return others.some((clause) => HEDGE.test(clause) || /\b[A-Z]\d/.test(clause))
    ? [sentence]
    : clauses.filter((clause) => !others.includes(clause) && !/^ ?not intdly/i.test(clause));
}

/** Tells a sentence from a row, by the words in lower case before its first decimal number. */
export function isWordy(text: string): boolean {
  const [lead = ""] = text.split(/(?:^| )\W?\d+[.,]\d/, 1);
  return (lead.match(/(?<!\S)(?!offset)\p{Ll}{2,}(?!\w)/gu)?.length ?? 0) > 1;
}
