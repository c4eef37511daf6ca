import { type Diagnostic, error, hasErrors } from "../diagnostics/diagnostic.ts";
import { systemLabel } from "../laboratories/cggtts/header.ts";
import { type Line, readBody } from "./body.ts";
import { formatCellAddress, quoteShort, type SheetCell } from "./grid.ts";
import { type Column, formatNature, listDelayRoles, type Table } from "./header.ts";
import { readKinds } from "./kinds.ts";
import { Footnotes } from "./remarks.ts";
import { type RowReading, readRows, UNIT_HINT } from "./rows.ts";
import type { Setting } from "./setting.ts";
import { CONSTELLATION, type StatedNature, splitSentences, splitWords } from "./wording.ts";

/** One row of a table of results. Neither `kind` nor `relative` is set where the table says nothing on it. */
export interface SheetResult extends RowReading, StatedNature {
  /** Only the headings name a kind, and it is INTDLY. Tables put that word over rows of any kind. */
  isHeadedIntdly: boolean;
  note?: string;
}

const OTHER_UNIT = /(?:\b(?:in|en|units?:?) |[([])(ps|[µμu]s|(?:pico|micro)?seconds?|met(?:re|er)s?)\b/i;

/** A new receiver has no record to show its unit, so a title that names another one is heeded. */
function checkUnits(lines: readonly Line[], { units }: Setting): Diagnostic[] {
  return lines.flatMap(({ text, place, mark }) =>
    splitSentences(text).flatMap((sentence) => {
      const unit = units.size || mark ? undefined : OTHER_UNIT.exec(sentence)?.[1];
      const isOfValues =
        /dly|delay|value|result|unit|^\W*(in )?\w+\W*$/i.test(sentence) &&
        !/\bns\b|nanosecond|[ui]ncert|sigma/i.test(sentence);
      return unit && isOfValues
        ? error("ambiguous-number", place, `${quoteShort(sentence)} gives the unit as ${unit}.`, UNIT_HINT)
        : [];
    }),
  );
}

/** GLONASS has a P1 too, which lies too near that of GPS for the figures to tell. */
function checkConstellations(
  columns: readonly Column[],
  lines: readonly Line[],
  { constellations, inferred }: Setting,
): Diagnostic[] {
  const ofCodes = columns.filter(
    ({ role = "", answer }) => constellations.has(role) && (answer === undefined || inferred.includes(answer)),
  );
  const check = ({ text, place }: SheetCell, over: Column[]): Diagnostic[] => {
    const named = splitWords(text)
      .flatMap((word) => CONSTELLATION.exec(word)?.[1] ?? [])
      .filter((name) => !/^gnss$/i.test(name))
      .map(systemLabel);
    const owns = over.map(({ role = "" }) => constellations.get(role) ?? "");
    // Galileo's codes have names of their own, and "GPS" may stand over a whole table.
    if (
      !over[0] ||
      named.every((name) => ["GPS", "GAL"].includes(name)) ||
      owns.some((own) => named.includes(systemLabel(own)))
    )
      return [];
    const message = `${quoteShort(text)} names another constellation, but ${over[0].role} is a code of ${owns[0]}.`;
    return [
      error("ambiguous-column", place, message, `Say what each column holds, as in --column "${over[0].name}=none".`),
    ];
  };
  return [
    ...lines.filter(({ position }) => position === "above").flatMap((line) => check(line, ofCodes)),
    ...ofCodes.flatMap((column) => [column.heading, ...column.spanners].flatMap((cell) => check(cell, [column]))),
  ];
}

/** Tells whether `later` carries on the row `earlier` in the next band of a wide table. */
function continuesRow(earlier: RowReading, later: RowReading): boolean {
  const agree = <T>(a: T | undefined, b: T | undefined): boolean => a === undefined || b === undefined || a === b;
  const natures = [earlier, later].map(({ columns }) => columns[0] && formatNature(columns[0]));
  return (
    earlier.block !== later.block &&
    [...later.values.keys()].every((key) => !earlier.values.has(key)) &&
    agree(earlier.date, later.date) &&
    agree(earlier.stated.kind, later.stated.kind) &&
    agree(earlier.stated.relative, later.stated.relative) &&
    agree(natures[0], natures[1])
  );
}

function joinBands(drafts: readonly RowReading[]): RowReading[] {
  const joined: RowReading[] = [];
  for (const draft of drafts) {
    const at = joined.findLastIndex(({ receiver }) => receiver === draft.receiver);
    const earlier = joined[at];
    if (!earlier || !continuesRow(earlier, draft)) joined.push(draft);
    else
      joined[at] = {
        ...earlier,
        block: draft.block,
        date: earlier.date ?? draft.date,
        values: new Map([...earlier.values, ...draft.values]),
        unread: new Map([...earlier.unread, ...draft.unread]),
        entered: draft.entered ? [...(earlier.entered ?? []), ...draft.entered] : earlier.entered,
        stated: {
          kind: earlier.stated.kind ?? draft.stated.kind,
          relative: earlier.stated.relative ?? draft.stated.relative,
        },
        columns: [...earlier.columns, ...draft.columns],
        remarks: [...earlier.remarks, ...draft.remarks],
      };
  }
  return joined;
}

export function readResults(table: Table, setting: Setting, diagnostics: Diagnostic[]): SheetResult[] {
  const { codes } = setting;
  const columns = table.blocks.flatMap((block) => block.columns);
  const { rows, lines } = readBody(table, setting, diagnostics);
  const footnotes = new Footnotes(lines);
  const drafts = joinBands(readRows(rows, footnotes, setting, diagnostics));
  const unknown = diagnostics.findLast(({ rule }) => rule === "unknown-receiver");
  if (unknown && drafts[0])
    unknown.hint += ` To read only the known receivers, add --rows ${drafts.map(({ namePlace }) => formatCellAddress(namePlace))}`;
  diagnostics.push(...checkConstellations(columns, lines, setting), ...checkUnits(lines, setting));
  // Which rows some words mean cannot be told while rows are missing.
  if (hasErrors(diagnostics) || drafts.length === 0) return [];

  const onHeadings = columns.flatMap(({ role = "", heading: { comment: text, place } }): Line[] => {
    const position = role === "receiver" || codes.includes(role) ? "above" : "among";
    return text ? [{ text, place, block: 0, position }] : [];
  });
  const around = [...onHeadings, ...lines.filter((line) => !footnotes.used.has(line))];
  const natures = readKinds(drafts, columns, around, setting, diagnostics);
  const order = listDelayRoles(codes);
  return drafts.map((draft, index) => {
    const { kind, relative = draft.stated.kind && false, note } = natures[index] ?? {};
    return {
      ...draft,
      kind,
      relative,
      note,
      isHeadedIntdly: !kind && draft.columns.some((column) => column.kind === "INTDLY"),
      entered: relative || draft.entered?.length ? draft.entered : undefined,
      values: new Map([...draft.values].sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))),
    };
  });
}
