import { error } from "../diagnostics/diagnostic.ts";
import type { ComputedLeg, FinalRow, TripContext } from "./model.ts";
import { derived, difference, type Quantity } from "./quantity.ts";
import { computeSignal, type Signal } from "./signals.ts";

function isAdopted(row: FinalRow | undefined): boolean {
  return Boolean(row?.entry?.result?.value.adopt);
}

/** Returns the row that holds for each receiver: that of its earliest leg, or of the leg that adopts it. */
export function chooseAnnexRows(legs: readonly ComputedLeg[]): FinalRow[] {
  const chosen = new Map<string, FinalRow>();
  for (const row of legs.toSorted((a, b) => a.leg.phase - b.leg.phase).flatMap((leg) => leg.finals)) {
    if (!chosen.has(row.receiver.name) || isAdopted(row)) chosen.set(row.receiver.name, row);
  }
  return [...chosen.values()];
}

/** Returns the annex as the legs give it. Its rows are copies, since transfers then add to them. */
export function startAnnex(legs: readonly ComputedLeg[], work: TripContext): Map<string, FinalRow> {
  const adopting = legs.flatMap((leg) => leg.finals).filter(isAdopted);
  for (const row of adopting) {
    const earliest = adopting.find(({ receiver }) => receiver === row.receiver);
    if (earliest === row) continue;
    const message = `${row.receiver.name} is already adopted from ${earliest?.entry?.leg.leg}.`;
    work.report(
      error("adopted-twice", row.entry?.result?.value.places.adopt, message, 'Keep "adopt" in one leg only.'),
    );
  }
  const copies = chooseAnnexRows(legs).map(
    (row): FinalRow => ({ ...row, values: new Map(row.values), absolutes: [], added: new Map() }),
  );
  return new Map(copies.map((row) => [row.receiver.name, row]));
}

/** Returns a row's total delay, INTDLY + CABDLY − REFDLY, or nothing if it lacks a term. */
export function totalDelay(row: FinalRow, signal: Signal): Quantity | undefined {
  const { kind, REFDLY, CABDLY } = row;
  const who = `${row.receiver.name} (${row.trip})`;
  const label = `TOTDLY(${signal.name}) of ${who}`;
  const delay = computeSignal(signal, row.values, `final ${signal.name} of ${who}`);
  if (!delay || kind === "TOTDLY") return delay;
  if (!REFDLY) return undefined;
  if (kind === "SYSDLY") return difference(label, "SYSDLY − REFDLY", delay, REFDLY);
  const value = CABDLY && delay.value.add(CABDLY.value).sub(REFDLY.value);
  return CABDLY && value && derived(label, "INTDLY + CABDLY − REFDLY", value, [delay, CABDLY, REFDLY]);
}
