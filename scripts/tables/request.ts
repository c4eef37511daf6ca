import { formatList } from "../common/text.ts";
import type { Leg } from "../content/formats/leg.ts";
import type { Computation, ComputedTransfer, ComputedTrip } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";
import type { History } from "./notes/corrected.ts";
import type { StatisticRow } from "./rows.ts";

/** What the narrative asks of a table. Each kind reads the parts that apply to it. */
export interface TableRequest {
  computation: Computation;
  history: History;
  trip: ComputedTrip;
  /** The signals to show: all, unless the narrative names some. */
  signals: Signal[];
  /** The names of those signals as a reader would say them, if the narrative names some. */
  selection?: string[];
  /** One list of legs for each ensemble named. */
  ensembles: Leg[][];
  transfer?: ComputedTransfer;
  statistics?: StatisticRow[];
  /** Signals whose total delay is added. */
  totals: Signal[];
  decimals?: number;
}

export function requireTransfer({ transfer }: TableRequest): ComputedTransfer {
  if (!transfer) throw new Error("This kind of table is made for a transfer.");
  return transfer;
}

/** Adds the chosen signals to a table's id, since tables of the same legs but of other signals are other tables. */
export function selectedId(id: string, selection: readonly string[] | undefined): string {
  return selection ? `${id}/${selection.join(",")}` : id;
}

/** Returns a phrase such as " in Galileo", for a caption. */
export function selectionWords({ selection }: TableRequest): string {
  return selection ? ` in ${formatList(selection)}` : "";
}
