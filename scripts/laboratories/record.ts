import type { Kind } from "../content/formats/vocabulary.ts";
import { natureOf } from "../content/formats/vocabulary.ts";
import { groupBy } from "../diagnostics/words.ts";
import { digitsMinus } from "../metrology/exact.ts";
import type { ReceiverResult, Results } from "../render/results.ts";

/** A receiver's values after one trip or interim calibration. Delays are strings of digits, in ns. */
export interface Calibration {
  calId: string;
  /** Set for an interim calibration: the trip that it follows. */
  after?: string;
  date?: string;
  laboratory: string;
  kind: Kind;
  /** The values are offsets from those entered in the receiver, and no delays. */
  relative: boolean;
  values: Record<string, string>;
  REFDLY?: string;
  CABDLY?: string;
  /** The Cal_Id of each of those values. An interim calibration keeps the ones that it does not give. */
  calIds: Record<string, string>;
  /** Each value minus the one in force before, where the two can be compared. */
  changes: Record<string, string>;
  notes: string[];
}

export interface ReceiverRecord {
  name: string;
  otherNames: string[];
  laboratory: string;
  /** The last of `history`. Missing for a receiver that was never calibrated. */
  inForce?: Calibration;
  /** Oldest first. */
  history: Calibration[];
  /** Re-bases of its codes since. They leave its values in force as they are. */
  rebases: { calId: string; steps: Record<string, string> }[];
}

/** What one version says, by receiver. */
export interface DelayRecord {
  /** Those of every trip and interim calibration. */
  calIds: string[];
  /** Of each code, in the order of the tables. */
  constellations: ReadonlyMap<string, string>;
  receivers: ReceiverRecord[];
}

/** What results.json does not hold. */
export interface Commentary {
  constellations: ReadonlyMap<string, string>;
  notesOn(calId: string, receiver: string): string[];
  /** Whether the trip compared it with nothing earlier. */
  isUnrelated(trip: string, receiver: string): boolean;
}

/** Its codes' values, then those of its set-up. */
export function delaysOf({
  values,
  REFDLY,
  CABDLY,
}: Pick<Calibration, "values" | "REFDLY" | "CABDLY">): Record<string, string> {
  return { ...values, ...(REFDLY && { REFDLY }), ...(CABDLY && { CABDLY }) };
}

function calibrationOf(
  row: ReceiverResult,
  calId: string,
  after: string | undefined,
  before: Calibration | undefined,
  commentary: Commentary,
): Calibration {
  const { date, laboratory, kind, relative, values, REFDLY, CABDLY } = row;
  const calIds = row.calIds ?? Object.fromEntries(Object.keys(delaysOf(row)).map((key) => [key, calId]));
  const isComparable =
    before && !relative && natureOf(before) === natureOf(row) && !commentary.isUnrelated(calId, row.name);
  const earlier = isComparable ? delaysOf(before) : {};
  const changes = Object.entries(delaysOf(row)).flatMap(([key, now]) =>
    earlier[key] && calIds[key] === calId ? [[key, digitsMinus(now, earlier[key])]] : [],
  );
  return {
    calId,
    after,
    date,
    laboratory,
    kind,
    relative,
    values,
    REFDLY,
    CABDLY,
    calIds,
    changes: Object.fromEntries(changes),
    notes: commentary.notesOn(calId, row.name),
  };
}

export function recordOf({ trips }: Results, commentary: Commentary): DelayRecord {
  const events = trips.flatMap(({ id, receivers, interims = [] }) => [
    { id, after: undefined, receivers, steps: undefined },
    ...interims.map((interim) => ({ ...interim, after: id })),
  ]);
  const rows = events.flatMap((event, order) => event.receivers.map((row) => ({ event, order, row })));
  const receivers = [...groupBy(rows, ({ row }) => row.name)].map(([name, own]): ReceiverRecord => {
    const history: Calibration[] = [];
    for (const { event, row } of own)
      history.push(calibrationOf(row, event.id, event.after, history.at(-1), commentary));
    const inForce = history.at(-1);
    const isOlder = (code: string, order: number): boolean =>
      own.some((each) => each.event.id === inForce?.calIds[code] && each.order < order);
    const rebases = events.flatMap(({ id, steps = {} }, order) => {
      const since = Object.entries(steps).filter(([code]) => isOlder(code, order));
      return since.length > 0 ? [{ calId: id, steps: Object.fromEntries(since) }] : [];
    });
    return {
      name,
      otherNames: own.at(-1)?.row.otherNames ?? [],
      laboratory: inForce?.laboratory ?? "",
      inForce,
      history,
      rebases,
    };
  });
  // By laboratory, in the order in which the annexes first have them.
  const ordered = [...groupBy(receivers, ({ laboratory }) => laboratory).values()].flat();
  return { calIds: events.map(({ id }) => id), constellations: commentary.constellations, receivers: ordered };
}

/** The codes in which any of these has a value, in the order of the tables. */
export function codesIn({ constellations }: DelayRecord, all: readonly Pick<Calibration, "values">[]): string[] {
  return [...constellations.keys()].filter((code) => all.some(({ values }) => code in values));
}
