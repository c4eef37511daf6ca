// Releases of formats 1 to 3 stored no facts, so these are read from their headings and notes. Those words are frozen,
// so the patterns here never need to follow today's wording. No other file reads anything back from print.
import { dropEmpty } from "../common/lists.ts";
import { tableLabel } from "../document/labels.ts";
import { listBlocks, type Memorandum, type TableBlock } from "../document/model.ts";
import { isOtherVisit, type LedgerRow } from "../metrology/ledger.ts";
import type { Facts, LegCorrection, RowFacts } from "./facts.ts";
import type { Input } from "./inputs.ts";
import { loadLedger, type Results } from "./results.ts";

/** The sentences that only repeat a row's kind, or what the ledger says of it. */
const REPEATS = [
  /^((Total|System) delays \(\w+\), not INTDLY|Offsets from the values entered in the receiver)\.$/,
  /This entry is withdrawn, and so replaces and ends nothing\..*/,
  /All its (earlier )?values end here\./,
  /Its earlier values were of another kind, and none of them still holds\./,
  /Its values? of (?:(?!\. ).)+ in [\w, ]+ (ends? here(, as this trip gives none in \w+ codes?)?|stays? in force)\./g,
];

const AMOUNTS = String.raw`((?:[+−]?[\d.]+ ns in \w+(?:, | and )?)+)`;

function readConstellations(tables: readonly TableBlock[], inputs: readonly Input[]): Facts["constellations"] {
  const columns = tables.flatMap(({ table }) => (/\/(annex|interim)$/.test(table.id) ? table.columns : []));
  const groups = new Map(columns.map(({ key, group = "" }) => [key, group.replace(/ INTDLY$/, "")]));
  const codes = inputs.flatMap(({ key }) => /^frequency of (.*)/.exec(key)?.[1] ?? []);
  return Object.fromEntries(codes.flatMap((code) => (groups.has(code) ? [[code, groups.get(code) ?? ""]] : [])));
}

/** Returns the tables of one kind that show a leg. */
function findTables(tables: readonly TableBlock[], trip: string, kind: string, leg = ""): TableBlock[] {
  return tables.filter(({ table }) => {
    const [ownTrip, ownKind, legs = ""] = table.id.split("/");
    return ownTrip === trip && ownKind === kind && legs.split("+").includes(leg);
  });
}

function parseAmounts(text = ""): Record<string, string> {
  const pairs = [...text.matchAll(/(\S+) ns in (\w+)/g)];
  return Object.fromEntries(pairs.map(([, digits = "", code]) => [code, digits.replace("−", "-").replace("+", "")]));
}

function readCorrection(
  own: readonly Input[],
  trip: string,
  leg: string,
  tables: readonly TableBlock[],
): LegCorrection {
  const typed = (key: string): string | undefined => own.find((input) => input.key === key)?.value;
  const estimator = typed("adjust.estimator");
  const none = { trip, leg, basis: [leg], amounts: {}, fixed: [], text: `No correction is applied to ${leg}.` };
  if (!estimator) return none;
  const notes = findTables(tables, trip, "finals", leg)
    .flatMap(({ table }) => table.legend)
    .filter((text) => /^(No correction is applied in|Correction|The correction (subtracted|is fixed)) /.test(text));
  const named = (typed("adjust.legs")?.slice(1, -1).split(", ") ?? [leg]).map((name) => name.toLowerCase()).sort();
  const isOwnBasis = (basis = ""): boolean => String(basis.toLowerCase().split("+").sort()) === String(named);
  const findAll = (pattern: string): RegExpMatchArray[] =>
    notes.flatMap((note) => [...note.matchAll(new RegExp(pattern + AMOUNTS, "g"))]);
  const estimated = findAll(String.raw`subtracted (?:\(|is the )${estimator} of (.+?)(?:\): |, which is )`).filter(
    ([, basis]) => isOwnBasis(basis),
  );
  const typedOutright = findAll("fixed for (.+?)(?:: | at )").filter(([, name]) => name === leg);
  const fixed = parseAmounts(typedOutright[0]?.[2]);
  return {
    ...none,
    estimator,
    basis: estimated[0]?.[1]?.split("+") ?? named,
    amounts: { ...parseAmounts(estimated.map((match) => match[2]).join(" ")), ...fixed },
    fixed: Object.keys(fixed),
    text: (estimated[0] ?? typedOutright[0])?.input ?? notes[0] ?? none.text,
  };
}

function readNotes({ trip, interim, calId, name }: LedgerRow, tables: readonly TableBlock[]): string[] {
  const id = `${trip}/${interim ? "interim" : "annex"}`;
  const { rows = [], footnotes = [] } = tables.find(({ table }) => table.id === id)?.table ?? {};
  const row = rows.find(({ key }) => key === `${name}:${calId}`) ?? rows.find(({ key }) => key === name);
  const notes = (row?.marks ?? []).flatMap((mark) => footnotes[mark - 1] ?? []);
  const trim = (note: string): string => REPEATS.reduce((rest, words) => rest.replace(words, ""), note);
  return dropEmpty(notes.map((note) => trim(note).replace(/ +/g, " ").trim()));
}

function readPrevious(row: LedgerRow, tables: readonly TableBlock[], codes: readonly string[]): RowFacts["previous"] {
  const found = findTables(tables, row.trip, "changes", row.leg).flatMap(({ number, table }) => {
    const cells = table.rows.find(({ key, group }) => group && key === row.name)?.cells;
    if (!cells || (cells.kind?.text ?? "INTDLY") !== row.kind) return [];
    const values = codes.flatMap((code) => (cells[`ID${code}p`] ? [[code, cells[`ID${code}p`]?.text]] : []));
    return values.length > 0 ? [{ table: tableLabel(number), values }] : [];
  });
  return found[0] && { table: found[0].table, values: Object.fromEntries(found.flatMap(({ values }) => values)) };
}

export function readFactsFromPrint(memorandum: Memorandum, results: Results, inputs: readonly Input[]): Facts {
  const tables = listBlocks(memorandum, "table");
  const constellations = readConstellations(tables, inputs);
  const corrections = inputs
    .filter(({ key }) => key === "leg")
    .map(({ trip = "", value: leg }) => {
      const own = inputs.filter((input) => input.trip === trip && input.study === leg && !input.receiver);
      return readCorrection(own, trip, leg, tables);
    });
  const rows = loadLedger(results)
    .rows.filter((row) => !isOtherVisit(row))
    .map((row) => ({
      calId: row.calId,
      id: row.id,
      notes: readNotes(row, tables),
      previous: readPrevious(row, tables, Object.keys(constellations)),
    }));
  const networkChanges = inputs.flatMap(({ receiver: subject = "", key, value }) => {
    const from = /^laboratory from (.*)/.exec(key)?.[1];
    return from ? [{ from, subject, key: "laboratory" as const, value }] : [];
  });
  return { constellations, corrections, rows, networkChanges };
}
