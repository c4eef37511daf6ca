import { distinct } from "../common/lists.ts";
import { natureOf } from "../content/formats/shared-keys.ts";
import type { MovedValue } from "../document/model.ts";
import { digitsMinus } from "../metrology/exact.ts";
import {
  digitsByKey,
  findEvents,
  findWithdrawal,
  isOtherVisit,
  type Ledger,
  type LedgerHeading,
  type LedgerRow,
} from "../metrology/ledger.ts";
import { loadLedger, type Results } from "../render/results.ts";
import { describeEvents } from "../tables/notes/ledger.ts";
import type { NewEvent } from "./compare/model.ts";

/** From a receiver's name on the older side to its name on the newer. */
export type Rename = (name: string) => string;

/** By id, each receiver's names in lower case. A name that it only took over from another says nothing on who it is. */
function listNames(ledger: Ledger): [id: string, names: string[]][] {
  return ledger.receivers().map((id) => {
    const taken = ledger.nameChanges.flatMap((change) => (change.id === id && change.formerId ? [change.name] : []));
    const names = ledger.history(id).flatMap(({ name, otherNames }) => [name, ...otherNames]);
    return [id, distinct([id, ...names.filter((name) => !taken.includes(name))].map((name) => name.toLowerCase()))];
  });
}

/** A receiver is the same on both sides if they share any of its names. */
export function renaming(older: Ledger, newer: Ledger): Rename {
  const current = new Map(listNames(newer).flatMap(([id, names]) => names.map((name) => [name, id])));
  const renamed = new Map(
    listNames(older).map(([id, names]) => [id, names.map((name) => current.get(name)).find(Boolean)]),
  );
  return (name) => renamed.get(name) ?? name;
}

/** The rows of two versions, matched. A match survives a new name of the receiver, and an interim file's move to another folder. */
export class LedgerComparison {
  readonly older: Ledger;
  readonly newer: Ledger;
  readonly rename: Rename;
  private readonly results: Results;
  private readonly olderRows: Map<string, LedgerRow>;
  private readonly newerRows: Map<string, LedgerRow>;

  constructor(older: Results, newer: Results) {
    [this.older, this.newer, this.results] = [loadLedger(older), loadLedger(newer), newer];
    this.rename = renaming(this.older, this.newer);
    this.olderRows = new Map(this.older.rows.map((row) => [rowKey(row, this.rename), row]));
    this.newerRows = new Map(this.newer.rows.map((row) => [rowKey(row), row]));
  }

  findOlder(row: LedgerHeading): LedgerRow | undefined {
    return this.olderRows.get(rowKey(row));
  }

  /** The final values of the older version that the newer one moves, drops, withdraws or puts back in force. */
  movedValues(): MovedValue[] {
    // A calibration that is new may replace any value, so the values in force are compared without those.
    const released = loadLedger(this.results, { include: (row) => Boolean(this.findOlder(row)) });
    return [
      ...this.older.rows.filter(({ setAside }) => !setAside).flatMap((row) => this.movesInRow(row)),
      ...this.older.receivers().flatMap((id) => this.movesInForce(id, released)),
    ];
  }

  /** The rows of the newer version, each with only the values that the older one lacks. */
  addedValues(): { row: LedgerRow; values: Record<string, string> }[] {
    return this.newer.rows.flatMap((row) => {
      const known = givenValues(this.findOlder(row));
      const values = Object.entries(givenValues(row)).filter(([key]) => !(key in known));
      return values.length > 0 ? [{ row, values: Object.fromEntries(values) }] : [];
    });
  }

  /** What new or changed rows do besides giving values. */
  newEvents(): NewEvent[] {
    // An earlier g1memo stored no other visits, so one counts as new only if its whole leg is.
    const isOldVisit = (row: LedgerRow): boolean =>
      isOtherVisit(row) &&
      this.older.rows.some(({ trip, leg }) => trip === row.trip && leg === row.leg) &&
      !this.older.rows.some(isOtherVisit);
    return this.newer.rows.flatMap((row) => {
      const twin = this.findOlder(row);
      const known = twin ? describeEvents(this.older, twin) : [];
      const text = describeEvents(this.newer, row)
        .filter((words) => !known.includes(words))
        .join(" ");
      return text && !isOldVisit(row) ? [{ ...identifyRow(row), text }] : [];
    });
  }

