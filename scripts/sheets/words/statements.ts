import { findReceiver, type Network } from "../../content/formats/network.ts";
import { distinct } from "../../diagnostics/words.ts";
import type { Nature } from "../header/headings.ts";
import { isFiller, isTitleWord, type Wording, wordingOf } from "./wording.ts";

/** A sentence's wording, with the names in it. */
export interface Statement extends Wording {
  sentence: string;
  /** By their names for life. */
  receivers: string[];
  /** Those named, and those of a region that is named. */
  laboratories: string[];
  codes: string[];
}

/** Beside these, words on one row may speak of another time, another receiver or a doubt. */
const HEDGE =
  /\?|≠|\d[.,]\d|\b(not?|never|was|were|been|will|would|should|if|or|unless|but|except|previous\w*|last|former\w*|earlier|old|before|until|next|from|derived?|convert\w*|comput\w*|calculat\w*|maybe|perhaps|probably|possibly|check|tbc|see|compare\w*|also|too|other\w*|instead|reference|pas|sauf|ancien\w*|pr[ée]c[ée]dent\w*|(19|20)\d\d)\b/i;

export function statementOf(sentence: string, network: Network, allCodes: readonly string[]): Statement {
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
    ...wordingOf(withoutNames),
    sentence,
    receivers: distinct(receivers),
    laboratories: distinct(laboratories),
    codes,
  };
}

export function saysAll({ rest }: Statement): boolean {
  return rest.some((word) => /^(all|every|each|tous|toutes)$/.test(word));
}

/** What it says, if it says one thing and nothing that might limit it. `held` are the codes that it must cover. */
export function plainNature(statement: Statement, held: readonly string[], isTitle = false): Nature | undefined {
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

/** The clauses of a remark such as "TOTDLY, new antenna", unless one of them casts doubt on the others. */
export function clausesOf(sentence: string): string[] {
  const clauses = sentence.split(/[,:()]| [-–—] /);
  const others = clauses.filter((clause) => {
    const { kinds, relative } = wordingOf(clause);
    return kinds.length === 0 && relative === undefined && !/^ ?not \w+dly\W*$/i.test(clause);
  });
  return others.some((clause) => HEDGE.test(clause) || /\b[A-Z]\d/.test(clause))
    ? [sentence]
    : clauses.filter((clause) => !others.includes(clause) && !/^ ?not intdly/i.test(clause));
}
