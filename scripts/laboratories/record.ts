import { distinct, groupBy } from "../common/lists.ts";
import { endSentence, equalsIgnoringCase } from "../common/text.ts";
import { getDateSpan } from "../content/dates.ts";
import type { Network } from "../content/formats/network.ts";
import type { NameChange } from "../content/formats/network-changes.ts";
import type { Kind } from "../content/formats/shared-keys.ts";
import { describeNature, isSetUp, SET_UP } from "../content/formats/shared-keys.ts";
import { compareTrips, parseTripYear } from "../content/names.ts";
import type { HistoryEntry } from "../document/model.ts";
import { listBlocks } from "../document/model.ts";
import { digitsMinus } from "../metrology/exact.ts";
import type { LedgerEvent, LedgerHeading, LedgerRow, ReceiverState } from "../metrology/ledger.ts";
import {
  digitsByKey,
  findEvents,
  isOtherVisit,
  type Ledger,
  listCodes,
  listRowsInForce,
  recallLastValues,
} from "../metrology/ledger.ts";
import { typeset } from "../tables/cells.ts";
import { wordsOf } from "../tables/model.ts";
import { listCorrectedValues } from "../tables/notes/corrected.ts";
import { describeEvents } from "../tables/notes/events.ts";
import { findRecordEnd, listMissedTrips, listRebases, noteState } from "../tables/notes/in-force.ts";
import type { RowFacts } from "../versions/facts.ts";
import { getInterimKeys, loadLedger } from "../versions/results.ts";
import type { Snapshot } from "../versions/snapshot.ts";

// One version's ledger as laboratories are shown it. It is read from a snapshot, so a frozen release serves as well as
// a build.

/** A receiver's values after one trip or interim calibration. Delays are strings of digits, in ns. */
export interface Calibration {
  calId: string;
  /** Set for an interim calibration: the trip that it follows. */
  after?: string;
  leg?: string;
  date?: string;
  laboratory: string;
  kind: Kind;
  /** If true, the values are offsets from those entered in the receiver, and are not delays. */
  relative: boolean;
  values: Record<string, string>;
  REFDLY?: string;
  CABDLY?: string;
  /** The Cal_Id of each of those values. A value that a calibration keeps has that of the one that gave it. */
  calIds: Record<string, string>;
  /** Each value minus the one in force before, where the two can be compared. */
  changes: Record<string, string>;
  /** The codes whose earlier values end here, with no new one in their place. */
  ended?: string[];
  /** The receiver's own steps here, by code. `values` include them, and keep their Cal_Ids. */
  step?: Record<string, string>;
  /** The laboratories between which it moves here. */
  move?: { from: string; to: string };
  /** Set for an interim calibration that is absolute. */
  absolute?: true;
  /** Set where these values were never in force. The notes say why. */
  setAside?: "withdrawn" | "other visit";
  notes: string[];
}

export interface ReceiverRecord {
  /** The name that it keeps for life. That is `name` too, unless the name has passed to another receiver. */
  id: string;
  name: string;
  otherNames: string[];
  laboratory: string;
  /** Missing for a receiver that was never calibrated, or whose values have all ended. */
  inForce?: Calibration;
  /** Its calibrations in the order in which they apply, including those that were never in force. */
  history: Calibration[];
  /** The re-bases of its codes since its values were given. They leave its values in force as they are. */
  rebases: { calId: string; steps: Record<string, string> }[];
  /** Later trips that measured other receivers of its laboratory, and not this one. */
  passedOver: string[];
  /** What to know beside its values in force. */
  remarks: string[];
}

/** A value that one version released and a later one corrected, with a sentence that says so. */
export interface Correction {
  code: string;
  old: string;
  text: string;
}

export class DelayRecord {
  readonly ledger: Ledger;
  /** The Cal_Ids of all trips and interim calibrations. */
  readonly calIds: string[];
  /** The constellation of each code, in the order of the tables. */
  readonly constellations: ReadonlyMap<string, string>;
  readonly receivers: ReceiverRecord[];
  readonly end: { date?: string; text: string };
  private readonly rowFacts: Map<string, RowFacts>;
  private readonly versions: HistoryEntry[];
  private readonly typedTexts: Map<string, string>;
  private readonly calibrations = new Map<LedgerRow, Calibration>();

  /** Given the current `network`, the record also lists the receivers that were never calibrated. */
  constructor({ memorandum, results, inputs, facts }: Snapshot, network?: Network) {
    this.typedTexts = new Map(
      inputs
        .filter(({ key }) => ["note", "unrelated", "reference", "previous.from"].includes(key))
        .map(({ trip, study, receiver, key, value }) => [JSON.stringify([trip, study, receiver, key]), value]),
    );
    const isReference = ({ trip, leg, name }: LedgerHeading): boolean =>
      this.findText(trip, leg, undefined, "reference") === name;
    this.ledger = loadLedger(results, { isReference, networkChanges: facts.networkChanges });
    this.versions = listBlocks(memorandum, "history")[0]?.entries ?? [];
    this.calIds = distinct(this.ledger.rows.map(({ calId }) => calId));
    this.end = findRecordEnd(this.ledger);
    this.constellations = new Map(Object.entries(facts.constellations));
    this.rowFacts = new Map(facts.rows.map((row) => [JSON.stringify([row.calId, row.id]), row]));
    const receivers =
      network?.receivers.map(({ id, name, otherNames, laboratory }) => ({
        ...this.describe(id),
        name,
        otherNames,
        laboratory: laboratory.name,
      })) ?? this.ledger.receivers().map((id) => this.describe(id));
    this.receivers = [...groupBy(receivers, ({ laboratory }) => laboratory).values()].flat();
  }

