// The building blocks with which content/formats/ describes each YAML file, to read it and to write its schema.
import { equalsIgnoringCase, findIgnoringCase } from "../../common/text.ts";
import { attempt, type Diagnostic, error, fail, type Place } from "../../diagnostics/diagnostic.ts";
import { didYouMean, suggestChoices } from "../../diagnostics/suggest.ts";
import { parseDate, parseDay } from "../dates.ts";
import { parseNumber, type TypedNumber } from "../numbers.ts";
import type { Entry, Tree } from "./tree.ts";
import { explainWrongKey } from "./wrong-keys.ts";

export type JsonSchema = Record<string, unknown>;

/** A shape says what a part of a YAML file must look like. It both reads that part and describes it to editors. */
export interface Shape<T> {
  schema: JsonSchema;
  /** Returns the value, or reports why the part is unusable and returns undefined. */
  read(tree: Tree, diagnostics: Diagnostic[]): T | undefined;
}

export type Read<S> = S extends Shape<infer T> ? T : never;

const KIND_WORDS = { text: "a single value", list: "a list", map: "keys with values" };

function expectKind<K extends Tree["kind"]>(tree: Tree, kind: K, wanted: string): Extract<Tree, { kind: K }> {
  if (tree.kind === "empty") {
    const ifUnknown = wanted === "a number" ? " If it is not known, leave the key out: empty is never zero." : "";
    fail("empty-value", "The value is empty.", `Write ${wanted}.${ifUnknown}`, tree.place);
  }
  if (tree.kind !== kind) {
    const hint = kind === "text" ? "Put text with brackets or colons in double quotes." : "Check the indentation.";
    fail("wrong-type", `Expected ${wanted}, but found ${KIND_WORDS[tree.kind]}.`, hint, tree.place);
  }
  return tree as Extract<Tree, { kind: K }>;
}

export function scalar<T>(wanted: string, schema: JsonSchema, parse: (text: string, place: Place) => T): Shape<T> {
  return {
    schema,
    read: (tree, diagnostics) =>
      attempt(diagnostics, () => {
        const { text, place, cutAtHash } = expectKind(tree, "text", wanted);
        const hint = "Put the text in double quotes, or a space after the # of a comment.";
        if (cutAtHash) fail("yaml-syntax", "YAML takes the # and what follows it for a comment.", hint, place);
        return parse(text, place);
      }),
  };
}

/** A single value is taken as a list of one. */
export function listOf<T>(item: Shape<T>): Shape<T[]> {
  return {
    schema: { anyOf: [{ type: "array", items: item.schema }, item.schema] },
    read(tree, diagnostics) {
      const items = (tree.kind === "list" ? tree.items : [tree]).map((each) => item.read(each, diagnostics));
      return items.includes(undefined) ? undefined : (items as T[]);
    },
  };
}

/** Passes what `shape` has read through `refine`, which may fail or return another value. */
export function refined<T, U>(shape: Shape<T>, refine: (value: T, place: Place) => U): Shape<U> {
  return {
    schema: shape.schema,
    read(tree, diagnostics) {
      const value = shape.read(tree, diagnostics);
      return value === undefined ? undefined : attempt(diagnostics, () => refine(value, tree.place));
    },
  };
}

/** Shows an example where a value has the wrong form, such as a number in place of keys. */
export function withExample<T>(shape: Shape<T>, example: string): Shape<T> {
  return {
    schema: shape.schema,
    read(tree, diagnostics) {
      const found: Diagnostic[] = [];
      const value = shape.read(tree, found);
      const hint = `Write it like this: ${example}`;
      diagnostics.push(...found.map((each) => (each.rule === "wrong-type" ? { ...each, hint } : each)));
      return value;
    },
  };
}

function reportDuplicate(entry: Entry, earlier: Entry): Diagnostic {
  const line = earlier.place.line;
  if (equalsIgnoringCase(entry.key, earlier.key)) {
    const message = `${entry.key} is already given on line ${line}.`;
    return error("duplicate-key", entry.place, message, "Keep one of the two.");
  }
  const message = `${entry.key} is another name of ${earlier.key}, which is already given on line ${line}.`;
  return error("duplicate-receiver", entry.place, message, "Keep one of the two.");
}

