// Lists what changed between two versions: final values, inputs, corrections, other figures, structure and prose.
import { distinct, groupBy } from "../../common/lists.ts";
import { figureLabel, formatHeading, tableLabel } from "../../document/labels.ts";
import {
  type FigureBlock,
  listBlocks,
  type Memorandum,
  type MovedValue,
  type Picture,
  type Section,
  type TableBlock,
} from "../../document/model.ts";
import { sectionId } from "../../document/outline.ts";
import { listKeys } from "../../metrology/ledger.ts";
import { IN_FORCE_ID } from "../../tables/in-force.ts";
import type { Table } from "../../tables/model.ts";
import { findFinalTableId } from "../../tables/rows.ts";
import type { Facts, LegCorrection } from "../facts.ts";
import type { Input } from "../inputs.ts";
import { identifyRow, LedgerComparison, type Rename } from "../moved.ts";
import type { Snapshot } from "../snapshot.ts";
import {
  CHANGES_FORMAT,
  type ChangedInput,
  type ChangedStructure,
  type Changes,
  LONGEST_CELL,
  type NewCorrection,
  type Pair,
  pairByKey,
} from "./model.ts";
import { cellsDiffer, followHeadings, isKindOrCount, listUnsharedSentences, pairRows } from "./tables.ts";
import {
  collectHistoryWords,
  collectLines,
  collectWords,
  compareWords,
  listProse,
  splitWords,
  type Word,
} from "./words.ts";

const NAMING_KEYS = ["reference", "between", "previous.from"];

function renameInput(input: Input, rename: Rename): Input {
  const value = NAMING_KEYS.includes(input.key) ? input.value.replace(/[^[\], ][^[\],]*/g, rename) : input.value;
  return { ...input, receiver: input.receiver && rename(input.receiver), value };
}

/** Lists the changed inputs. A trip file that comes or goes is one change, not a change in each of its values. */
function compareInputs(
  older: Input[],
  newer: Input[],
  rename: Rename,
): { inputs: ChangedInput[]; tripFiles: ChangedStructure[] } {
  const pairs = pairByKey(
    older.map((input) => renameInput(input, rename)),
    newer,
    ({ trip, study, receiver, key }) => JSON.stringify([trip, study, receiver, key]),
  );
  const changed = pairs.flatMap((pair): ChangedInput[] => {
    const input = pair.new ?? pair.old;
    if (pair.old?.value === pair.new?.value) return [];
    const { value: _, ...subject } = input;
    return [{ ...subject, old: pair.old?.value, new: pair.new?.value }];
  });
  const tripFiles = changed.flatMap(({ key, trip, study = "", old }): ChangedStructure[] =>
    key === "leg" || key === "transfer" || key === "interim"
      ? [{ change: old ? "removed" : "added", kind: key, name: study, within: trip }]
      : [],
  );
  return {
    inputs: changed.filter(
      ({ trip, study }) => !tripFiles.some(({ within, name }) => within === trip && name === study),
    ),
    tripFiles,
  };
}

function isSameCorrection(old: LegCorrection, now: LegCorrection): boolean {
  const describeMethod = ({ estimator, basis, fixed }: LegCorrection): string =>
    JSON.stringify([estimator, basis.map((leg) => leg.toLowerCase()).sort(), fixed]);
  return (
    describeMethod(old) === describeMethod(now) &&
    Object.entries(now.amounts).every(([code, digits]) => Number(digits) === Number(old.amounts[code] ?? 0))
  );
}

/** Lists the corrections that are new or changed. Legs that take the same one stand together. */
function listNewCorrections(older: Facts, newer: Facts): NewCorrection[] {
  const changed = newer.corrections.filter(
    (now) =>
      !older.corrections.some((old) => old.trip === now.trip && old.leg === now.leg && isSameCorrection(old, now)),
  );
  return [...groupBy(changed, ({ trip, text }) => trip + text).values()].flatMap((alike) =>
    alike[0] ? [{ trip: alike[0].trip, legs: alike.map(({ leg }) => leg), text: alike[0].text }] : [],
  );
}

function listNewDepartures(older: Facts, newer: Facts): Changes["departures"] {
  const list = ({ networkChanges }: Facts): Changes["departures"] =>
    networkChanges.flatMap(({ key, value, subject, from }) =>
      key === "group" && value === "none" ? [{ laboratory: subject, from }] : [],
    );
  return list(newer).filter(
    (now) => !list(older).some((old) => old.laboratory === now.laboratory && old.from === now.from),
  );
}

type Details = Pick<Changes, "figures" | "structure" | "prose">;

type Found = Partial<Details>;

function listDifferingWords(table: Table, other: Table): Word[] {
  if (table.prose) {
    const shared = new Set(other.rows.map(({ key }) => key));
    return collectLines([table, table.stub, ...table.columns, ...table.rows.filter(({ key }) => shared.has(key))]);
  }
  return splitWords(
    [...(table.caption === other.caption ? [] : [table.caption]), ...listUnsharedSentences(table, other)].join(" "),
  );
}