  /** Returns the receiver that a name means now, or meant at this time. */
  findReceiver(typed: string, time = Infinity): ReceiverRecord | undefined {
    const isTyped = (name: string): boolean => equalsIgnoringCase(name, typed.trim());
    const later = this.ledger.nameChanges.find((change) => isTyped(change.name) && time < this.findHandover(change));
    return this.receivers.find(({ id, name, otherNames }) =>
      later?.formerId ? id === later.formerId : [name, ...otherNames].some(isTyped),
    );
  }

  /** Returns a receiver's record as it stood just before this position in the ledger. */
  rewind(receiver: ReceiverRecord, before: number): ReceiverRecord {
    const then = this.describe(receiver.id, before);
    return {
      ...then,
      name: receiver.name,
      otherNames: receiver.otherNames,
      laboratory: then.laboratory || receiver.laboratory,
    };
  }

  /** Returns the author's own notes on a row. */
  authorsNotes(row: LedgerRow): string[] {
    const files = distinct([row.interim ? row.calId : row.leg, ...Object.values(row.transfers ?? {})]);
    return files.flatMap((file) => this.findText(row.trip, file, row.name, "note") ?? []);
  }

  /** Returns the values of a row that were released otherwise, as the version history lists them. */
  listCorrections(row: LedgerRow): Correction[] {
    return listCorrectedValues(this.versions, row).map(({ code, old, version, reason }) => ({
      code,
      old,
      text: `Its ${code} was released as ${typeset(old)} ns, and corrected in ${version}. ${endSentence(reason)}`,
    }));
  }

  /** Returns what the version knows of a row beside its values. A result that the annex passes over has no more. */
  findFacts(row: LedgerRow): RowFacts | undefined {
    return isOtherVisit(row) ? undefined : this.rowFacts.get(JSON.stringify([row.calId, row.id]));
  }

  /** Returns the codes in which any of these has a value, in the order of the tables. */
  listCodes(all: readonly Pick<Calibration, "values">[]): string[] {
    return [...this.constellations.keys()].filter((code) => all.some(({ values }) => code in values));
  }

  /** Returns the codes, and then the set-up delays, in which any of these calibrations has a value. */
  listKeys(all: readonly Calibration[]): string[] {
    return [...this.listCodes(all), ...SET_UP.filter((key) => all.some((each) => each[key]))];
  }

  calibration(row: LedgerRow): Calibration {
    const known = this.calibrations.get(row);
    if (known) return known;
    const { calId, interim, trip, leg, date, laboratory, kind, relative, setAside } = row;
    const given = findEvents(row, "gives");
    const ended = listCodes(row, "ends", "lapses").filter((code) => !given.some(({ key }) => key === code));
    const calibration: Calibration = {
      ...{ calId, after: interim && trip, leg, date, laboratory, kind, relative },
      ...this.spread(setAside ? given : this.ledger.stateAfter(row).inForce.values()),
      changes: this.listChanges(row),
      ...(ended.length > 0 && { ended }),
      ...getInterimKeys(row),
      ...(setAside && { setAside: isOtherVisit(row) ? "other visit" : "withdrawn" }),
      notes: isOtherVisit(row)
        ? [...describeEvents(this.ledger, row), ...this.authorsNotes(row)]
        : [
            ...(this.findFacts(row)?.notes ?? []),
            ...describeEvents(this.ledger, row),
            ...this.listCorrections(row).map(({ text }) => text),
          ],
    };
    this.calibrations.set(row, calibration);
    return calibration;
  }

  /** Returns a row's calibration, with the steps that its values had taken before this position in the ledger. */
  steppedCalibration(row: LedgerRow, before: number): Calibration {
    const cited = this.calibration(row);
    const shifts = this.listLaterShifts(row).filter((shift) => shift.row.order < before);
    return shifts.length > 0 ? { ...cited, values: { ...cited.values, ...digitsByKey(shifts) } } : cited;
  }

  /** Returns the receiver's own steps that came after a row, in the values that it left in force. */
  listLaterShifts(row: LedgerRow): LedgerEvent[] {
    const { calIds } = this.calibration(row);
    return this.ledger
      .history(row.id)
      .filter(({ order, setAside }) => order > row.order && !setAside)
      .flatMap((later) => findEvents(later, "shifts"))
      .filter(({ key, row: later }) => this.ledger.stateBefore(later).inForce.get(key)?.row.calId === calIds[key]);
  }

