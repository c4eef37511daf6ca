import { optional, record } from "../yaml/record.ts";
import { text } from "../yaml/scalars.ts";

/** The warnings that a reason in the data can settle, each at the level where it arises. */
export const settledForReceiver = record({
  outlier: optional(text, "Why a change far from the others stays in the ensemble."),
  "cabdly-jump": optional(text, "Why a CABDLY that jumps and comes back is kept."),
  "unlisted-code": optional(text, "Why a code measured in this leg stays out of the annex."),
  "date-far": optional(text, "Why a date far from the trip's year is kept."),
});

export const settledForLeg = record({
  "small-ensemble": optional(text, "Why a correction from few receivers or laboratories is applied."),
  "unapplied-change": optional(text, "Why a large mean change is left unapplied."),
  "stale-against": optional(text, "Why the leg stands although the reference's values have since changed."),
});

export const settledForMemo = record({
  "missing-glyph": optional(text, "Why characters that the shipped fonts lack are kept."),
});

export const SETTLED = "Warnings that have been looked into, each with the reason why the data stay as they are.";
