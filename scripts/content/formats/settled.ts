import { optional, record } from "../yaml/record.ts";
import { reason } from "../yaml/scalars.ts";

/** The warnings that a reason in the data can settle, each at the level where it arises. */
export const settledForReceiver = record({
  outlier: optional(reason, "Why a change far from the others stays in the ensemble."),
  "cabdly-jump": optional(reason, "Why a CABDLY that jumps and comes back is kept."),
  "unlisted-code": optional(reason, "Why a code measured in this leg stays out of the annex."),
  "date-far": optional(reason, "Why a date far from the trip's year is kept."),
});

export const settledForLeg = record({
  "small-ensemble": optional(reason, "Why a correction from few receivers or laboratories is applied."),
  "large-correction": optional(reason, "Why a large correction is applied."),
  "unapplied-change": optional(reason, "Why a large mean change is left unapplied."),
  "stale-against": optional(reason, "Why the leg stands although the reference's values have since changed."),
  "absolute-moved": optional(reason, "Why the correction may move the reference from its absolute values."),
  "joint-ensemble": optional(reason, "Why another leg of this ensemble is not corrected by it."),
});

export const settledForInterim = record({
  "interim-order": optional(
    reason,
    "Why it applies after this trip and before the next, although its date says otherwise.",
  ),
  "large-step": optional(reason, "Why a large step from the values in force is right."),
});

export const settledForMemo = record({
  "missing-glyph": optional(reason, "Why characters that the shipped fonts lack are kept."),
});

export const SETTLED = "Warnings that have been looked into, each with the reason why the data stay as they are.";