export interface Named<T> {
  name: string;
  typedName: string;
  place: Place;
  value: T;
}

/** Reads a map whose keys the user chooses. With `dropped`, unusable entries go there and the others are kept. */
export function mapOf<T>(
  value: Shape<T>,
  identify: (key: string, place: Place) => string,
  dropped?: (name: string | undefined) => void,
): Shape<Named<T>[]> {
  return {
    schema: { type: "object", additionalProperties: value.schema },
    read(tree, diagnostics) {
      const map = attempt(diagnostics, () => expectKind(tree, "map", 'one "name: value" line for each'));
      const seen = new Map<string, Entry>();
      const entries = map?.entries.flatMap((entry) => {
        const name = attempt(diagnostics, () => identify(entry.key, entry.place));
        const earlier = name === undefined ? undefined : seen.get(name.toLowerCase());
        if (earlier) diagnostics.push(reportDuplicate(entry, earlier));
        else if (name !== undefined) seen.set(name.toLowerCase(), entry);
        const read = value.read(entry.value, diagnostics);
        if (name !== undefined && read !== undefined && !earlier) {
          return [{ name, typedName: entry.key, place: entry.place, value: read }];
        }
        dropped?.(name);
        return [];
      });
      return dropped || entries?.length === map?.entries.length ? entries : undefined;
    },
  };
}

/** Returns the known name that the text matches in any case, and fails if there is none. */
export function choose<T extends string>(text: string, names: readonly T[], what: string, place?: Place): T {
  return (
    findIgnoringCase(text, names) ??
    fail("unknown-value", `"${text}" is not ${what}.`, suggestChoices(text, names), place)
  );
}

// An editor's YAML parser takes names such as 1E10 for numbers.
const TEXT = { type: ["string", "number"] };

export function toOneLine(typed: string): string {
  return typed.replace(/[^\S\u00a0\u202f]+|\p{Cc}/gu, " ").trim();
}

export const text: Shape<string> = scalar("text", TEXT, toOneLine);

export const number: Shape<TypedNumber> = scalar(
  "a number",
  { type: ["number", "string"], pattern: "^[+−-]?[0-9.]+([eE][+-]?[0-9]+)?$" },
  (typed, place) => ({ digits: parseNumber(typed, place), place }),
);

export const wholeNumber: Shape<number> = scalar("a whole number", { type: ["integer", "string"] }, (typed, place) => {
  const digits = parseNumber(typed, place);
  if (/^\d{1,9}(\.0*)?$/.test(digits)) return Number(digits);
  return fail("not-a-number", `"${typed}" is not a whole number.`, "Write one such as 2.", place);
});

export const flag: Shape<boolean> = scalar("true or false", { enum: [true, false, "yes", "no"] }, (typed, place) =>
  ["true", "yes"].includes(choose(typed, ["true", "false", "yes", "no"], "true or false", place)),
);

export const date: Shape<string> = scalar("a date", TEXT, parseDate);

export const day: Shape<string> = scalar("a day", { type: "string" }, parseDay);

export function oneOf<T extends string>(names: readonly T[], what: string): Shape<T> {
  return scalar(names.join(" or "), { enum: names }, (typed, place) => choose(typed, names, what, place));
}

/** Makes a check that returns a text if it matches the pattern, and fails otherwise. */
export function matching(pattern: RegExp, what: string, hint: string): (typed: string, place?: Place) => string {
  return (typed, place) =>
    pattern.test(typed) ? typed : fail("bad-name", `"${typed}" cannot be ${what}.`, hint, place);
}

export function name<T>(identify: (typed: string, place: Place) => T): Shape<T> {
  return scalar("a name", TEXT, (typed, place) => identify(toOneLine(typed), place));
}

/** Reads a text together with its place in the file. */
export const placedText: Shape<{ text: string; place: Place }> = name((typed, place) => ({ text: typed, place }));

