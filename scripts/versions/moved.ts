// Finds the final values that differ between two versions, by comparing their ledgers.
import { distinct, groupBy } from "../common/lists.ts";
import { describeNature } from "../content/formats/shared-keys.ts";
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
  sizesByCode,
} from "../metrology/ledger.ts";
import { describeEvents } from "../tables/notes/events.ts";
import type { EndedValues, NewEvent } from "./compare/model.ts";
import { loadLedger, type Results } from "./results.ts";

/** What is guarded of a row beside its figures. */
const WORDS = ["kind", "laboratory", "absolute"];

/** Turns a receiver's name in the older version into its name in the newer. */
export type Rename = (name: string) => string;

/** Returns each receiver's id and lower-case names. A name taken over from another is left out: it would mislead. */
function listNames(ledger: Ledger): [id: string, names: string[]][] {
  return ledger.receivers().map((id) => {
    const taken = ledger.nameChanges.flatMap((change) => (change.id === id && change.formerId ? [change.name] : []));
    const names = ledger.history(id).flatMap(({ name, otherNames }) => [name, ...otherNames]);
    return [id, distinct([id, ...names.filter((name) => !taken.includes(name))].map((name) => name.toLowerCase()))];
  });
}

/** Matches the receivers of two versions. Two are the same receiver if they share any name. */
export function matchReceiverNames(older: Ledger, newer: Ledger): Rename {
  const current = new Map(listNames(newer).flatMap(([id, names]) => names.map((name) => [name, id])));
  const renamed = new Map(
    listNames(older).map(([id, names]) => [id, names.map((name) => current.get(name)).find(Boolean)]),
  );
  return (name) => renamed.get(name) ?? name;
}

/** Matches the rows of two versions, even if a receiver is renamed or an interim file moves to another folder. */
export class LedgerComparison {
  readonly older: Ledger;
  readonly newer: Ledger;
  readonly rename: Rename;
  private readonly results: Results;
  private readonly olderRows: Map<string, LedgerRow>;
  private readonly newerRows: Map<string, LedgerRow>;

  constructor(older: Results, newer: Results) {
    this.older = loadLedger(older);
    this.newer = loadLedger(newer);
    this.results = newer;
    this.rename = matchReceiverNames(this.older, this.newer);
    this.olderRows = new Map(this.older.rows.map((row) => [rowKey(row, this.rename), row]));
    this.newerRows = new Map(this.newer.rows.map((row) => [rowKey(row), row]));
  }

  findOlder(row: LedgerHeading): LedgerRow | undefined {
    return this.olderRows.get(rowKey(row));
  }

  /** Returns the older version's final values that the newer one moves, drops, withdraws or puts back in force. */
  movedValues(): MovedValue[] {
    // A calibration that is new may replace any value, so the values in force are compared without those.
    const released = loadLedger(this.results, { include: (row) => Boolean(this.findOlder(row)) });
    return [
      ...this.older.rows.flatMap((row) => (row.setAside ? this.listRevived(row) : this.listRowMoves(row))),
      ...this.older.receivers().flatMap((id) => this.listInForceMoves(id, released)),
    ];
  }

  /** Returns the rows of the newer version, each with only the values that the older one lacks. */
  addedValues(): { row: LedgerRow; values: Record<string, string> }[] {
    return this.newer.rows.flatMap((row) => {
      const known = getGivenValues(this.findOlder(row));
      const values = Object.entries(getGivenValues(row)).filter(([key]) => !(key in known));
      return values.length > 0 ? [{ row, values: Object.fromEntries(values) }] : [];
    });
  }

  /** Returns what was in force in the older version and is not in the newer, with the row that ended it, if any did. */
  endedValues(): EndedValues[] {
    return this.older.receivers().flatMap((id) => {
      const now = this.newer.state(this.rename(id));
      const gone = [...this.older.state(id).inForce.values()].filter(({ key }) => !now.inForce.has(key));
      return [...groupBy(gone, ({ key }) => now.ended.get(key)?.end?.row.calId)].map(([endedBy, own]) => ({
        receiver: this.newer.names(this.rename(id)).name,
        endedBy,
        values: digitsByKey(own),
      }));
    });
  }

  /** Returns what new or changed rows do besides giving values. */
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

