import { distinct } from "../common/lists.ts";
import type { Span } from "../content/dates.ts";
import { getDateSpan } from "../content/dates.ts";
import type { NetworkChange } from "../content/formats/network.ts";
import type { NameChange, Names } from "../content/formats/network-changes.ts";
import { applyNameChanges } from "../content/formats/network-changes.ts";
import type { Nature } from "../content/formats/shared-keys.ts";
import { describeNature, isSetUp, setUpLast } from "../content/formats/shared-keys.ts";
import { compareTrips } from "../content/names.ts";
import { exactDigits, sum, toDigits, ZERO } from "./exact.ts";
import type { Quantity, Values } from "./quantity.ts";
import { derived, rounded } from "./quantity.ts";

// The one record of which value was in force when. Everything that needs a past value asks it.

/** One receiver's row of an annex, of a leg or of an interim file. */
export interface LedgerRow extends Nature {
  /** Its position in the ledger, which is the order in which rows apply. */
  order: number;
  /** The name that the receiver keeps for life. `name` and `otherNames` are those that it had at the time. */
  id: string;
  name: string;
  otherNames: string[];
  laboratory: string;
  calId: string;
  /** Its trip, or the trip that its interim file follows. */
  trip: string;
  date?: string;
  leg?: string;
  /** Whether it is the reference of that leg, and so was not itself measured. */
  isReference?: boolean;
  /** For each code that a transfer gave, the name of that transfer. */
  transfers?: Record<string, string>;
  interim?: { why: string; isRebase: boolean };
  /** For an interim row, whether its values come from an absolute calibration. */
  absolute?: true;
  /** For an interim row, the laboratories between which the receiver moves. */
  move?: { from: string; to: string };
  /** Why its values were never in force: they are withdrawn for this reason, or the annex takes those of this leg. */
  setAside?: { withdrawn: string } | { annexLeg: string };
  events: LedgerEvent[];
}

export type LedgerHeading = Omit<LedgerRow, "order" | "events">;

/** What happens to one receiver's value in one code, in REFDLY or in CABDLY. */
export interface LedgerEvent {
  row: LedgerRow;
  key: string;
  /**
   * A value ends by the key `ends`, and lapses where a new calibration leaves it out. It shifts by the receiver's own
   * `step`. A re-base steps the base of all receivers, and moves no value in force.
   */
  action: "gives" | "keeps" | "ends" | "lapses" | "shifts" | "steps";
  /** The value that is given, kept, ended or reached by a shift, or the size of a re-base's step. */
  value: Quantity;
  /** The size of a shift. */
  size?: Quantity;
  /** That value as every output prints it. */
  digits: string;
  /** Whether this is the very value of an absolute calibration. */
  isAbsolute?: boolean;
}

/** The event that last gave a value, and what has happened to that value since. */
export interface PastValue extends LedgerEvent {
  /** The receiver's own steps since, which `value` and `digits` include. */
  shifts: LedgerEvent[];
  /** The steps of the re-bases that came after it. */
  steps: LedgerEvent[];
  end?: LedgerEvent;
}

/** What the ledger says of one receiver at one point. */
export interface ReceiverState {
  /** Its latest row that is not set aside. All its values in force are of that row's kind. */
  row?: LedgerRow;
  inForce: Map<string, PastValue>;
  /** The last value of each code or set-up delay that is no longer in force. */
  ended: Map<string, PastValue>;
}

/** What a row says. `ends` and `keeps` name single codes or set-up delays. */
export interface RowValues {
  values: Values;
  absolute?: readonly string[];
  ends?: readonly string[];
  keeps?: readonly string[];
  /** The sizes of the receiver's own steps. */
  shifts?: Values;
  steps?: Values;
}

/** A line of "changes" in network.yaml. */
export type LastingChange = Pick<NetworkChange, "from" | "subject" | "key" | "value">;

export class Ledger {
  readonly rows: LedgerRow[] = [];
  /** The steps of every re-base, oldest first. */
  readonly steps: LedgerEvent[] = [];
  /** The names that receivers have taken since the first trip, oldest first. */
  readonly nameChanges: readonly NameChange[];
  /** The changes of laboratory and group that come with a trip, oldest first. A move between trips is a row. */
  readonly networkChanges: readonly LastingChange[];
  private readonly rowsById = new Map<string, LedgerRow[]>();
  private readonly spans = new Map<LedgerRow, Span>();

  constructor(nameChanges: readonly NameChange[], networkChanges: readonly LastingChange[] = []) {
    this.nameChanges = nameChanges;
    this.networkChanges = networkChanges;
  }

  /** Returns the ids of all receivers, in the order of their first rows. */
  receivers(): string[] {
    return [...this.rowsById.keys()];
  }

  /** Returns all of a receiver's rows, those set aside too, oldest first. */
  history(id: string): readonly LedgerRow[] {
    return this.rowsById.get(id) ?? [];
  }

