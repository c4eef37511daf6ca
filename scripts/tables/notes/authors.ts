import { SET_UP } from "../../content/formats/vocabulary.ts";
import { sentence } from "../../diagnostics/words.ts";
import type { Computation } from "../../metrology/model.ts";
import { settledIn } from "../../metrology/warnings/all.ts";

/** A note that names columns bears on the tables that show one of them. Any other bears on all. */
export function bearsOn(note: string, shown: readonly string[], { signals }: Computation): boolean {
  const words = note.split(/[^A-Za-z\d]+/);
  const named = [...signals.map(({ name }) => name), ...SET_UP].filter((name) => words.includes(name));
  return named.length === 0 || named.some((name) => shown.includes(name));
}

/** Said of a row, in words that are the same for every receiver, so that like notes merge. */
const OF_A_ROW: Record<string, string> = {
  outlier: "Its change stands apart from the others.",
  "cabdly-jump": "Its CABDLY jumps, and later comes back.",
  "date-far": "Its date is far from the year of the trip.",
  "unlisted-code": "Another leg measured codes that this row lacks.",
};

/** The doubts under these rules that the author has answered, each with the answer. */
export function settledNotes(
  computation: Computation,
  holder: { settled?: object } | undefined,
  ...rules: string[]
): string[] {
  return settledIn(computation, holder)
    .filter(({ diagnostic }) => rules.includes(diagnostic.rule))
    .map(({ diagnostic: { rule, message }, reason = "" }) => `${OF_A_ROW[rule] ?? message} ${sentence(reason)}`);
}
