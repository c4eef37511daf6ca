import { attempt, type Diagnostic, error, type Place } from "../../diagnostics/diagnostic.ts";
import { choicesHint } from "../../diagnostics/suggest.ts";
import type { TypedNumber } from "../numbers.ts";
import { number } from "./scalars.ts";
import { duplicate, expectKind, type Shape } from "./shape.ts";
import type { Entry } from "./tree.ts";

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

export type RecordOf<F> = { [K in keyof F]: F[K] extends Field<infer T> ? T : never } & {
  place: Place;
  /** Where each key stands. */
  places: Partial<Record<keyof F, Place>>;
  /** The numbers given under the names of codes. */
  values: Map<string, TypedNumber>;
};

function unknownKey(entry: Entry, known: string[], braces: boolean): Diagnostic {
  const lone = braces && entry.value.kind === "empty";
  const hint = lone
    ? 'Inside { }, write "key: value" with a space after the colon, and put text with a comma in double quotes.'
    : choicesHint(entry.key, known);
  return error("unknown-key", entry.place, `"${entry.key}" is not a known key here.`, hint);
}

/** Fixed keys, in any case, and beside them a number in ns for any of `codes`. */
export function record<F extends Record<string, Field<unknown>>>(
  fields: F,
  codes: readonly string[] = [],
): Shape<RecordOf<F>> {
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
          problems.push(unknownKey(entry, [...all.keys()], map.braces));
          continue;
        }
        const earlier = seen.get(known.key);
        if (earlier) problems.push(duplicate(entry, earlier));
        seen.set(known.key, entry);
        places[known.key] = entry.place;
        const value = known.field.shape.read(entry.value, diagnostics);
        if (value === undefined) usable = false;
        else if (Object.hasOwn(fields, known.key)) read[known.key] = value;
        else values.set(known.key, value as TypedNumber);
      }
      for (const key of requiredKeys.filter((each) => !seen.has(each))) {
        if (problems.some(({ hint }) => hint === `Did you mean ${key}?`)) continue;
        problems.push(error("missing-key", map.place, `The key "${key}" is missing.`, all.get(key)?.description));
      }
      diagnostics.push(...problems);
      return usable && problems.length === 0
        ? ({ ...read, place: map.place, places, values } as RecordOf<F>)
        : undefined;
    },
  };
}