  /** Returns the names that a receiver has now, which may not be those of its last row. */
  names(id: string): Names {
    const { name = id, otherNames = [], trip = "" } = this.history(id).at(-1) ?? {};
    return applyNameChanges(
      { id, name, otherNames },
      this.nameChanges.filter(({ from }) => compareTrips(from, trip) > 0),
    );
  }

  /** Returns where a receiver was just before the row at this position, if it had a row by then. */
  findLaboratory(id: string, before = this.rows.length): string | undefined {
    const last = this.history(id).findLast(({ order }) => order < before);
    const trip = this.rows[before - 1]?.trip;
    if (!last || !trip) return undefined;
    const moves = this.networkChanges.filter(({ key, subject }) => key === "laboratory" && subject === id);
    const move = moves.findLast(({ from }) => compareTrips(from, last.trip) > 0 && compareTrips(from, trip) <= 0);
    return move?.value ?? last.laboratory;
  }

  /** Returns a receiver's values just before the row at this position. By default, after the last row. */
  state(id: string, before = this.rows.length): ReceiverState {
    const rows = this.history(id).filter(({ order, setAside }) => order < before && !setAside);
    const given = new Map<string, Omit<PastValue, "steps">>();
    const ends = new Map<string, LedgerEvent>();
    for (const event of rows.flatMap(({ events }) => events)) {
      const { key, action, value, digits } = event;
      const past = given.get(key);
      if (isEnd(event)) ends.set(key, event);
      if (action === "shifts" && past)
        given.set(key, { ...past, value, digits, isAbsolute: false, shifts: [...past.shifts, event] });
      if (action !== "gives") continue;
      given.set(key, { ...event, shifts: [] });
      ends.delete(key);
    }
    const state: ReceiverState = { row: rows.at(-1), inForce: new Map(), ended: new Map() };
    for (const [key, event] of given) {
      const steps = this.steps.filter(
        ({ key: code, row: { order } }) => code === key && order > event.row.order && order < before,
      );
      const end = ends.get(key);
      (end ? state.ended : state.inForce).set(key, { steps, end, ...event });
    }
    return state;
  }

  stateBefore({ id, order }: LedgerRow): ReceiverState {
    return this.state(id, order);
  }

  stateAfter({ id, order }: LedgerRow): ReceiverState {
    return this.state(id, order + 1);
  }

  /**
   * Returns how far a receiver's rows had come by a day: the position after its last row that had surely applied, and
   * that after the last one that may have. The two differ where a date is too coarse to tell, or is missing.
   */
  locate(id: string, [first, last]: Span): { surely: number; perhaps: number } {
    const position = { surely: 0, perhaps: 0 };
    for (const row of this.history(id)) {
      if (row.setAside) continue;
      const [earliest, latest] = this.span(row);
      if (latest <= first) position.surely = row.order + 1;
      if (earliest <= last) position.perhaps = row.order + 1;
    }
    return position;
  }

  /**
   * Returns the time within which a row applied.
   * A row with no date lies within its trip, or else between its receiver's dated rows.
   */
  span(row: LedgerRow): Span {
    let span = this.spans.get(row);
    if (span) return span;
    const dated = (rows: readonly LedgerRow[]): Span[] =>
      rows.flatMap((each) => (each.date && !findWithdrawal(each) ? [getDateSpan(each.date)] : []));
    const own = row.date || row.interim ? dated([row]) : dated(this.rows.filter(({ calId }) => calId === row.calId));
    const history = this.history(row.id);
    const before = history.filter(({ order }) => order < row.order);
    const after = history.filter(({ order }) => order > row.order);
    span =
      own.length > 0
        ? [Math.min(...own.flat()), Math.max(...own.flat())]
        : [dated(before).at(-1)?.[0] ?? -Infinity, dated(after)[0]?.[1] ?? Infinity];
    this.spans.set(row, span);
    return span;
  }

  /**
   * Appends a row. An annex row replaces all that was in force, but for what it keeps. An interim row replaces only
   * what it gives or ends, unless its kind is another.
   */
  add(heading: LedgerHeading, { values, absolute, ends, keeps, shifts, steps }: RowValues): LedgerRow {
    const row: LedgerRow = { ...heading, order: this.rows.length, events: [] };
    const { row: last, inForce } = this.state(row.id);
    const replacesAll = !row.interim || (last && describeNature(last) !== describeNature(row));
    for (const [key, { value, digits }] of row.setAside ? [] : inForce) {
      if (ends?.includes(key)) row.events.push({ row, key, action: "ends", value, digits });
      else if (replacesAll && !values.has(key))
        row.events.push({ row, key, action: keeps?.includes(key) ? "keeps" : "lapses", value, digits });
    }
    // The first trip keeps the digits typed, and an interim file those of its set-up.
    const isFirst = row.trip === (this.rows[0] ?? row).trip;
    const print = ({ value, decimals = 1 }: Quantity): string =>
      toDigits(value, row.interim ? Math.max(1, decimals) : isFirst ? decimals : 1);
    for (const [key, value] of values)
      row.events.push({ row, key, action: "gives", value, digits: print(value), isAbsolute: absolute?.includes(key) });
    for (const [key, size] of shifts ?? []) {
      const value = shiftValue(inForce.get(key), size, `${key} of ${row.name} (${row.calId})`);
      row.events.push({ row, key, action: "shifts", value, digits: print(value), size });
    }
    for (const [key, value] of steps ?? []) row.events.push({ row, key, action: "steps", value, digits: print(value) });
    this.steps.push(...findEvents(row, "steps"));
    this.rows.push(row);
    this.rowsById.set(row.id, [...this.history(row.id), row]);
    return row;
  }
}

