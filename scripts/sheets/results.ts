import type { Network } from "../content/formats/network.ts";
import type { Kind } from "../content/formats/vocabulary.ts";
import { SET_UP } from "../content/formats/vocabulary.ts";
import { type Diagnostic, error, hasErrors, type Place } from "../diagnostics/diagnostic.ts";
import { readBody } from "./body/body.ts";
import { Footnotes } from "./body/footnotes.ts";
import type { Line } from "./body/lines.ts";
import { type Draft, readRows } from "./body/rows.ts";
import type { SheetOptions } from "./grid.ts";
import { natureKey } from "./header/header.ts";
import type { Table } from "./header/table.ts";
import type { Naming } from "./names.ts";
import { Claims } from "./words/claims.ts";
import { foreignCodes } from "./words/constellations.ts";
import { type Context, readRowWords } from "./words/row-words.ts";
import { readTableWords } from "./words/table-words.ts";

/** One row of a table of results. */
export interface SheetResult extends Naming {
  place: Place;
  date?: string;
  /** Neither this nor `relative` is set where the table says nothing on it. */
  kind?: Kind;
  relative?: boolean;
  /** Set where only the headings speak, and say INTDLY. A table may put that over rows of any kind. */
  isHeadedIntdly?: true;
  entered?: string[];
  /** Digits by code, then REFDLY and CABDLY. */
  values: Map<string, string>;
  note?: string;
}

export interface Setting extends SheetOptions {
  codes: string[];
  /** Of each code. */
  constellations?: ReadonlyMap<string, string>;
  network: Network;
  tripYear: number;
  /** Its id, for hints. */
  trip?: string;
}

/** Whether `later` carries on the row `earlier` in the next band of a wide table. */
function continues(earlier: Draft, later: Draft): boolean {
  const agree = <T>(a: T | undefined, b: T | undefined): boolean => a === undefined || b === undefined || a === b;
  const natures = [earlier, later].map(({ columns }) => columns[0] && natureKey(columns[0]));
  return (
    earlier.block !== later.block &&
    [...later.values.keys()].every((key) => !earlier.values.has(key)) &&
    agree(earlier.date, later.date) &&
    agree(earlier.stated.kind, later.stated.kind) &&
    agree(earlier.stated.relative, later.stated.relative) &&
    agree(natures[0], natures[1])
  );
}

function joinBands(drafts: readonly Draft[], diagnostics: Diagnostic[]): Draft[] {
  const joined = new Map<string, Draft>();
  for (const draft of drafts) {
    const earlier = joined.get(draft.receiver);
    if (!earlier) joined.set(draft.receiver, draft);
    else if (!continues(earlier, draft))
      diagnostics.push(
        error("duplicate-receiver", draft.namePlace, `${draft.receiver} already has a row.`, "Keep one of the two."),
      );
    else
      joined.set(draft.receiver, {
        ...earlier,
        block: draft.block,
        date: earlier.date ?? draft.date,
        values: new Map([...earlier.values, ...draft.values]),
        entered: draft.entered ? [...(earlier.entered ?? []), ...draft.entered] : earlier.entered,
        stated: {
          kind: earlier.stated.kind ?? draft.stated.kind,
          relative: earlier.stated.relative ?? draft.stated.relative,
        },
        columns: [...earlier.columns, ...draft.columns],
        remarks: [...earlier.remarks, ...draft.remarks],
      });
  }
  return [...joined.values()];
}

export function readResults(table: Table, setting: Setting, diagnostics: Diagnostic[]): SheetResult[] {
  const { codes, network } = setting;
  const columns = table.blocks.flatMap((block) => block.columns);
  const { rows, lines } = readBody(table, setting, diagnostics);
  const footnotes = new Footnotes(lines);
  const drafts = joinBands(readRows(rows, footnotes, setting, diagnostics), diagnostics);
  diagnostics.push(...foreignCodes(columns, lines, setting.constellations ?? new Map()));
  // Which rows some words mean cannot be told while rows are missing.
  if (hasErrors(diagnostics) || drafts.length === 0) return [];

  const claims = new Claims(drafts);
  const context: Context = { codes, network, drafts, columns, claims, strays: [], diagnostics };
  const notes = drafts.map((draft) => readRowWords(draft, context));
  const onHeadings = columns.flatMap(({ role, heading: { comment, place } }): Line[] =>
    comment
      ? [
          {
            text: comment,
            place,
            block: 0,
            position: role === "receiver" || codes.includes(role ?? "") ? "above" : "among",
          },
        ]
      : [],
  );
  readTableWords([...onHeadings, ...context.strays, ...lines.filter((line) => !footnotes.used.has(line))], context);
  diagnostics.push(...claims.report());

  const order = [...codes, ...SET_UP];
  return drafts.map((draft, index) => {
    const { receiver, reportedAs, newAt, place, date, entered } = draft;
    const relative = claims.relativeOf(draft) ?? (draft.stated.kind && false);
    return {
      receiver,
      reportedAs,
      ...(newAt && { newAt }),
      place,
      date,
      kind: claims.kindOf(draft),
      relative,
      ...(!claims.kindOf(draft) && draft.columns.some(({ kind }) => kind === "INTDLY") && { isHeadedIntdly: true }),
      entered: relative || entered?.length ? entered : undefined,
      values: new Map([...draft.values].sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))),
      note: notes[index],
    };
  });
}