/** Reads a reason. Any reason turns its key on, so "false" is refused: it would do the opposite of what it says. */
export const reason: Shape<string> = scalar("the reason", { type: "string" }, (typed, place) => {
  if (!/^(true|false|yes|no|y|n|oui|non|on|off|none|n\/a|0|1|-)\.?$/i.test(typed)) return toOneLine(typed);
  const hint = "Write why. To turn it off, remove the key.";
  return fail("wrong-type", `This key takes a reason, not "${typed}".`, hint, place);
});

export interface Field<T> {
  shape: Shape<T>;
  description: string;
  required: boolean;
}

export function required<T>(shape: Shape<T>, description: string): Field<T> {
  return { shape, description, required: true };
}

export function optional<T>(shape: Shape<T>, description: string): Field<T | undefined> {
  return { shape, description, required: false };
}

type RecordValue<F> = { [K in keyof F]: F[K] extends Field<infer T> ? T : never } & {
  place: Place;
  /** Holds the place of each key in the file. */
  places: Partial<Record<keyof F, Place>>;
  /** Holds the numbers that are given under the names of codes. */
  values: Map<string, TypedNumber>;
};

function reportUnknownKey(entry: Entry, known: string[], braces: boolean): Diagnostic {
  const lone = braces && entry.value.kind === "empty";
  const hint = lone
    ? 'Inside { }, write "key: value" with a space after the colon, and put text with a comma in double quotes.'
    : (explainWrongKey(entry.key) ?? suggestChoices(entry.key, known));
  return error("unknown-key", entry.place, `"${entry.key}" is not a known key here.`, hint);
}

/** Reads a map of fixed keys, in any case. Beside them it takes a number in ns for any of `codes`. */
export function record<F extends Record<string, Field<unknown>>>(
  fields: F,
  codes: readonly string[] = [],
): Shape<RecordValue<F>> {
  const all = new Map<string, Field<unknown>>([
    ...codes.map((code) => [code, optional(number, `The value for ${code}, in ns.`)] as const),
    ...Object.entries(fields),
  ]);
  const byLowerCase = new Map([...all].map(([key, field]) => [key.toLowerCase(), { key, field }]));
  const requiredKeys = [...all].filter(([, field]) => field.required).map(([key]) => key);
  const properties = [...all].map(([key, { shape, description }]) => [key, { description, ...shape.schema }]);
  return {
    schema: {
      type: "object",
      properties: Object.fromEntries(properties),
      ...(requiredKeys.length > 0 && { required: requiredKeys }),
      // Codes added to signals.yaml later must not be flagged by an editor.
      additionalProperties: codes.length > 0 ? number.schema : false,
    },
    read(tree, diagnostics) {
      const map = attempt(diagnostics, () => expectKind(tree, "map", '"key: value" pairs'));
      if (!map) return undefined;
      const read: Record<string, unknown> = {};
      const places: Record<string, Place> = {};
      const values = new Map<string, TypedNumber>();
      const seen = new Map<string, Entry>();
      const problems: Diagnostic[] = [];
      let usable = true;
      for (const entry of map.entries) {
        const known = byLowerCase.get(entry.key.toLowerCase());
        if (!known) {
          problems.push(reportUnknownKey(entry, [...all.keys()], map.braces));
          continue;
        }
        const earlier = seen.get(known.key);
        if (earlier) problems.push(reportDuplicate(entry, earlier));
        seen.set(known.key, entry);
        places[known.key] = entry.place;
        const value = known.field.shape.read(entry.value, diagnostics);
        if (value === undefined) usable = false;
        else if (Object.hasOwn(fields, known.key)) read[known.key] = value;
        else values.set(known.key, value as TypedNumber);
      }
      for (const key of requiredKeys.filter((each) => !seen.has(each))) {
        // A misspelt key has its own error.
        if (map.entries.some((entry) => !byLowerCase.has(entry.key.toLowerCase()) && didYouMean(entry.key, [key])))
          continue;
        problems.push(error("missing-key", map.place, `The key "${key}" is missing.`, all.get(key)?.description));
      }
      diagnostics.push(...problems);
      return usable && problems.length === 0
        ? ({ ...read, place: map.place, places, values } as RecordValue<F>)
        : undefined;
    },
  };
}