  private findNewer(row: LedgerRow): LedgerRow | undefined {
    return this.newerRows.get(rowKey(row, this.rename));
  }

  /** `row` is the older version's. A `corrects` line for it covers this move. */
  private move(
    row: LedgerRow,
    key: string,
    code: string,
    old: string | undefined,
    now: string | undefined,
  ): MovedValue {
    const twin = this.findNewer(row);
    const sources = [row, twin].flatMap(
      (side) => side?.transfers?.[key] ?? side?.leg ?? Object.values(side?.transfers ?? {}),
    );
    return {
      trip: row.trip,
      ...(row.interim && { interim: row.calId }),
      receiver: row.name === row.id ? this.rename(row.id) : row.name,
      code,
      ...(old !== undefined && { old }),
      ...(now !== undefined && { new: now }),
      ...(key !== "kind" && old !== undefined && now !== undefined && { difference: digitsMinus(now, old) }),
      ...(now === undefined && twin && findWithdrawal(twin) && { withdrawn: true }),
      origins: row.interim ? [row.calId] : distinct(sources),
    };
  }

  private movesInRow(then: LedgerRow): MovedValue[] {
    const now = this.findNewer(then);
    const current = givenValues(now);
    const moved = Object.entries(givenValues(then))
      .filter(([key, old]) => !isSameValue(old, current[key]))
      .map(([key, old]) => this.move(then, key, key, old, current[key]));
    // The same digits as another kind of delay are another value.
    return now && !now.setAside && natureOf(now) !== natureOf(then) && findEvents(then, "gives").length > 0
      ? [...moved, this.move(then, "kind", "kind", natureOf(then), natureOf(now))]
      : moved;
  }

  /**
   * Values that come into force or leave it although their own rows are unchanged: because released rows now apply in
   * another order, or end or keep something else. `released` is the newer ledger without its new rows.
   */
  private movesInForce(id: string, released: Ledger): MovedValue[] {
    const { older } = this;
    const checkpoints = older.history(id).flatMap((row) => {
      const twin = released.history(this.rename(id)).find((each) => this.findOlder(each) === row);
      if (![row, twin].some((side) => side && findEvents(side, "ends", "keeps").length > 0)) return [];
      return [
        {
          row,
          was: older.stateAfter(row),
          now: twin ? released.stateAfter(twin) : older.stateBefore(row),
          isGone: !twin,
        },
      ];
    });
    const last = { row: undefined, was: older.state(id), now: released.state(this.rename(id)), isGone: false };
    const moves = new Map<string, MovedValue>();
    for (const { row, was, now, isGone } of [...checkpoints, last]) {
      for (const key of distinct([...was.inForce.keys(), ...now.inForce.keys()])) {
        const [old, current] = [was.inForce.get(key), now.inForce.get(key)];
        const source = current && (isGone ? current.row : this.findOlder(current.row));
        const isDropped = old && !(key in givenValues(this.findNewer(old.row)));
        const isAdded = source && !source.events.some((event) => event.key === key && event.action === "gives");
        if (moves.has(key) || source === old?.row || isDropped || isAdded || isSameValue(old?.digits, current?.digits))
          continue;
        const cause = row ?? (source?.setAside ? source : (old?.row ?? was.ended.get(key)?.end?.row));
        if (cause) moves.set(key, this.move(cause, key, inForceName(key), old?.digits, current?.digits));
      }
    }
    return [...moves.values()];
  }
}

export function identifyRow({ trip, interim, calId, name }: LedgerRow): Omit<NewEvent, "text"> {
  return { trip, interim: interim && calId, receiver: name };
}

function rowKey(row: LedgerHeading, rename: Rename = (name) => name): string {
  return JSON.stringify([
    row.interim ? [row.calId.toLowerCase()] : row.trip,
    rename(row.id),
    isOtherVisit(row) && row.leg,
  ]);
}

/** All that a laboratory enters from a row. */
function givenValues(row: LedgerRow | undefined): Record<string, string> {
  return row && !row.setAside ? digitsByKey(findEvents(row, "gives")) : {};
}

function isSameValue(a: string | undefined, b: string | undefined): boolean {
  return a === undefined || b === undefined ? a === b : Number(digitsMinus(a, b)) === 0;
}

export function inForceName(code: string): string {
  return `${code} in force`;
}

export function movedValues(older: Results, newer: Results): MovedValue[] {
  return new LedgerComparison(older, newer).movedValues();
}
