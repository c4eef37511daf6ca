import type { Kind } from "../../content/formats/shared-keys.ts";
import type { MovedValue } from "../../document/model.ts";

export const CHANGES_FORMAT = 1;

/** The values that a receiver has gained in a trip, or in an interim file after it. */
export interface NewValues {
  trip: string;
  interim?: string;
  receiver: string;
  kind: Kind;
  relative: boolean;
  /** By code, and under REFDLY and CABDLY. */
  values: Record<string, string>;
}

/** What a new or changed row does besides giving values, in the memorandum's words. */
export interface NewEvent {
  trip: string;
  interim?: string;
  receiver: string;
  text: string;
}

/** A correction that is new or has changed, in the memorandum's words. */
export interface NewCorrection {
  trip: string;
  legs: string[];
  text: string;
}

interface Placed {
  /** Set for what lies in the supplement. */
  supplement?: true;
}

/** In each of these, a missing `old` means added and a missing `new` means removed. */
export interface ChangedInput {
  trip?: string;
  /** A leg, transfer or interim file. */
  study?: string;
  receiver?: string;
  key: string;
  old?: string;
  new?: string;
  /** On the newer side, unless the input was removed. */
  file: string;
  line: number;
}

export interface ChangedFigure extends Placed {
  /** Its number on the newer side. */
  table: string;
  row: string;
  column: string;
  old?: string;
  new?: string;
}

export interface ChangedStructure extends Placed {
  change: "added" | "removed";
  kind: "leg" | "transfer" | "interim" | "section" | "table" | "row";
  name: string;
  /** The trip of a leg, or the table of a row. */
  within?: string;
}

export interface ChangedWords extends Placed {
  /** The section, or the table whose caption and notes these are. */
  where: string;
  before: string;
  removed: string;
  added: string;
  after: string;
}

export interface Changes {
  format: number;
  from: string;
  to: string;
  changed: boolean;
  finalValues: MovedValue[];
  newValues: NewValues[];
  events: NewEvent[];
  corrections: NewCorrection[];
  inputs: ChangedInput[];
  /** Every other figure: the annexes' final values are not repeated here. */
  figures: ChangedFigure[];
  structure: ChangedStructure[];
  prose: ChangedWords[];
}

/** Items of two sides, matched by key. They follow the newer order, each removed one after its old neighbour. */
export function paired<T>(
  older: readonly T[],
  newer: readonly T[],
  keyOf: (item: T, isOlder: boolean) => string,
): { old?: T; new?: T }[] {
  const pairs: { old?: T; new?: T }[] = newer.map((item) => ({ new: item }));
  const byKey = new Map(newer.map((item, index) => [keyOf(item, false), pairs[index]]));
  let last: (typeof pairs)[number] | undefined;
  for (const item of older) {
    const match = byKey.get(keyOf(item, true));
    const pair = match ?? {};
    if (!match) pairs.splice(last ? pairs.indexOf(last) + 1 : 0, 0, pair);
    pair.old = item;
    last = pair;
  }
  return pairs;
}
