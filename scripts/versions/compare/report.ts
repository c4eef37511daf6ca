// Writes the changes between two versions as a report, in plain text or in Markdown.
import type { PhrasingContent } from "mdast";
import { distinct, groupBy } from "../../common/lists.ts";
import { capitalise, formatCount, formatList } from "../../common/text.ts";
import { setUpLast } from "../../content/formats/shared-keys.ts";
import { makePrintable, paint } from "../../diagnostics/format.ts";
import { tableLabel } from "../../document/labels.ts";
import { describeOldAndNew, type MovedValue } from "../../document/model.ts";
import { heading, inline, list, paragraph, table, writeMarkdown } from "../../render/markdown-nodes.ts";
import { alignColumns } from "../../render/plain-table.ts";
import { withPlus } from "../../tables/cells.ts";
import { describeKind } from "../../tables/kinds.ts";
import { quoteEntry } from "../../tables/notes/in-force.ts";
import type {
  ChangedFigure,
  ChangedInput,
  ChangedStructure,
  ChangedWords,
  Changes,
  EndedValues,
  NewValues,
} from "./model.ts";
import { LONGEST_CELL } from "./model.ts";

/** The text, Markdown and HTML reports are all written from these pieces. */
interface Piece {
  title?: string;
  subtitle?: string;
  header?: string[];
  rows?: string[][];
  firstFigureColumn?: number;
  items?: string[];
  /** For a terminal, the colour of the items. */
  tint?: "green" | "red";
  words?: ChangedWords[];
}

const ENDED_TITLE = "No longer in force (ns)";
const ABSENT = "(none)";

function addTitle(title: string, pieces: Piece[]): Piece[] {
  const filled = pieces.filter(({ rows, items, words }) => (rows ?? items ?? words)?.length);
  return filled.map((piece, index) => (index === 0 ? { ...piece, title } : piece));
}

function tabulateMoved(moved: readonly MovedValue[]): Piece {
  const rows = moved.map((value) => [
    value.interim ?? value.trip,
    value.receiver,
    value.code,
    ...describeOldAndNew(value),
    withPlus(value.difference),
  ]);
  return { header: ["Trip", "Receiver", "Code", "Old", "New", "Difference"], rows, firstFigureColumn: 3 };
}

function tabulateNewValues(added: readonly NewValues[]): Piece {
  const keys = distinct(
    added
      .toSorted((a, b) => Object.keys(b.values).length - Object.keys(a.values).length)
      .flatMap(({ values }) => Object.keys(values)),
  );
  const columns = setUpLast(keys);
  const rows = added.map((each) => [
    each.interim ?? each.trip,
    each.receiver,
    describeKind(each),
    ...columns.map((key) => each.values[key] ?? ""),
  ]);
  return { header: ["Cal_Id", "Receiver", "Kind", ...columns], rows, firstFigureColumn: 3 };
}

function describeEndedValues({ receiver, endedBy, values }: EndedValues): string {
  const figures = setUpLast(Object.keys(values)).map((key) => `${key} ${values[key]}`);
  return `${receiver}${endedBy ? `, from ${quoteEntry(endedBy)} on` : ""}: ${figures.join(", ")}`;
}

/** Returns the lines with which a command lists what stops being in force, or nothing if all stays. */
export function formatEndedValues(ended: readonly EndedValues[]): string[] {
  return ended.length > 0 ? [`${ENDED_TITLE}:`, ...ended.map((each) => `  ${describeEndedValues(each)}`)] : [];
}

/** Tabulates the changed inputs. Long ones follow the table as a list, since they would stretch every row. */
function tabulateInputs(inputs: readonly ChangedInput[]): Piece[] {
  const rows = inputs.map((input) => [
    `${input.file}:${input.line}`,
    [input.receiver, input.key].filter(Boolean).join(" "),
    input.old ?? ABSENT,
    input.new ?? ABSENT,
  ]);
  const isLong = (row: string[]): boolean => row.slice(2).some((text) => text.length > LONGEST_CELL);
  return [
    { header: ["Where", "Input", "Old", "New"], rows: rows.filter((row) => !isLong(row)) },
    { items: rows.filter(isLong).map(([where, input, old, now]) => `${where} ${input}: ${old} → ${now}`) },
  ];
}

function tabulateFigures(figures: readonly ChangedFigure[]): Piece[] {
  return [...groupBy(figures, (figure) => figure.table)].map(([number, own]) => ({
    subtitle: tableLabel(number),
    header: ["Row", "Old → new"],
    rows: [...groupBy(own, ({ row }) => row)].map(([row, cells]) => [
      row,
      cells.map((cell) => `${cell.column} ${cell.old ?? ABSENT} → ${cell.new ?? ABSENT}`).join("; "),
    ]),
  }));
}

function describeStructure(structure: readonly ChangedStructure[]): string[] {
  const groups = groupBy(structure, (each) => (each.within ? `${each.change} ${each.kind} ${each.within}` : each));
  return [...groups.values()].flatMap((group) => {
    if (!group[0]) return [];
    const { change, kind, within } = group[0];
    const noun = `${kind === "interim" ? "interim file" : kind}${group.length > 1 ? "s" : ""}`;
    const names = group.map(({ name }) => name).join(", ");
    return `${capitalise(change)} ${noun} ${names}${within ? ` in ${within}` : ""}`;
  });
}

