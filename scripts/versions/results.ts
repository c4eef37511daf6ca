import type { Memo } from "../content/formats/memo.ts";
import type { NameChange } from "../content/formats/network-changes.ts";
import { type Kind, SET_UP } from "../content/formats/shared-keys.ts";
import { currentVersion } from "../content/model.ts";
import { countDecimals } from "../content/numbers.ts";
import { fromDigits } from "../metrology/exact.ts";
import type { LastingChange, LedgerHeading, LedgerRow } from "../metrology/ledger.ts";
import {
  digitsByKey,
  findEvents,
  findWithdrawal,
  Ledger,
  listCodes,
  listKeys,
  sizesByCode,
} from "../metrology/ledger.ts";
import type { Computation, ComputedInterim } from "../metrology/model.ts";
import type { Values } from "../metrology/quantity.ts";
import { toValues } from "../metrology/quantity.ts";

// results.json is the ledger as a release stores it. This file writes it, and loads it again.

/** The newest format. A file carries the oldest that can hold its content. */
export const RESULTS_FORMAT = 3;

/** Delays are strings of digits, so that none is lost or added. */
interface ReceiverResult {
  /** The name that it keeps for life, once that is no longer its `name`. */
  id?: string;
  name: string;
  otherNames: string[];
  laboratory: string;
  leg?: string;
  /** For a code that a transfer gave, that transfer. */
  transfers?: Record<string, string>;
  date?: string;
  kind: Kind;
  relative: boolean;
  values: Record<string, string>;
  REFDLY?: string;
  CABDLY?: string;
  /** After an interim file, the Cal_Id of each value, since those that it did not give keep theirs. */
  calIds?: Record<string, string>;
  /** The earlier values that the keys of these names end or keep. */
  ends?: string[];
  keeps?: string[];
  /** The receiver's own step in each code, which `values` include. */
  step?: Record<string, string>;
  move?: { from: string; to: string };
  absolute?: true;
}

interface InterimResults {
  id: string;
  date?: string;
  why: string;
  /** The step in each code, if the file is a re-base. */
  steps?: Record<string, string>;
  /** Each receiver, with all the values that it has in force afterwards. */
  receivers: ReceiverResult[];
  /** Withdrawn rows stand here, so that no reader takes them for values in force. */
  withdrawn?: { reason: string; receivers: ReceiverResult[] };
}

interface TripResults {
  id: string;
  receivers: ReceiverResult[];
  /** The results of receivers whose annex row is from another leg. */
  otherVisits?: ReceiverResult[];
  /** The interim files that follow the trip, in order. */
  interims?: InterimResults[];
}

export interface Results {
  format: number;
  id: string;
  version: string;
  units: "ns";
  trips: TripResults[];
  nameChanges?: NameChange[];
}

function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}

/** Returns those of `step`, `move` and `absolute` that a row has. */
export function getInterimKeys(row: LedgerRow): Pick<ReceiverResult, "step" | "move" | "absolute"> {
  const { move, absolute } = row;
  return {
    ...(findEvents(row, "shifts").length > 0 && { step: sizesByCode(row) }),
    ...(move && { move }),
    ...(absolute && { absolute }),
  };
}

function storeRow(row: LedgerRow, { ledger, signals }: Computation): ReceiverResult {
  const { id, name, otherNames, laboratory, leg, transfers, date, kind, relative, interim, setAside } = row;
  const shown = interim && !setAside ? [...ledger.stateAfter(row).inForce.values()] : findEvents(row, "gives");
  const keys = [...signals.map((signal) => signal.name), ...SET_UP];
  const events = shown.toSorted((a, b) => keys.indexOf(a.key) - keys.indexOf(b.key));
  const { REFDLY, CABDLY, ...values } = digitsByKey(events);
  const ends = unlessEmpty(findEvents(row, "ends").map(({ key }) => key));
  const keeps = unlessEmpty(findEvents(row, "keeps").map(({ key }) => key));
  return {
    ...(id !== name && { id }),
    ...{
      name,
      otherNames,
      laboratory,
      ...(!interim && { leg, transfers }),
      date,
      kind,
      relative,
      values,
      REFDLY,
      CABDLY,
    },
    ...(interim && { calIds: Object.fromEntries(events.map((event) => [event.key, event.row.calId])) }),
    ...(ends && { ends }),
    ...(keeps && { keeps }),
    ...getInterimKeys(row),
  };
}

function chooseFormat({ rows, nameChanges }: Ledger): number {
  if (rows.some((row) => Object.keys(getInterimKeys(row)).length > 0)) return 3;
  // In format 1, the values in force are simply those of each receiver's last row.
  const isUnusual = (row: LedgerRow): boolean =>
    Boolean(findWithdrawal(row)) || listCodes(row, "ends").length + listKeys(row, "keeps").length > 0;
  return nameChanges.length > 0 || rows.some(isUnusual) ? 2 : 1;
}