/** `finalValues` are in the report already, so their cells are left out. */
function compareTable(older: Table, { number, table }: TableBlock, rename: Rename, finalValues: MovedValue[]): Found {
  // The table of the values in force only repeats what the report has already.
  if (table.id === IN_FORCE_ID) return {};
  const isReported = (row: string, column: string): boolean =>
    finalValues.some(
      ({ trip, interim, receiver, code }) =>
        table.id === findFinalTableId({ trip, interim }) &&
        code === column &&
        [receiver, `${receiver}:${interim}`].includes(row),
    );
  const columns = distinct([...table.columns, ...older.columns].map(({ key }) => key));
  const prose = compareWords(
    table.prose ? tableLabel(number) : `Notes to ${tableLabel(number)}`,
    listDifferingWords(older, table),
    listDifferingWords(table, older),
  );
  const details: Details = { figures: [], structure: [], prose };
  for (const { old, new: now } of pairRows(older, table, rename)) {
    const { key: row, role } = now ?? old;
    if (!old || !now) {
      const change = now ? "added" : "removed";
      if (role !== "statistic" || !isKindOrCount(row, table))
        details.structure.push({ change, kind: "row", name: row, within: tableLabel(number) });
      continue;
    }
    for (const column of columns) {
      const [then, cell] = [old.cells[column], now.cells[column]];
      if (!cellsDiffer(then, cell) || isReported(row, column) || (isKindOrCount(column, table) && !(then && cell)))
        continue;
      if (then?.prose && cell?.prose && Math.max(then.text.length, cell.text.length) > LONGEST_CELL)
        prose.push(...compareWords(tableLabel(number), collectLines([then]), collectLines([cell])));
      else details.figures.push({ table: number, row, column, old: then?.text, new: cell?.text });
    }
  }
  return details;
}

type PictureBlock = FigureBlock & { chart: Picture };

/** A chart only follows the data, so only an author's pictures are compared. The bytes of each are among the inputs. */
function listPictures(memorandum: Memorandum): PictureBlock[] {
  return listBlocks(memorandum, "figure").filter((block): block is PictureBlock => block.chart.kind === "picture");
}

function listPictureWords({ chart: picture }: PictureBlock): Word[] {
  const { path, alt, caption, width } = picture;
  const image = `[image ${path}${alt === caption ? "" : `: ${alt}`}]${width ? ` width=${width}` : ""}`;
  return [...collectLines([picture]), ...splitWords(image)];
}

function listSectionWords(section: Section): Word[] {
  return [
    ...collectWords([{ type: "paragraph", children: section.title }, ...listProse(section)]),
    ...collectHistoryWords(section),
  ];
}

/** Returns the sections of the supplement and their blocks. The supplement is the last part of a memorandum. */
function listSupplement({ sections }: Memorandum): object[] {
  const start = sections.findIndex(({ id }) => id === sectionId({}, "supplement"));
  return start < 0 ? [] : sections.slice(start).flatMap((section) => [section, ...section.blocks]);
}

/** Compares the printed documents. Sections, tables and rows are matched by id, never by number or position. */
function compareDocuments(older: Memorandum, newer: Memorandum, rename: Rename, finalValues: MovedValue[]): Details {
  const details: Details = { figures: [], structure: [], prose: [] };
  const supplement = new Set([older, newer].flatMap(listSupplement));
  const record = <T extends object>(
    kind: ChangedStructure["kind"],
    pairs: Pair<T>[],
    getName: (item: T) => string,
    compare: (old: T, now: T) => Found,
  ): void => {
    for (const { old, new: now } of pairs) {
      const item = (now ?? old) as T;
      const change = now ? "added" : "removed";
      const found: Found = old && now ? compare(old, now) : { structure: [{ change, kind, name: getName(item) }] };
      const placed = <U>(changes: U[] = []): U[] =>
        supplement.has(item) ? changes.map((each) => ({ ...each, supplement: true })) : changes;
      details.figures.push(...placed(found.figures));
      details.structure.push(...placed(found.structure));
      details.prose.push(...placed(found.prose));
    }
  };
  record(
    "section",
    pairByKey(older.sections, newer.sections, ({ id }) => id),
    formatHeading,
    (old, now) => ({ prose: compareWords(formatHeading(now), listSectionWords(old), listSectionWords(now)) }),
  );
  record(
    "table",
    pairByKey(listBlocks(older, "table"), listBlocks(newer, "table"), ({ table }) => table.id),
    ({ number, table }) => `${number}: ${table.caption}`,
    (old, now) => compareTable(followHeadings(old.table, now.table), now, rename, finalValues),
  );
  record(
    "figure",
    pairByKey(listPictures(older), listPictures(newer), ({ chart }) => chart.id),
    ({ number, chart }) => `${number}: ${chart.caption}`,
    (old, now) => ({ prose: compareWords(figureLabel(now.number), listPictureWords(old), listPictureWords(now)) }),
  );
  return details;
}

export function compareSnapshots(older: Snapshot, newer: Snapshot, from: string, to: string): Changes {
  const ledgers = new LedgerComparison(older.results, newer.results);
  const { rename } = ledgers;
  const { inputs, tripFiles } = compareInputs(older.inputs, newer.inputs, rename);
  const finalValues = ledgers.movedValues();
  const details = compareDocuments(older.memorandum, newer.memorandum, rename, finalValues);
  details.structure.unshift(...tripFiles);
  return {
    format: CHANGES_FORMAT,
    from,
    to,
    changed: [finalValues, inputs, ...Object.values(details)].some(({ length }) => length > 0),
    finalValues,
    newValues: ledgers.addedValues().flatMap(({ row, values }) => {
      // A value that only stepped is among the events, since it has no new Cal_Id.
      const given = Object.entries(values).filter(([key]) => listKeys(row, "gives").includes(key));
      const { kind, relative } = row;
      return given.length > 0 ? [{ ...identifyRow(row), kind, relative, values: Object.fromEntries(given) }] : [];
    }),
    endedValues: ledgers.endedValues(),
    events: ledgers.newEvents(),
    departures: listNewDepartures(older.facts, newer.facts),
    corrections: listNewCorrections(older.facts, newer.facts),
    inputs,
    ...details,
  };
}