/** Only counts the changes in the supplement, since it follows from the rest and changes no final value. */
function summariseSupplement({ figures, structure, prose }: Changes): string[] {
  const inSupplement = figures.filter(({ supplement }) => supplement);
  const tables = [...groupBy(inSupplement, ({ table }) => table)];
  const reworded = distinct(prose.flatMap(({ supplement, where }) => (supplement ? [where] : [])));
  return [
    ...tables.map(([number, own]) => `${tableLabel(number)}: ${formatCount(own.length, "figure")} changed`),
    ...describeStructure(structure.filter(({ supplement }) => supplement)),
    ...(reworded.length > 0 ? [`Words changed in: ${reworded.join("; ")}`] : []),
  ];
}

/** Returns the pieces of the report, starting with what matters most to a laboratory. */
export function makeChangeReport(changes: Changes): { title: string; verdict?: string; pieces: Piece[] } {
  const { from, to, changed, finalValues, newValues, corrections, inputs } = changes;
  const main = <T extends { supplement?: true }>(items: T[]): T[] => items.filter(({ supplement }) => !supplement);
  const listStructure = (which: ChangedStructure["change"]): string[] =>
    describeStructure(main(changes.structure).filter(({ change }) => change === which));
  return {
    title: `Changes from ${from} to ${to}`,
    verdict: !changed ? "Nothing has changed." : finalValues.length === 0 ? "No final value has moved." : undefined,
    pieces: [
      ...addTitle("Final values that moved (ns)", [tabulateMoved(finalValues)]),
      ...addTitle("Corrections", [
        { items: corrections.map(({ trip, legs, text }) => `${formatList(legs)}, ${trip}. ${text}`) },
      ]),
      ...addTitle("New final values (ns)", [tabulateNewValues(newValues)]),
      ...addTitle(ENDED_TITLE, [{ items: changes.endedValues.map(describeEndedValues) }]),
      ...addTitle("Steps, moves and other events", [
        {
          items: changes.events.map(
            ({ trip, interim, receiver, text }) => `${receiver}, ${quoteEntry(interim ?? trip)}. ${text}`,
          ),
        },
        { items: changes.departures.map(({ laboratory, from }) => `${laboratory} takes no part from ${from} on.`) },
      ]),
      ...addTitle("Inputs that changed", tabulateInputs(inputs)),
      ...addTitle("Other figures", tabulateFigures(main(changes.figures))),
      ...addTitle("Added or removed", [
        { items: listStructure("added"), tint: "green" },
        { items: listStructure("removed"), tint: "red" },
      ]),
      ...addTitle(
        "Prose",
        [...groupBy(main(changes.prose), ({ where }) => where)].map(([subtitle, words]) => ({ subtitle, words })),
      ),
      ...addTitle("The supplement, in brief", [{ items: summariseSupplement(changes) }]),
    ],
  };
}

export function formatTextReport(changes: Changes, colour: boolean): string {
  const { title, verdict, pieces } = makeChangeReport(changes);
  const tinted = (text: string, tint: Parameters<typeof paint>[1]): string => paint(makePrintable(text), tint, colour);
  const lines = pieces.flatMap((piece) => {
    const { title, subtitle, header, rows = [], firstFigureColumn, items = [], tint, words = [] } = piece;
    const [head = "", ...body] = header ? alignColumns([header, ...rows], firstFigureColumn) : [];
    return [
      ...(title ? ["", tinted(title, "bold")] : []),
      ...(subtitle ? [tinted(` ${subtitle}`, "cyan")] : []),
      ...(header ? [tinted(head, "dim"), ...body.map(makePrintable)] : []),
      ...items.map((item) => `  ${tint ? tinted(item, tint) : makePrintable(item)}`),
      ...words.map(({ before, removed, added, after }) => {
        const marked = [
          makePrintable(before),
          removed && tinted(`[-${removed}-]`, "red"),
          added && tinted(`{+${added}+}`, "green"),
          makePrintable(after),
        ];
        return `  ${marked.filter(Boolean).join(" ")}`;
      }),
    ];
  });
  return `${[tinted(title, "bold"), ...(verdict ? [verdict] : []), ...lines].join("\n")}\n`;
}

export function formatMarkdownReport(changes: Changes): string {
  const { title, verdict, pieces } = makeChangeReport(changes);
  const marked = (type: "delete" | "strong", text: string): (PhrasingContent | string)[] =>
    text ? [{ type, children: inline([text]) }, " "] : [];
  return writeMarkdown([
    heading(1, title),
    ...(verdict ? [paragraph(verdict)] : []),
    ...pieces.flatMap(({ title, subtitle, header, rows = [], firstFigureColumn, items = [], words = [] }) => [
      ...(title ? [heading(2, title)] : []),
      ...(subtitle ? [heading(3, subtitle)] : []),
      ...(header ? [table([header, ...rows], firstFigureColumn)] : []),
      ...list(items.map((item) => [paragraph(item)])),
      ...list(
        words.map(({ before, removed, added, after }) => [
          paragraph(`… ${before} `, ...marked("delete", removed), ...marked("strong", added), `${after} …`),
        ]),
      ),
    ]),
  ]);
}