/** With no value to add it to, as in a withdrawn file, a step stands alone. */
function shiftValue(past: PastValue | undefined, size: Quantity, label: string): Quantity {
  if (!past) return size;
  const exact = derived(`stepped ${label}`, "value in force + step", past.value.value.add(size.value), [
    past.value,
    size,
  ]);
  return rounded(`final ${label}`, exact);
}

/** Returns the reason why a row is withdrawn, if it is. */
export function findWithdrawal({ setAside }: LedgerHeading): string | undefined {
  return setAside && "withdrawn" in setAside ? setAside.withdrawn : undefined;
}

/** Tells whether a row is a result that the annex passes over for another leg's. */
export function isOtherVisit({ setAside }: LedgerHeading): boolean {
  return Boolean(setAside && "annexLeg" in setAside);
}

export function isEnd({ action }: LedgerEvent): boolean {
  return action === "ends" || action === "lapses";
}

export function findEvents({ events }: LedgerRow, ...actions: LedgerEvent["action"][]): LedgerEvent[] {
  return events.filter(({ action }) => actions.includes(action));
}

/** Returns the codes and set-up delays in which a row does one of these things. */
export function listKeys(row: LedgerRow, ...actions: LedgerEvent["action"][]): string[] {
  return setUpLast(findEvents(row, ...actions).map(({ key }) => key));
}

export function listCodes(row: LedgerRow, ...actions: LedgerEvent["action"][]): string[] {
  return listKeys(row, ...actions).filter((key) => !isSetUp(key));
}

/** Returns the sizes of a row's own steps, by code, with the digits typed. */
export function sizesByCode(row: LedgerRow): Record<string, string> {
  return Object.fromEntries(findEvents(row, "shifts").map(({ key, size }) => [key, exactDigits(size?.value ?? ZERO)]));
}

/** Returns the printed digits of these events, by code, REFDLY and CABDLY. */
export function digitsByKey(events: Iterable<LedgerEvent>): Record<string, string> {
  return Object.fromEntries([...events].map(({ key, digits }) => [key, digits]));
}

export function codesInForce({ inForce }: ReceiverState): PastValue[] {
  return [...inForce.values()].filter(({ key }) => !isSetUp(key));
}

/** Returns the rows that gave or stepped the values in force. */
export function listRowsInForce({ inForce }: ReceiverState): LedgerRow[] {
  return distinct([...inForce.values()].flatMap(({ row, shifts }) => [row, ...shifts.map((shift) => shift.row)]));
}

/** Returns the latest row that gave one of its codes a value that is still in force. With no code, that of its set-up. */
export function findLatestSource(state: ReceiverState): LedgerRow | undefined {
  const codes = codesInForce(state);
  return (codes.length > 0 ? codes : [...state.inForce.values()]).reduce<LedgerRow | undefined>(
    (last, { row }) => (last && last.order > row.order ? last : row),
    undefined,
  );
}

/** Returns a retired receiver's state with its last values, as if they had not ended. */
export function recallLastValues(state: ReceiverState): ReceiverState {
  const ended = [...state.ended.values()];
  const last = Math.max(...ended.flatMap(({ key, end }) => (isSetUp(key) ? [] : [end?.row.order ?? 0])));
  const values = ended.filter(({ end }) => end?.row.order === last);
  return { ...state, row: values[0]?.row ?? state.row, inForce: new Map(values.map((past) => [past.key, past])) };
}

export function addSteps(base: Quantity, steps: readonly LedgerEvent[]): Quantity {
  if (steps.length === 0) return base;
  const inputs = [base, ...steps.map(({ value }) => value)];
  return derived(
    `${base.label}, on the new base`,
    "value + step of each later re-base",
    sum(inputs.map(({ value }) => value)),
    inputs,
  );
}

/** Returns the values that a new result is compared with: those in force, plus the steps of any re-bases since. */
export function previousValues(state: ReceiverState): Values {
  return new Map(codesInForce(state).map(({ key, value, steps }) => [key, addSteps(value, steps)]));
}