export function makeResults(memo: Memo, computation: Computation): Results {
  const { trips, ledger } = computation;
  const store = (rows: Iterable<{ ledgerRow: LedgerRow }>): ReceiverResult[] =>
    [...rows].map(({ ledgerRow }) => storeRow(ledgerRow, computation));
  const storeInterim = ({
    interim: { interim: id, date, why, rebase, withdrawn },
    rows,
  }: ComputedInterim): InterimResults => ({
    ...{ id, date, why },
    steps: rebase && !withdrawn ? digitsByKey(ledger.steps.filter(({ row }) => row === rows[0]?.ledgerRow)) : undefined,
    receivers: withdrawn ? [] : store(rows),
    ...(withdrawn && { withdrawn: { reason: withdrawn, receivers: store(rows) } }),
  });
  return {
    format: chooseFormat(ledger),
    id: memo.id,
    version: currentVersion(memo).version,
    units: "ns",
    trips: trips.map(({ trip, annex, otherVisits, interims }) => ({
      id: trip.id,
      receivers: store(annex.values()),
      ...(otherVisits.length > 0 && { otherVisits: store(otherVisits) }),
      interims: unlessEmpty(interims.map(storeInterim)),
    })),
    ...(ledger.nameChanges.length > 0 && { nameChanges: [...ledger.nameChanges] }),
  };
}

function loadValues(digits: [key: string, digits: string | undefined][]): Values {
  return toValues(
    digits.map(([label, text]) => [
      label,
      text === undefined ? undefined : { value: fromDigits(text), label, inputs: [], decimals: countDecimals(text) },
    ]),
  );
}

interface LoadOptions {
  /** Leaves out the rows for which it is false, as if they had never been typed. */
  include?(row: LedgerHeading): boolean;
  /** results.json does not say which receiver was a leg's reference. */
  isReference?(row: LedgerHeading): boolean;
  /** Nor does it have the changes of network.yaml. */
  networkChanges?: readonly LastingChange[];
}

/**
 * Returns the ledger of a stored version, of any format.
 * Its values have their printed digits, and no steps that explain them.
 */
export function loadLedger({ trips, nameChanges = [] }: Results, options: LoadOptions = {}): Ledger {
  const { include, isReference, networkChanges } = options;
  const ledger = new Ledger(nameChanges, networkChanges);
  for (const { id: trip, receivers, otherVisits = [], interims = [] } of trips) {
    const add = (stored: ReceiverResult, more: Partial<LedgerHeading>, steps = {}): void => {
      const { id, values, REFDLY, CABDLY, calIds, ends, keeps, step = {}, ...rest } = stored;
      const heading = { ...rest, id: id ?? stored.name, trip, calId: trip, ...more };
      if (include && !include(heading)) return;
      const own = Object.entries({ ...values, REFDLY, CABDLY }).filter(
        ([key]) => !calIds || calIds[key] === heading.calId,
      );
      const given = {
        values: loadValues(own),
        absolute: rest.absolute && Object.keys(values),
        ends,
        keeps,
        shifts: loadValues(Object.entries(step)),
        steps: loadValues(Object.entries(steps)),
      };
      ledger.add({ ...heading, isReference: isReference?.(heading) }, given);
    };
    for (const row of otherVisits)
      add(row, { setAside: { annexLeg: receivers.find(({ name }) => name === row.name)?.leg ?? "" } });
    for (const row of receivers) add(row, {});
    for (const { id: calId, why, steps, receivers: rows, withdrawn } of interims) {
      const interim = { why, isRebase: Boolean(steps) };
      for (const row of rows) add(row, { calId, interim }, steps);
      for (const row of withdrawn?.receivers ?? [])
        add(row, { calId, interim, setAside: { withdrawn: withdrawn?.reason ?? "" } });
    }
  }
  return ledger;
}

/**
 * A set-up delay has the same key as its Cal_Id, which may be all digits too.
 * So the Cal_Ids are matched, and left alone.
 */
const DELAYS = /^ *"(calIds|values|steps?)": \{\r?$[\s\S]*?^ *\}|^ *"(REFDLY|CABDLY)": .*$/gm;

function replaceDelays(json: string, delay: RegExp, replacement: string): string {
  return json.replace(DELAYS, (lines, key) => (key === "calIds" ? lines : lines.replace(delay, replacement)));
}

/** Writes the delays as JSON numbers with their printed digits, which JSON.stringify would trim. */
export function renderResults(results: Results): string {
  return `${replaceDelays(JSON.stringify(results, null, 2), /: "(-?[\d.]+)"/g, ": $1")}\n`;
}

/** Puts quotes around the delays in results.json, so that JSON.parse keeps their digits. */
export function quoteDelays(json: string): string {
  return replaceDelays(json, /: (-?[\d.]+)/g, ': "$1"');
}
