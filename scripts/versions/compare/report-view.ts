// Prepares a report of changes for changes.hbs, with true minus signs, typeset formulas and links to the memorandum.
import Handlebars from "handlebars";
import type { Code } from "mdast";
import type { Formula } from "../../content/narrative/formulas.ts";
import { listNodes } from "../../content/narrative/walk.ts";
import { formatHeading, tableAnchor, tableLabel } from "../../document/labels.ts";
import { listBlocks, type Memorandum } from "../../document/model.ts";
import { renderFormula } from "../../render/formulas.ts";
import type { makeChangeReport } from "./report.ts";
import { isFormula, listProse } from "./words.ts";

export type Report = ReturnType<typeof makeChangeReport>;

/** HTML, by the plain text that it stands for. */
type Phrases = Map<string, string>;

function escapeText(text: string): string {
  return Handlebars.escapeExpression(text.replace(/(?<=^|[\s(,])-(?=\d)/g, "−"));
}

/** Returns a function that escapes a text, and puts in the HTML of each phrase that it holds. */
function makeReplacer(phrases: Phrases): (text: string) => Handlebars.SafeString {
  const longestFirst = [...phrases.keys()].filter(Boolean).sort((a, b) => b.length - a.length);
  const choices = longestFirst.map((phrase) => phrase.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const pattern = new RegExp(`(?<!\\w)(${choices.join("|") || "(?!)"})(?!\\.?\\w)`);
  return (text) => {
    const parts = text.split(pattern).map((part, index) => (index % 2 ? phrases.get(part) : escapeText(part)));
    return new Handlebars.SafeString(parts.join(""));
  };
}

/** A formula with none of TeX's signs reads well as it is, and could be mistaken for a word. */
function typesetFormulas(memoranda: readonly Memorandum[]): Phrases {
  const nodes = memoranda
    .flatMap(({ sections }) => sections.flatMap((section) => [...section.title, ...listProse(section)]))
    .flatMap((node) => listNodes(node))
    .filter((node): node is Formula | Code => isFormula(node) && /[\\^_{]/.test(node.value));
  return new Map(nodes.map((node) => [node.value.replace(/\s+/g, " "), renderFormula(node, [])]));
}

/** Returns links by the names that a report gives to sections and tables, and by the Cal_Id of final values. */
function makeLinks(memorandum: Memorandum | undefined, page: string): { names: Phrases; calIds: Phrases } {
  const link = (text: string, anchor: string): [string, string] => [
    text,
    `<a href="${Handlebars.escapeExpression(`${page}#${anchor}`)}">${escapeText(text)}</a>`,
  ];
  const tables = memorandum ? listBlocks(memorandum, "table") : [];
  const names = tables.flatMap(({ number, table }) =>
    [tableLabel(number), `${number}: ${table.caption}`].map((name) => link(name, tableAnchor(number))),
  );
  const calIds = tables.flatMap(({ number, table: { id, rows } }) => {
    const [trip = "", kind] = id.split("/");
    const own = kind === "annex" ? [trip] : kind === "interim" ? rows.map(({ cells }) => cells.Cal_Id?.text ?? "") : [];
    return own.filter(Boolean).map((calId) => link(calId, tableAnchor(number)));
  });
  const headings = memorandum?.sections.map((section) => link(formatHeading(section), section.anchor)) ?? [];
  return { names: new Map([...headings, ...names]), calIds: new Map(calIds) };
}

/** The links lead into `newer`, whose address is `page`. Without the two versions, the report has plain text. */
export function makeReportView(report: Report, newer?: Memorandum, older?: Memorandum, page = ""): object {
  const { names, calIds } = makeLinks(newer, page);
  const linkNames = makeReplacer(names);
  const typeset = makeReplacer(typesetFormulas([newer ?? [], older ?? []].flat()));
  const pieces = report.pieces.map((piece) => ({
    ...piece,
    subtitle: piece.subtitle && linkNames(piece.subtitle),
    rows: piece.rows?.map((row) => row.map((cell) => new Handlebars.SafeString(calIds.get(cell) ?? escapeText(cell)))),
    items: piece.items?.map(linkNames),
    words: piece.words?.map(({ before, removed, added, after }) => ({
      before: typeset(before),
      removed: removed && typeset(removed),
      added: added && typeset(added),
      after: typeset(after),
    })),
  }));
  return { ...report, pieces };
}
