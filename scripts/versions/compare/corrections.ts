import { blocksOf, type Memorandum } from "../../document/model.ts";
import type { ChangedStructure, NewCorrection } from "./model.ts";

/** Read from the tables of final values, since a release is never computed again. */
function printedIn(memorandum: Memorandum): NewCorrection[] {
  return blocksOf(memorandum, "table").flatMap(({ table: { id, legend } }) => {
    const [, trip = "", legs] = /^([^/]+)\/finals\/(.+)$/.exec(id) ?? [];
    return legs
      ? legend
          .filter((text) => /^(No correction|Correction|The correction (subtracted|is fixed)) /.test(text))
          .map((text) => ({ trip, legs: legs.split("+"), text }))
      : [];
  });
}

/** The estimator and the amounts, which stay the same when a later g1memo words the note otherwise. */
function gist(text: string): string {
  return String(text.match(/\b(mean|median) of [^\s),]+|\bfixed for\b|\S+ ns in \w+/g));
}

export function newCorrections(
  older: Memorandum,
  newer: Memorandum,
  studies: readonly ChangedStructure[],
): NewCorrection[] {
  const [before, now] = [printedIn(older), printedIn(newer)];
  const has = (all: NewCorrection[], trip: string, leg: string, text?: string): boolean =>
    all.some((each) => each.trip === trip && each.legs.includes(leg) && gist(each.text) === gist(text ?? each.text));
  const added = studies.flatMap(({ change, kind, name, within = "" }) =>
    change === "added" && kind === "leg" ? [{ trip: within, leg: name }] : [],
  );
  const unadjusted = added.filter(({ trip, leg }) => !has(now, trip, leg));
  return [
    ...now.filter(({ trip, legs, text }) => !legs.every((leg) => has(before, trip, leg, text))),
    ...unadjusted.map(({ trip, leg }) => ({ trip, legs: [leg], text: `No correction is applied to ${leg}.` })),
  ];
}