  /**
   * A name passes on the day on which that trip or a later one measured its new holder, or else when the trip's year
   * begins.
   */
  private findHandover({ id, from }: NameChange): number {
    const first = this.ledger.history(id).find(({ trip, date }) => date && compareTrips(trip, from) >= 0);
    return getDateSpan(first?.date ?? String(parseTripYear(from)))[0];
  }

  private describe(id: string, before = this.ledger.rows.length): ReceiverRecord {
    const { ledger } = this;
    const state = ledger.state(id, before);
    const rows = ledger.history(id).filter(({ order }) => order < before);
    return {
      id,
      ...ledger.names(id),
      laboratory: ledger.findLaboratory(id, before) ?? "",
      inForce: this.valuesInForce(state),
      history: rows.map((row) => this.calibration(row)),
      rebases: listRebases(state),
      passedOver: listMissedTrips(ledger, state, before),
      remarks: noteState(ledger, id, state, before).map(wordsOf),
    };
  }

  /**
   * Returns the values in force, under the latest row that gave one of them: a row that only ends values is no
   * calibration.
   */
  private valuesInForce(state: ReceiverState): Calibration | undefined {
    const { inForce } = state;
    const [latest] = distinct([...inForce.values()].map(({ row }) => row)).sort((a, b) => b.order - a.order);
    if (!latest) return undefined;
    const { changes, notes, step: _step, move: _move, ...calibration } = this.calibration(latest);
    // The remarks say what has ended, and each value's Cal_Id what was kept.
    const events = describeEvents(this.ledger, latest);
    const others = notes.filter((note) => !events.includes(note));
    return {
      ...calibration,
      ...this.spread(inForce.values()),
      changes: Object.fromEntries(Object.entries(changes).filter(([key]) => inForce.has(key))),
      notes: [...others, ...listRowsInForce(state).flatMap((row) => (row === latest ? [] : this.authorsNotes(row)))],
    };
  }

  private spread(events: Iterable<LedgerEvent>): Pick<Calibration, "values" | "REFDLY" | "CABDLY" | "calIds"> {
    const keys = [...this.constellations.keys(), ...SET_UP];
    const sorted = [...events].sort((a, b) => keys.indexOf(a.key) - keys.indexOf(b.key));
    const { REFDLY, CABDLY, ...values } = digitsByKey(sorted);
    return { values, REFDLY, CABDLY, calIds: Object.fromEntries(sorted.map(({ key, row }) => [key, row.calId])) };
  }

  private listChanges(row: LedgerRow): Record<string, string> {
    const before = this.ledger.stateBefore(row);
    const isBack =
      before.inForce.size === 0 && this.findText(row.trip, row.leg, row.name, "previous.from") === row.name;
    const { row: last, inForce } = isBack ? recallLastValues(before) : before;
    const isUnrelated = this.findText(row.trip, row.leg, row.name, "unrelated");
    if (!last || row.setAside || isUnrelated || describeNature(last) !== describeNature(row)) return {};
    // A leg that ends a value still compares with it. An interim file ends one because the hardware is other.
    const ended = row.interim ? findEvents(row, "ends").map(({ key }) => key) : [];
    return Object.fromEntries(
      (row.relative ? findEvents(row, "shifts") : findEvents(row, "gives", "shifts")).flatMap(({ key, digits }) => {
        const earlier = inForce.get(key);
        return earlier && !ended.includes(key) ? [[key, digitsMinus(digits, earlier.digits)]] : [];
      }),
    );
  }

  private findText(
    trip: string,
    file: string | undefined,
    receiver: string | undefined,
    key: string,
  ): string | undefined {
    return this.typedTexts.get(JSON.stringify([trip, file, receiver, key]));
  }
}

/** Returns a calibration's values by code, followed by its REFDLY and CABDLY. */
export function listDelays({
  values,
  REFDLY,
  CABDLY,
}: Pick<Calibration, "values" | "REFDLY" | "CABDLY">): Record<string, string> {
  return { ...values, ...(REFDLY && { REFDLY }), ...(CABDLY && { CABDLY }) };
}

/** Returns the calibrations that gave these values in force, latest first. By default, those of all its codes. */
export function listSources(
  { history, inForce }: ReceiverRecord,
  keys = Object.keys(inForce?.values ?? {}),
): Calibration[] {
  const sources = history.filter(
    ({ calId, setAside }) => !setAside && keys.some((key) => inForce?.calIds[key] === calId),
  );
  return sources.length > 0 ? sources.reverse() : inForce ? [inForce] : [];
}

/** Returns the Cal_Ids and the dates of its codes' values in force, as a table's cells. */
export function describeSources(receiver: ReceiverRecord): { calId: string; date: string } {
  const sources = listSources(receiver);
  const dates = sources.some(({ date }) => date) ? sources.map(({ date }) => date ?? "undated") : [];
  return { calId: sources.map(({ calId }) => calId).join(", "), date: dates.join(", ") };
}

/**
 * Tells whether a note is about a code's value.
 * A note that names only a set-up delay is taken to be about every code.
 */
export function questionsCode(note: string, code: string, allCodes: readonly string[]): boolean {
  const words = note.split(/[^A-Za-z\d]+/);
  return words.includes(code) || (words.some(isSetUp) && !allCodes.some((each) => words.includes(each)));
}
