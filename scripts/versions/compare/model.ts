import type { Kind } from "../../content/formats/shared-keys.ts";
import type { MovedValue } from "../../document/model.ts";

export const CHANGES_FORMAT = 1;
/** A longer text would stretch every row of a report's table, so it is listed apart. */
export const LONGEST_CELL = 40;

/** The values that a receiver has gained in a trip, or in an interim file after it. */
export interface NewValues {
  trip: string;
  interim?: string;
  receiver: string;
  kind: Kind;
  relative: boolean;
  /** The digits by code, and under REFDLY and CABDLY. */
  values: Record<string, string>;
}

/** A receiver's values that stop being in force. */
export interface EndedValues {
  receiver: string;
  /** The trip or interim file that ends them. Missing where their own row is dropped or withdrawn. */
  endedBy?: string;
  values: Record<string, string>;
}

/** Says in the memorandum's words what a new or changed row does besides giving values. */
export interface NewEvent {
  trip: string;
  interim?: string;
  receiver: string;
  text: string;
}

/** Gives a new or changed correction in the memorandum's words. */
export interface NewCorrection {
  trip: string;
  legs: string[];
  text: string;
}

interface InSupplement {
  /** Set for a change that lies in the supplement. */
  supplement?: true;
}

/** In an input or a figure, a missing `old` means that it was added, and a missing `new` that it was removed. */
export interface ChangedInput {
  trip?: string;
  /** Names the leg, transfer or interim file. */
  study?: string;
  receiver?: string;
  key: string;
  old?: string;
  new?: string;
  /** The file and line are those of the newer version, unless the input was removed. */
  file: string;
  line: number;
}

export interface ChangedFigure extends InSupplement {
  /** The table's number in the newer version. */
  table: string;
  row: string;
  column: string;
  old?: string;
  new?: string;
}

export interface ChangedStructure extends InSupplement {
  change: "added" | "removed";
  kind: "leg" | "transfer" | "interim" | "section" | "table" | "figure" | "row";
  name: string;
  /** Names the trip of a leg, or the table of a row. */
  within?: string;
}

export interface ChangedWords extends InSupplement {
  /** Names the section, or the table or figure whose caption and notes these words are in. */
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
  endedValues: EndedValues[];
  events: NewEvent[];
  /** The laboratories that leave, each with the first trip in which it takes no part. */
  departures: { laboratory: string; from: string }[];
  corrections: NewCorrection[];
  inputs: ChangedInput[];
  /** Lists every other changed figure. The annexes' final values are not repeated here. */
  figures: ChangedFigure[];
  structure: ChangedStructure[];
  prose: ChangedWords[];
}

/** An item that both versions have, or that only one has. */
export type Pair<T> = { old?: T; new: T } | { old: T; new?: undefined };

/** Matches the items of two versions by key, in the newer order. A removed item follows its old neighbour. */
export function pairByKey<T>(
  older: readonly T[],
  newer: readonly T[],
  getKey: (item: T, isOlder: boolean) => string,
): Pair<T>[] {
  const pairs = newer.map((item): Pair<T> => ({ new: item }));
  const byKey = new Map(newer.map((item, index) => [getKey(item, false), pairs[index]]));
  let last: Pair<T> | undefined;
  for (const item of older) {
    const match = byKey.get(getKey(item, true));
    const pair = match ?? { old: item };
    if (match) match.old = item;
    else pairs.splice(last ? pairs.indexOf(last) + 1 : 0, 0, pair);
    last = pair;
  }
  return pairs;
}
