import type { Leg } from "../content/formats/leg.ts";
import type { Computation, ComputedTransfer, ComputedTrip } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";
import type { StatisticRow } from "./rows.ts";

/** What the narrative asks of a table. Each kind reads the parts that apply to it. */
export interface TableRequest {
  computation: Computation;
  trip: ComputedTrip;
  /** One list of legs for each ensemble named. */
  ensembles: Leg[][];
  transfer?: ComputedTransfer;
  statistics?: StatisticRow[];
  /** Signals whose total delay is added. */
  totals: Signal[];
  decimals?: number;
}

export function needTransfer({ transfer }: TableRequest): ComputedTransfer {
  if (!transfer) throw new Error("This kind of table is made for a transfer.");
  return transfer;
}
