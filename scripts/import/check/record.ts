import type { Leg } from "../../content/formats/leg.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { getNetworkAtTrip } from "../../content/formats/network-changes.ts";
import { describeNature, type Nature } from "../../content/formats/shared-keys.ts";
import type { Content } from "../../content/model.ts";
import { compareTrips } from "../../content/names.ts";
import { computeTrips } from "../../metrology/compute.ts";
import { toDigits } from "../../metrology/exact.ts";
import { digitsByKey, findEvents, previousValues, recallLastValues } from "../../metrology/ledger.ts";
import type { Quantity, Values } from "../../metrology/quantity.ts";
import { nameWithDate } from "../../tables/notes/in-force.ts";

/** One calibration of a receiver. Its values are digits, by code and under REFDLY and CABDLY. */
interface PastValues extends Nature {
  calId: string;
  date?: string;
  values: ReadonlyMap<string, string>;
}

/** What the record has of one receiver. */
export interface Past {
  /** The values that a new result should lie near. */
  expected?: PastValues;
  /** Every set of figures that it was given, which a new result should not repeat. The oldest is first. */
  given: PastValues[];
  /** For a retired receiver, the entry that ended its values. The ledger holds a new result against those. */
  retirement?: string;
}

function formatQuantity({ value, decimals, inputs }: Quantity): string {
  return toDigits(value, decimals ?? Math.max(1, ...inputs.map((input) => input.decimals ?? 1)));
}

function formatValues(values: Values): Map<string, string> {
  return new Map([...values].map(([key, value]) => [key, formatQuantity(value)]));
}

/** Asks the ledger what came before a leg of `trip`, or before an interim calibration that follows that trip. */
export function askRecord(
  content: Content,
  trip: string,
  { isInterim, replaced }: { isInterim?: boolean; replaced?: Leg },
): (receiver: string) => Past {
  const { trips, ledger } = computeTrips(content, []);
  const network = getNetworkAtTrip(content.network, trip);
  const later = trips.find((each) => compareTrips(each.trip.id, trip) >= (isInterim ? 1 : 0));
  // A laboratory may also send the table of an earlier leg again, whose figures were not yet corrected.
  const reported = trips
    .filter((each) => compareTrips(each.trip.id, trip) <= 0)
    .flatMap(({ trip: { id }, legs }) =>
      legs.flatMap(({ leg, entries }) => (leg === replaced ? [] : entries.map((entry) => ({ ...entry, calId: id })))),
    );
  return (name) => {
    const id = findReceiver(network, name)?.id ?? "";
    const rows = ledger
      .history(id)
      .filter((row) => compareTrips(row.trip, trip) <= 0)
      .map((row) => {
        const isReplaced = replaced && row.calId === trip && row.leg === replaced.leg;
        const events = findEvents(row, "gives").filter(({ key }) => !isReplaced || row.transfers?.[key]);
        return { ...row, values: new Map(Object.entries(digitsByKey(events))) };
      });
    const state = ledger.state(id, later?.start);
    // Where a receiver has no previous value, the rest of this trip may have given it one.
    const visit = rows.find(
      ({ calId, setAside, values }) => !isInterim && calId === trip && !setAside && values.size > 0,
    );
    const row = state.inForce.size > 0 ? state.row : visit;
    const values = new Map([
      ...(row && visit && describeNature(visit) === describeNature(row) ? visit.values : []),
      ...Object.entries(digitsByKey(state.inForce.values())),
      ...formatValues(previousValues(state)),
    ]);
    const legs = reported
      .filter(({ receiver }) => receiver.id === id)
      .map((entry) => ({ ...entry, values: formatValues(entry.intermediate) }));
    const expected = row && { ...row, values };
    const end = expected ? undefined : [...recallLastValues(state).inForce.values()][0]?.end?.row;
    return {
      expected,
      given: [...legs, ...(expected ? [expected] : []), ...rows],
      retirement: end && nameWithDate(end),
    };
  };
}
