import { TRIP_YEARS, yearOf } from "../../content/dates.ts";
import { groupBy, listed } from "../../diagnostics/words.ts";
import { toDigits } from "../exact.ts";
import type { ComputedTrip } from "../model.ts";
import { type Finding, finding } from "./finding.ts";

const [CABLE_JUMP_NS, CABLE_RETURN_NS] = [2, 1];

export function farDates({ trip }: ComputedTrip): Finding[] {
  const dated = [
    ...trip.legs.flatMap((leg) => leg.receivers),
    ...trip.transfers.flatMap((each) => each.absolute ?? []),
  ];
  return dated.flatMap(({ name, value }) => {
    if (!value.date || Math.abs(yearOf(value.date) - trip.year) <= TRIP_YEARS) return [];
    const message = `${name} is dated ${value.date}, more than ${TRIP_YEARS} years from ${trip.year}, the year of its trip.`;
    return finding(value, "date-far", value.places.date, message, "Check the year.");
  });
}

export function cableJumps(trips: readonly ComputedTrip[]): Finding[] {
  const cables = trips
    .flatMap((trip) => [...trip.annex.values()])
    .flatMap((row) => (row.CABDLY ? [{ row, cable: row.CABDLY }] : []));
  return [...groupBy(cables, ({ row }) => row.receiver.name).values()].flatMap((history) =>
    history.flatMap(({ row, cable }, index) => {
      const [before, after] = [history[index - 1], history[index + 1]];
      if (!before || !after) return [];
      const jumps = cable.value.sub(before.cable.value).abs().gt(CABLE_JUMP_NS);
      if (!jumps || after.cable.value.sub(before.cable.value).abs().gt(CABLE_RETURN_NS)) return [];
      const steps = [before, { row, cable }, after].map(
        (step) => `${toDigits(step.cable.value, 1)} ns in ${step.row.trip}`,
      );
      const message = `The CABDLY of ${row.receiver.name} jumps and comes back: ${listed(steps)}.`;
      const holder = row.entry?.result?.value ?? row.absolutes.find(({ value }) => value.CABDLY)?.value;
      return finding(holder, "cabdly-jump", cable.place, message, "Check it against the leg's report.");
    }),
  );
}