  /** Describes one moved value. `row` is the older version's row, and a `corrects` line for it covers the move. */
  private makeMove(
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
      ...(!WORDS.includes(key) && old !== undefined && now !== undefined && { difference: digitsMinus(now, old) }),
      ...(now === undefined && twin && findWithdrawal(twin) && { withdrawn: true }),
      origins: row.interim ? [row.calId] : distinct(sources),
    };
  }

  /** Returns the step or move of a row that is no longer withdrawn. Its values show among those in force. */
  private listRevived(then: LedgerRow): MovedValue[] {
    const now = this.findNewer(then);
    if (!now || now.setAside) return [];
    return [
      ...Object.entries(listSteps(now)).map(([key, size]) => this.makeMove(then, key, key, undefined, size)),
      ...(now.move ? [this.makeMove(then, "laboratory", "laboratory", now.move.from, now.move.to)] : []),
    ];
  }

  private listRowMoves(then: LedgerRow): MovedValue[] {
    const now = this.findNewer(then);
    const live = now?.setAside ? undefined : now;
    const current = { ...getGivenValues(live), ...listSteps(live) };
    const figures = Object.entries({ ...getGivenValues(then), ...listSteps(then) })
      .filter(([key, old]) => !isSameValue(old, current[key]))
      .map(([key, old]) => this.makeMove(then, key, key, old, current[key]));
    // A move in an interim file also decides where every later row was measured. Other changes have their own check.
    const hasMoves = [...this.older.history(then.id), ...this.newer.history(this.rename(then.id))].some(
      ({ move }) => move,
    );
    const answer = (row: LedgerRow): string => (row.absolute ? "yes" : "no");
    const words: [key: string, old: string, now: string | undefined][] = [];
    // The same digits as another kind of delay are another value.
    if (live && findEvents(then, "gives").length > 0) words.push(["kind", describeNature(then), describeNature(live)]);
    if (live) words.push(["absolute", answer(then), answer(live)]);
    if (then.move || (live && hasMoves)) words.push(["laboratory", then.laboratory, live?.laboratory]);
    const reworded = words.filter(([, old, text]) => old !== text);
    return [...figures, ...reworded.map(([key, old, text]) => this.makeMove(then, key, key, old, text))];
  }

  /**
   * Returns values that come into force or leave it although their own rows are unchanged, because released rows now
   * apply in another order, or end or keep something else. `released` is the newer ledger without its new rows.
   */
  private listInForceMoves(id: string, released: Ledger): MovedValue[] {
    const { older } = this;
    const checkpoints = older.history(id).flatMap((row) => {
      const twin = released.history(this.rename(id)).find((each) => this.findOlder(each) === row);
      if (![row, twin].some((side) => side && findEvents(side, "ends", "keeps").length > 0)) return [];
      const now = twin ? released.stateAfter(twin) : older.stateBefore(row);
      return [{ row, was: older.stateAfter(row), now, isGone: !twin }];
    });
    const last = { row: undefined, was: older.state(id), now: released.state(this.rename(id)), isGone: false };
    const moves = new Map<string, MovedValue>();
    for (const { row, was, now, isGone } of [...checkpoints, last]) {
      for (const key of distinct([...was.inForce.keys(), ...now.inForce.keys()])) {
        const [old, current] = [was.inForce.get(key), now.inForce.get(key)];
        const source = current && (isGone ? current.row : this.findOlder(current.row));
        const isDropped = old && !(key in getGivenValues(this.findNewer(old.row)));
        const isAdded = source && !source.events.some((event) => event.key === key && event.action === "gives");
        if (moves.has(key) || source === old?.row || isDropped || isAdded || isSameValue(old?.digits, current?.digits))
          continue;
        const cause = row ?? (source?.setAside ? source : (old?.row ?? was.ended.get(key)?.end?.row));
        if (cause) moves.set(key, this.makeMove(cause, key, labelInForce(key), old?.digits, current?.digits));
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

/** Returns all the values that a laboratory enters from a row. */
function getGivenValues(row: LedgerRow | undefined): Record<string, string> {
  return row && !row.setAside ? digitsByKey(findEvents(row, "gives", "shifts")) : {};
}

function listSteps(row: LedgerRow | undefined): Record<string, string> {
  return Object.fromEntries(
    Object.entries(row ? sizesByCode(row) : {}).map(([code, size]) => [`step in ${code}`, size]),
  );
}

function isSameValue(a: string | undefined, b: string | undefined): boolean {
  return a === undefined || b === undefined ? a === b : Number(digitsMinus(a, b)) === 0;
}

export function labelInForce(code: string): string {
  return `${code} in force`;
}

export function listMovedValues(older: Results, newer: Results): MovedValue[] {
  return new LedgerComparison(older, newer).movedValues();
}
