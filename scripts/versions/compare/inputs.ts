import type { Rename } from "../identity.ts";
import type { Input } from "../inputs.ts";
import { type ChangedInput, type ChangedStructure, paired } from "./model.ts";

const NAMING_KEYS = ["reference", "between", "previous.from"];

function renamed(input: Input, rename: Rename): Input {
  const value = NAMING_KEYS.includes(input.key) ? input.value.replace(/[^[\], ][^[\],]*/g, rename) : input.value;
  return { ...input, receiver: input.receiver && rename(input.receiver), value };
}

/** A leg that comes or goes is one change, not a change in each of its values. */
export function compareInputs(
  older: Input[],
  newer: Input[],
  rename: Rename,
): { inputs: ChangedInput[]; studies: ChangedStructure[] } {
  const pairs = paired(
    older.map((input) => renamed(input, rename)),
    newer,
    ({ trip, study, receiver, key }) => JSON.stringify([trip, study, receiver, key]),
  );
  const changed = pairs.flatMap((pair): ChangedInput[] => {
    const input = pair.new ?? pair.old;
    if (!input || pair.old?.value === pair.new?.value) return [];
    const { value: _, ...subject } = input;
    return [{ ...subject, old: pair.old?.value, new: pair.new?.value }];
  });
  const studies = changed.flatMap(({ key, trip, study = "", old }): ChangedStructure[] =>
    key === "leg" || key === "transfer" || key === "interim"
      ? [{ change: old ? "removed" : "added", kind: key, name: study, within: trip }]
      : [],
  );
  return {
    inputs: changed.filter(({ trip, study }) => !studies.some(({ within, name }) => within === trip && name === study)),
    studies,
  };
}
