// Makes the table or figure that a {{table …}} or {{figure …}} asks for.
import { distinct } from "../common/lists.ts";
import { choose } from "../content/yaml/shapes.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { annexTable } from "../tables/annex.ts";
import { changesTable } from "../tables/changes.ts";
import { type Chart, changesChart, DRIFT_ID, driftChart } from "../tables/charts.ts";
import { ensemblesTable } from "../tables/ensembles.ts";
import { finalsTable } from "../tables/finals.ts";
import { IN_FORCE_ID, inForceTable } from "../tables/in-force.ts";
import { interimTable } from "../tables/interim.ts";
import type { Table } from "../tables/model.ts";
import type { History } from "../tables/notes/corrected.ts";
import type { TableRequest } from "../tables/request.ts";
import { legNames, makeTableId, STATISTIC_LABELS, type StatisticRow } from "../tables/rows.ts";
import { statisticsTable } from "../tables/statistics.ts";
import { periodsTable, transferTable } from "../tables/transfer.ts";
import { variantsTable } from "../tables/variants.ts";
import {
  allowOnly,
  chooseWord,
  failMisuse,
  type Query,
  requireQueryTransfer,
  resolveEnsembles,
  resolveLegs,
  resolveSignals,
  resolveTrip,
  type Selection,
} from "./query.ts";

interface TableKind {
  make(request: TableRequest): Table;
  about: "legs" | "ensembles" | "transfer" | "trip" | "record";
  takes: ("of" | "with" | "decimals")[];
  /** Whether the table can be asked for by code or constellation. */
  bySignal?: boolean;
}

const TABLE_KINDS = {
  changes: { make: changesTable, bySignal: true, about: "legs", takes: ["of", "with", "decimals"] },
  statistics: { make: statisticsTable, bySignal: true, about: "legs", takes: ["of", "with", "decimals"] },
  finals: { make: finalsTable, about: "legs", takes: ["of"] },
  ensembles: { make: ensemblesTable, bySignal: true, about: "ensembles", takes: ["of", "decimals"] },
  periods: { make: periodsTable, bySignal: true, about: "transfer", takes: ["of", "with", "decimals"] },
  transfer: { make: transferTable, about: "transfer", takes: ["of"] },
  annex: { make: annexTable, about: "trip", takes: ["with"] },
  interim: { make: interimTable, about: "trip", takes: [] },
  "in-force": { make: inForceTable, about: "record", takes: [] },
  variants: { make: variantsTable, bySignal: true, about: "trip", takes: ["decimals"] },
} satisfies Record<string, TableKind>;

export type TableName = keyof typeof TABLE_KINDS;

const FIGURE_KINDS = ["changes", "drift"];

/** The words that name a computed table or figure, and so cannot be the label of an author's own. */
export const COMPUTED_KINDS = { table: Object.keys(TABLE_KINDS), figure: FIGURE_KINDS };

/** A subject says which table or figure is meant. Those of one `family` differ in their legs or transfer. */
export interface Subject {
  family: string;
  names: string[];
  /** Set if the table shows only some signals. */
  selection?: Selection;
}

function resolveTableKind(query: Query): { name: TableName } & TableKind {
  const name = chooseWord(query, 1, Object.keys(TABLE_KINDS) as TableName[], "a kind of table");
  return { name, ...TABLE_KINDS[name] };
}

/** Returns the table or figure that is meant by a query whose first word is "table" or "figure". */
export function resolveSubject(query: Query): Subject {
  if (query.words[0]?.toLowerCase() === "figure") {
    const isDrift = chooseWord(query, 1, FIGURE_KINDS, "a kind of figure") === "drift";
    allowOnly(query, 2, ...(isDrift ? [] : (["in"] as const)));
    return { family: isDrift ? DRIFT_ID : makeTableId(resolveTrip(query), "figure"), names: [] };
  }
  const { name, about, takes, bySignal } = resolveTableKind(query);
  if (about === "record") {
    allowOnly(query, 2);
    return { family: IN_FORCE_ID, names: [] };
  }
  allowOnly(query, bySignal ? query.words.length : 2, "in", ...takes);
  if (about === "legs" && resolveEnsembles(query).length > 1)
    failMisuse("This table shows one ensemble.", "Join its legs with +, or place one table for each.", query);
  const names =
    about === "legs"
      ? legNames(resolveLegs(query))
      : about === "transfer"
        ? [requireQueryTransfer(query).transfer.transfer]
        : [];
  const selection = resolveSignals(query, 2);
  return { family: makeTableId(resolveTrip(query), name), names, selection: selection.names && selection };
}

export function makeRequestedTable(query: Query, history: History): Table {
  const { computation, decimals, place } = query;
  const { name, make, about } = resolveTableKind(query);
  const trip = (about === "record" && computation.trips.at(-1)) || resolveTrip(query);
  if (!trip.before && ["changes", "statistics", "ensembles", "variants"].includes(name)) {
    failMisuse(`${trip.trip.id} is the first trip, so it has no changes.`, "Name a later trip.", query);
  }
  const { signals, names: selection } = resolveSignals(query, 2);
  const request: TableRequest = { computation, history, trip, signals, selection, decimals, ensembles: [], totals: [] };
  if (about === "transfer") request.transfer = requireQueryTransfer(query);
  else if (about !== "record")
    request.ensembles =
      about === "ensembles" && query.of.length === 0 ? trip.trip.legs.map((leg) => [leg]) : resolveEnsembles(query);
  if (name === "annex") {
    const totals = new Map(
      computation.signals
        .filter(({ role }) => role !== "difference")
        .map((signal) => [`TOTDLY(${signal.name})`, signal]),
    );
    const chosen = query.with?.map((word) => choose(word, [...totals.keys()], "a total delay", place));
    request.totals = distinct(chosen ?? []).flatMap((name) => totals.get(name) ?? []);
  } else {
    const rows = (Object.keys(STATISTIC_LABELS) as StatisticRow[]).filter(
      (row) => about !== "transfer" || row !== "mean-all",
    );
    request.statistics = query.with && distinct(query.with.map((word) => choose(word, rows, "a statistic", place)));
  }
  const table = make(request);
  // A table of all signals may show only its counts, but one whose signals were named must show a figure.
  return table.columns.some(({ key }) => !selection || key !== "count")
    ? table
    : fail("no-value", "The data give this table no column.", "Remove it.", place);
}

export function makeRequestedChart(query: Query): Chart {
  const isDrift = resolveSubject(query).family === DRIFT_ID;
  const chart = isDrift ? driftChart(query.computation) : changesChart(query.computation, resolveTrip(query));
  return chart ?? fail("no-value", "The data give this figure nothing to show.", "Remove it.", query.place);
}
