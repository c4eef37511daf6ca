import { adjustmentOf } from "../../content/formats/adjust.ts";
import { distinct, groupBy, listed, present, sentence } from "../../diagnostics/words.ts";
import { movedAbsolutes } from "../../metrology/adjust.ts";
import { entriesIn } from "../../metrology/ensemble.ts";
import type { Computation, ComputedLeg, ComputedTrip, FinalRow } from "../../metrology/model.ts";
import { valuesOf } from "../../metrology/quantity.ts";
import { amounts } from "../cells.ts";
import { legNames } from "../rows.ts";
import { bearsOn, settledNotes } from "./authors.ts";

function absoluteNote({ entry }: FinalRow, trip: ComputedTrip, computation: Computation): string | undefined {
  const leg = entry?.isReference ? trip.legs.find((each) => each.leg === entry.leg) : undefined;
  const moved = leg ? movedAbsolutes(leg) : [];
  if (moved.length === 0) return undefined;
  const [settled] = settledNotes(computation, leg?.leg, "absolute-moved");
  return settled ?? `The correction moves ${entry?.receiver.name} from its absolute values in ${listed(moved)}.`;
}

/** `shown` names the table's columns. Without it the table is the annex, which has every note on its row. */
export function finalNotes(
  row: FinalRow,
  trip: ComputedTrip,
  computation: Computation,
  shown?: readonly string[],
): string[] {
  const { entry, receiver } = row;
  const origins = groupBy(row.added, ([, { transfer, absolute }]) =>
    absolute ? "an absolute calibration" : `the ${transfer.transfer} transfer between ${listed(transfer.between)}`,
  );
  const annexEntry = trip.annex.get(receiver.name)?.entry;
  const holders = [entry?.result, ...row.absolutes].flatMap((each) => each?.value ?? []);
  const otherLegs = shown ? [] : entriesIn(trip).filter((other) => other.receiver === receiver);
  return present([
    ...[...origins].map(([origin, codes]) => `${listed(codes.map(([code]) => code))} from ${origin}.`),
    entry?.result?.value.adopt && `Values adopted from the ${entry.leg.leg} leg.`,
    // One receiver has one value in the annex, so say when this is not it.
    annexEntry && annexEntry !== entry && `The annex takes its values from the ${annexEntry.leg.leg} leg.`,
    absoluteNote(row, trip, computation),
    ...holders.map(({ note }) => note && (!shown || annexEntry !== entry || bearsOn(note, shown, computation)) && note),
    ...holders.flatMap((holder) =>
      settledNotes(computation, holder, "date-far", ...(shown ? [] : ["cabdly-jump", "outlier"])),
    ),
    ...otherLegs.flatMap(({ result }) => settledNotes(computation, result?.value, "unlisted-code")),
  ]);
}

function correctionSentences({ leg, basis, corrections, uncorrected, fixed }: ComputedLeg): string[] {
  const { estimator, why = "" } = adjustmentOf(leg) ?? {};
  if (!estimator) return [`No correction is applied to ${leg.leg}.`];
  const method = `${estimator} of ${legNames(basis).join("+")}`;
  const estimated = [...corrections].filter(([code]) => !uncorrected.includes(code) && !fixed.has(code));
  const passedOver = valuesOf(fixed);
  return present([
    estimated.length > 0 && `Correction subtracted (${method}): ${amounts(estimated)}.`,
    fixed.size > 0 &&
      `Correction fixed for ${leg.leg}: ${amounts([...corrections].filter(([code]) => fixed.has(code)))}. ${sentence(why)}`,
    passedOver.size > 0 && `The ${method} would have given ${amounts(passedOver)}.`,
    uncorrected.length > 0 &&
      `No correction in ${listed(uncorrected)}, where no member but the reference has a change.`,
  ]);
}

/** What legs have in common is said once. */
export function correctionNote(...legs: ComputedLeg[]): string {
  return distinct(legs.flatMap(correctionSentences)).join(" ");
}
