import { formatList } from "../common/text.ts";
import { requireReceiver } from "../content/formats/network.ts";
import { SET_UP } from "../content/formats/shared-keys.ts";
import type { Absolute, Transfer } from "../content/formats/transfer.ts";
import { error } from "../diagnostics/diagnostic.ts";
import type { ComputedTransfer, Entry, FinalRow, TripContext } from "./model.ts";
import { derived, type Quantity, rounded, typed } from "./quantity.ts";
import { estimate, type Sample } from "./statistics.ts";

type Annex = Map<string, FinalRow>;

export function periodName({ from, to }: Transfer["periods"][number]): string {
  return `${from.digits}-${to.digits}`;
}

function findOrAddRow(name: string, annex: Annex, { network, trip }: TripContext): FinalRow {
  const row = annex.get(name) ?? {
    receiver: requireReceiver(network, name, undefined),
    reportedAs: name,
    kind: "INTDLY",
    relative: false,
    trip: trip.id,
    values: new Map(),
    absolutes: [],
    added: new Map(),
  };
  annex.set(name, row);
  return row;
}

function isWholeIntdly({ kind, relative }: FinalRow): boolean {
  return kind === "INTDLY" && !relative;
}

function addAbsolute(absolute: Absolute, transfer: Transfer, annex: Annex, work: TripContext): void {
  const { name, place, value } = absolute;
  const row = findOrAddRow(name, annex, work);
  const who = `${name} (absolute, ${work.trip.id})`;
  if (!isWholeIntdly(row)) {
    const message = `${name} has no plain INTDLY result in this trip for absolute values to stand beside.`;
    work.report(error("unlike-results", place, message, 'Check its "kind" and "relative".'));
  }
  for (const [code, number] of value.values) {
    if (row.values.has(code)) {
      const message = `${name} already has a value for ${code} in this trip.`;
      work.report(error("bad-transfer", number.place, message, "Keep it in one file only."));
    }
    const given = typed(`${code} of ${who}`, number);
    row.values.set(code, work.isFirst ? given : rounded(`final ${code} of ${who}`, given));
    row.added.set(code, { transfer, absolute: true });
  }
  for (const key of SET_UP) {
    const given = value[key] && typed(`${key} of ${who}`, value[key]);
    if (given && row[key] && !given.value.equals(row[key].value)) {
      const message = `${name} has another ${key} in ${row[key].place?.file}.`;
      work.report(error("bad-transfer", given.place, message, "One annex row has one set-up: make the two agree."));
    }
    row[key] ??= given;
  }
  row.date ??= value.date;
  row.absolutes.push(absolute);
}

function collectDifferences(transfer: Transfer, { signals }: TripContext): Map<string, Sample> {
  const samples = new Map<string, Sample>();
  for (const { name: code } of signals) {
    const label = `${transfer.between.join(" − ")} in ${code}`;
    const values = transfer.periods.flatMap((period) => {
      const number = period.values.get(code);
      return number ? [typed(`${label}, MJD ${periodName(period)}`, number)] : [];
    });
    if (values.length > 0) samples.set(code, { label, values });
  }
  return samples;
}

/**
 * Refuses a transfer that would supply a code which another leg measured, since the annex would then hide that result.
 */
function checkUnlisted(transfer: Transfer, annex: Annex, entries: readonly Entry[], work: TripContext): void {
  for (const { receiver, leg, intermediate } of entries) {
    const absolute = transfer.absolute?.find(({ name }) => name === receiver.name)?.value.values;
    const periods = transfer.between.includes(receiver.name) ? transfer.periods : [];
    const isSupplied = (code: string): boolean =>
      Boolean(absolute?.has(code)) || periods.some(({ values }) => values.has(code));
    const codes = [...intermediate.keys()].filter(
      (code) => isSupplied(code) && !annex.get(receiver.name)?.values.has(code),
    );
    if (codes.length === 0) continue;
    const message = `${receiver.name} has ${formatList(codes)} from the ${leg.leg} leg, but its annex row is from another leg.`;
    work.report(error("bad-transfer", transfer.places.between, message, `Give it "adopt: true" in ${leg.place.file}.`));
  }
}

function carryValues(transfer: Transfer, annex: Annex, work: TripContext): ComputedTransfer {
  const { between, places } = transfer;
  const [first, second] = [findOrAddRow(between[0], annex, work), findOrAddRow(between[1], annex, work)];
  const computed: ComputedTransfer = { transfer, samples: collectDifferences(transfer, work), sources: new Map() };
  if (!isWholeIntdly(first) || !isWholeIntdly(second)) {
    const message = "A transfer carries whole INTDLY values, and one of these receivers has another kind.";
    work.report(error("unlike-results", places.between, message, 'Check their "kind" and "relative".'));
  }
  for (const [code, sample] of computed.samples) {
    // A value that another transfer carried is no source, so the order of the files never matters.
    const own = (row: FinalRow): Quantity | undefined => {
      const [value, added] = [row.values.get(code), row.added.get(code)];
      // An absolute value is carried as typed, not as rounded for the annex.
      return added ? (added.absolute ? (value?.inputs[0] ?? value) : undefined) : value;
    };
    const [source, target] = own(first) ? [first, second] : [second, first];
    const [known, average] = [own(source), estimate(transfer.estimator, sample)];
    if (!known || !average || target.values.has(code)) {
      const who = known ? `Both ${between.join(" and ")} have` : `Neither ${between.join(" nor ")} has`;
      const hint = `Exactly one must have it, from a leg or under "absolute". Or remove ${code} from the periods.`;
      work.report(error("bad-transfer", places.between, `${who} a value for ${code} in this trip.`, hint), ...between);
      continue;
    }
    const offset = rounded(`transfer offset in ${code}`, average);
    const who = `${code} of ${target.receiver.name} (${transfer.transfer}, ${work.trip.id})`;
    const [sign, value] =
      source === first ? ["−", known.value.sub(offset.value)] : ["+", known.value.add(offset.value)];
    const exact = derived(`transferred ${who}`, `source ${sign} offset`, value, [known, offset]);
    target.values.set(code, rounded(`final ${who}`, exact));
    target.added.set(code, { transfer, absolute: false });
    computed.sources.set(code, source.receiver.name);
  }
  return computed;
}

/** Adds each transfer's absolute values to the annex, and carries them or a leg's values to the other receiver. */
export function applyTransfers(annex: Annex, entries: readonly Entry[], work: TripContext): ComputedTransfer[] {
  const { transfers } = work.trip;
  for (const transfer of transfers) checkUnlisted(transfer, annex, entries, work);
  for (const transfer of transfers)
    for (const each of transfer.absolute ?? []) addAbsolute(each, transfer, annex, work);
  return transfers.map((transfer) => carryValues(transfer, annex, work));
}
