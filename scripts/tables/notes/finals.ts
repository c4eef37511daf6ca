import { adjustmentOf } from "../../content/formats/adjust.ts";
import { distinct, groupBy, listed, present, sentence } from "../../diagnostics/words.ts";
import { describeAbsoluteMove, movedAbsolutes } from "../../metrology/adjust.ts";
import { entriesIn } from "../../metrology/ensemble.ts";
import type { Computation, ComputedLeg, ComputedTrip, FinalRow } from "../../metrology/model.ts";
import { valuesOf } from "../../metrology/quantity.ts";
import { typedEntries } from "../../metrology/record-rows.ts";
import { settledIn } from "../../metrology/warnings/all.ts";
import { amounts } from "../cells.ts";
import { legNames } from "../rows.ts";
import { bearsOn, settledNotes } from "./authors.ts";
import { describeEvents } from "./ledger.ts";

function absoluteNote({ entry }: FinalRow, trip: ComputedTrip, computation: Computation): string | undefined {
  const leg = entry?.isReference ? trip.legs.find((each) => each.leg === entry.leg) : undefined;
  const moved = leg ? movedAbsolutes(leg) : [];
  // A settled one prints under the whole table, with its reason.
  const isSettled = settledIn(computation, leg?.leg).some(({ diagnostic }) => diagnostic.rule === "absolute-moved");
  return leg && moved.length > 0 && !isSettled ? describeAbsoluteMove(leg, trip, moved) : undefined;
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
  const annexRow = trip.annex.get(receiver.name);
  const isChosen = annexRow?.entry === entry;
  const holders = typedEntries(row).map(({ value }) => value);
  const others = shown ? [] : entriesIn(trip).filter((other) => other.receiver === receiver && other !== entry);
  const visits = others.filter(({ isReference }) => !isReference).map(({ leg }) => leg.leg);
  const isAdopted = entry?.result?.value.adopt;
  return present([
    ...[...origins].map(
      ([origin, codes]) =>
        `Its ${listed(codes.map(([code]) => code))} ${codes.length > 1 ? "come" : "comes"} from ${origin}.`,
    ),
    isAdopted && `Its values are adopted from the ${entry.leg.leg} leg.`,
    !isAdopted &&
      visits.length > 0 &&
      `Its values are those of the ${entry?.leg.leg} leg, though it was measured in ${listed(visits)} too.`,
    // One receiver has one value in the annex, so say when this is not it.
    annexRow?.entry && !isChosen && `The annex takes its values from the ${annexRow.entry.leg.leg} leg.`,
    shown &&
      entry?.measuredIn &&
      `It has no previous values, so it starts from its final ones of the ${entry.measuredIn.leg} leg.`,
    absoluteNote(row, trip, computation),
    ...(annexRow && isChosen ? describeEvents(computation.ledger, annexRow.ledgerRow) : []),
    ...holders.map(({ note }) => note && (!shown || !isChosen || bearsOn(note, shown, computation)) && note),
    ...holders.flatMap((holder) => settledNotes(computation, holder, shown ? "finals" : "annex")),
    ...others.flatMap(({ result, leg }) =>
      settledNotes(computation, result?.value, "annex").map((note) => `On its result in the ${leg.leg} leg: ${note}`),
    ),
  ]);
}

function correctionSentences({ leg, basis, corrections, uncorrected, fixed }: ComputedLeg): string[] {
  const { estimator, why = "" } = adjustmentOf(leg) ?? {};
  if (!estimator) return [`No correction is applied to ${leg.leg}.`];
  const method = `${estimator} of ${legNames(basis).join("+")}`;
  const estimated = [...corrections].filter(([code]) => !uncorrected.includes(code) && !fixed.has(code));
  const passedOver = valuesOf(fixed);
  return present([
    estimated.length > 0 && `The correction subtracted is the ${method}, which is ${amounts(estimated)}.`,
    fixed.size > 0 &&
      `The correction is fixed for ${leg.leg} at ${amounts([...corrections].filter(([code]) => fixed.has(code)))}. ${sentence(why)}`,
    passedOver.size > 0 && `The ${method} would have given ${amounts(passedOver)}.`,
    uncorrected.length > 0 &&
      `No correction is applied in ${listed(uncorrected)}, where no member but the reference has a change that counts.`,
  ]);
}

/** What legs have in common is said once. */
export function correctionNote(...legs: ComputedLeg[]): string {
  return distinct(legs.flatMap(correctionSentences)).join(" ");
}
