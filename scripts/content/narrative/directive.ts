// Parses the text between {{ and }} into an expression or a claim.
import { fail, type Place } from "../../diagnostics/diagnostic.ts";
import { parseNumber } from "../numbers.ts";

/** An expression is the parsed form of, say, `mean P1 of NORTH+SOUTH, EAST in 1001-2030 decimals 2`. */
export interface Expression {
  words: string[];
  /** Each item is one name, or several joined by +. */
  of: string[][];
  trip?: string;
  with?: string[];
  decimals?: number;
}

const COMPARISONS = ["<", "<=", ">", ">=", "="] as const;
export type Comparison = (typeof COMPARISONS)[number];

export interface Condition {
  left: Expression;
  comparison: Comparison;
  /** The right side is the digits of a number, or another expression. */
  right: string | Expression;
  source: string;
}

export type Directive =
  | { kind: "expression"; expression: Expression }
  /** A claim is words that print as typed, provided that every condition holds. */
  | { kind: "claim"; text: string; conditions: Condition[] };

interface Token {
  text: string;
  quoted: boolean;
}

const CLAUSES = ["of", "in", "with", "decimals"];
const EXAMPLE = 'Examples: {{mean P1 of LEG}}, {{ref annex}}, {{"below 1 ns" if largest mean < 1}}.';

function refuse(message: string, place: Place, hint = EXAMPLE): never {
  return fail("narrative-syntax", message, hint, place);
}

function tokenize(source: string, place: Place): Token[] {
  const plain = source.replace(/[“”]/g, '"').replace(/\s*\n\s*/g, " ");
  return [...plain.matchAll(/"([^"]*)"|[<>]=?|[=,+"]|[^\s"<>=,+]+/g)].map(([text, quoted]) => {
    if (text === '"') refuse("A double quote is left open.", place);
    return { text: quoted ?? text, quoted: quoted !== undefined };
  });
}

function isKeyword(token: Token | undefined, ...words: readonly string[]): boolean {
  return token !== undefined && !token.quoted && words.includes(token.text);
}

function split(tokens: Token[], separator: string): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (isKeyword(token, separator)) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

function parseExpression(tokens: Token[], place: Place): Expression {
  const clauses = new Map<string, Token[]>([["", []]]);
  let current = "";
  for (const token of tokens) {
    if (isKeyword(token, ...COMPARISONS))
      refuse(`"${token.text}" belongs in a condition, after quoted words and "if".`, place);
    if (!isKeyword(token, ...CLAUSES)) clauses.get(current)?.push(token);
    else if (clauses.has(token.text)) refuse(`"${token.text}" is given twice.`, place);
    else {
      current = token.text;
      clauses.set(current, []);
    }
  }
  const readSingle = (part: Token[], clause: string): string => {
    if (part.length === 1 && part[0]) return part[0].text;
    const hint = "Separate names with commas, join legs with +, and put a name with spaces in double quotes.";
    const found = part.length ? "words with nothing between them" : "nothing";
    return refuse(`"${clause}" is followed by ${found}.`, place, hint);
  };
  const [words = [], of, trip, options, decimals] = ["", ...CLAUSES].map((clause) => clauses.get(clause));
  if (words.length === 0) refuse("Nothing says what to print here.", place);
  if (decimals && !/^[0-6]$/.test(readSingle(decimals, "decimals"))) refuse('"decimals" takes 0 to 6.', place);
  return {
    words: words.map(({ text }) => text),
    of: of ? split(of, ",").map((item) => split(item, "+").map((part) => readSingle(part, "of"))) : [],
    trip: trip && readSingle(trip, "in"),
    with: options && split(options, ",").map((part) => readSingle(part, "with")),
    decimals: decimals && Number(readSingle(decimals, "decimals")),
  };
}

function parseCondition(tokens: Token[], place: Place): Condition {
  const at = tokens.findIndex((token) => isKeyword(token, ...COMPARISONS));
  if (at < 0) refuse("A condition needs one of < <= > >= =.", place);
  const right = tokens.slice(at + 1);
  const typed = right.map(({ text }) => text).join("");
  return {
    left: parseExpression(tokens.slice(0, at), place),
    comparison: tokens[at]?.text as Comparison,
    right: /^[+−-]?[\d.]/.test(typed) ? parseNumber(typed, place) : parseExpression(right, place),
    source: tokens
      .map(({ text }) => text)
      .join(" ")
      .replace(/ ,/g, ",")
      .replace(/ \+ /g, "+"),
  };
}

/** Parses one `{{…}}`. `source` includes the braces. */
export function parseDirective(source: string, place: Place): Directive {
  if (!source.endsWith("}}") || source.includes("{{", 2)) {
    refuse("This {{ is not closed.", place, "Close it with }}, or write \\{{ for two plain braces.");
  }
  const tokens = tokenize(source.slice(2, -2), place);
  const [first, second] = tokens;
  if (!first?.quoted) return { kind: "expression", expression: parseExpression(tokens, place) };
  if (second && !isKeyword(second, "if"))
    refuse('Quoted words are followed by "if" and a condition, or by nothing.', place);
  const conditions = second ? split(tokens.slice(2), "and").map((part) => parseCondition(part, place)) : [];
  return { kind: "claim", text: first.text, conditions };
}
