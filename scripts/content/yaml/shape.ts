import { attempt, type Diagnostic, error, fail, type Place } from "../../diagnostics/diagnostic.ts";
import { choicesHint } from "../../diagnostics/suggest.ts";
import type { Entry, Tree } from "./tree.ts";

export type JsonSchema = Record<string, unknown>;

/** What a part of a YAML file must look like. It both reads that part and describes it to editors. */
export interface Shape<T> {
  schema: JsonSchema;
  /** Gives nothing where the part is unusable, after reporting why. */
  read(tree: Tree, diagnostics: Diagnostic[]): T | undefined;
}

export type Read<S> = S extends Shape<infer T> ? T : never;

const FOUND = { text: "a single value", list: "a list", map: "keys with values" };

export function expectKind<K extends Tree["kind"]>(tree: Tree, kind: K, wanted: string): Extract<Tree, { kind: K }> {
  if (tree.kind === "empty") {
    fail(
      "empty-value",
      "The value is empty.",
      `Write ${wanted}.${wanted === "a number" ? " If it is not known, leave the key out: empty is never zero." : ""}`,
      tree.place,
    );
  }
  if (tree.kind !== kind) {
    const hint = kind === "text" ? "Put text with brackets or colons in double quotes." : "Check the indentation.";
    fail("wrong-type", `Expected ${wanted}, but found ${FOUND[tree.kind]}.`, hint, tree.place);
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

/** A further test of what `shape` read, which may fail or give another value. */
export function refined<T, U>(shape: Shape<T>, refine: (value: T, place: Place) => U): Shape<U> {
  return {
    schema: shape.schema,
    read(tree, diagnostics) {
      const value = shape.read(tree, diagnostics);
      return value === undefined ? undefined : attempt(diagnostics, () => refine(value, tree.place));
    },
  };
}

export function duplicate(entry: Entry, earlier: Entry): Diagnostic {
  const line = earlier.place.line;
  if (entry.key.toLowerCase() === earlier.key.toLowerCase()) {
    return error(
      "duplicate-key",
      entry.place,
      `${entry.key} is already given on line ${line}.`,
      "Keep one of the two.",
    );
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

/** Keys that the user chooses. Unusable entries are passed to `dropped`, and the others are kept. */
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
        if (earlier) diagnostics.push(duplicate(entry, earlier));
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

export function findIgnoringCase<T extends string>(text: string, names: Iterable<T>): T | undefined {
  const wanted = text.toLowerCase();
  return [...names].find((name) => name.toLowerCase() === wanted);
}

/** One of the known names, in any case. */
export function choose<T extends string>(text: string, names: readonly T[], what: string, place?: Place): T {
  return (
    findIgnoringCase(text, names) ?? fail("unknown-value", `"${text}" is not ${what}.`, choicesHint(text, names), place)
  );
}
