import { distinct } from "../diagnostics/words.ts";
import { membersWith } from "../metrology/ensemble.ts";
import type { Ensemble } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";
import { countCell } from "./cells.ts";
import type { Cell, Column } from "./model.ts";
import { CONVENTIONS } from "./model.ts";

/** How many members it has: in all, or with a change in one signal. */
export function sizeCell(ensemble: Ensemble, signal?: string): Cell {
  const members = signal ? membersWith(ensemble, signal) : ensemble.members;
  const label = `members of ${ensemble.name} in ${ensemble.trip}${signal ? ` with a change in ${signal}` : ""}`;
  return countCell(
    label,
    members.map(({ receiver }) => receiver.name),
  );
}

export function restOnDifferentCounts(ensemble: Ensemble, signals: readonly Signal[]): boolean {
  return distinct(signals.map(({ name }) => membersWith(ensemble, name).length)).length > 1;
}

/** For a table with one ensemble a row. A signal that rests on fewer than a row's members gets an n of its own. */
export function ownCounts(rows: readonly { ensemble: Ensemble; shown: readonly string[] }[]) {
  const partial = rows.flatMap(({ ensemble, shown }) =>
    shown.filter((name) => membersWith(ensemble, name).length < ensemble.members.length),
  );
  return {
    columns: ({ name }: Signal, group: string): Column[] =>
      partial.includes(name) ? [{ key: `n(${name})`, label: group === name ? "n" : `n(${name})`, group }] : [],
    cells: (ensemble: Ensemble, shown: readonly string[]): Record<string, Cell> =>
      Object.fromEntries(
        shown.filter((name) => partial.includes(name)).map((name) => [`n(${name})`, sizeCell(ensemble, name)]),
      ),
    legend: partial.length > 0 ? [CONVENTIONS.ownCount] : [],
  };
}
