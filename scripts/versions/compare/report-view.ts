// Prepares a report of changes for changes.hbs, with true minus signs, typeset formulas and links to the memorandum.
import Handlebars from "handlebars";
import type { Code, Nodes, RootContent } from "mdast";
import remarkGfm from "remark-gfm";
import remarkParse from "remark-parse";
import { unified } from "unified";
import type { Formula } from "../../content/narrative/formulas.ts";
import { listNodes } from "../../content/narrative/walk.ts";
import {
  figureAnchor,
  figureLabel,
  formatHeading,
  tableAnchor,
  tableLabel,
  toPlainText,
} from "../../document/labels.ts";
import { type Block, listBlocks, type Memorandum } from "../../document/model.ts";
import { renderFormula } from "../../render/formulas.ts";
import type { ChangedWords } from "./model.ts";
import type { makeChangeReport } from "./report.ts";
import { isFormula, listProse } from "./words.ts";

type Report = ReturnType<typeof makeChangeReport>;
type Piece = Report["pieces"][number];

const parser = unified().use(remarkParse).use(remarkGfm);

function readWords(item: Nodes): ChangedWords | undefined {
  const parts = listNodes(item).find((node) => node.type === "paragraph")?.children ?? [];
  const isMarked = ({ type }: Nodes): boolean => type === "delete" || type === "strong";
  if (!parts.some(isMarked)) return undefined;
  return {
    where: "",
    before: toPlainText(parts.slice(0, parts.findIndex(isMarked)))
      .replace("…", "")
      .trim(),
    removed: toPlainText(parts.filter(({ type }) => type === "delete")),
    added: toPlainText(parts.filter(({ type }) => type === "strong")),
    after: toPlainText(parts.slice(parts.findLastIndex(isMarked) + 1))
      .replace(/…$/, "")
      .trim(),
  };
}

function readPiece(node: RootContent): Piece {
  if (node.type === "table") {
    const [header, ...rows] = node.children.map((row) => row.children.map((cell) => toPlainText([cell])));
    return { header, rows, firstFigureColumn: Math.max(node.align?.indexOf("right") ?? 0, 0) };
  }
  const items = node.type === "list" ? node.children : [node];
  const words = items.flatMap((item) => readWords(item) ?? []);
  return words.length === items.length ? { words } : { items: items.map((item) => toPlainText([item])) };
}

/** Reads a release's changes.md, which is the one account of its changes that every g1memo has published. */
export function readReport(markdown: string): Report {
  const report: Report = { title: "", pieces: [] };
  let headings: Piece = {};
  for (const node of parser.parse(markdown).children) {
    const text = toPlainText([node]);
    if (node.type === "heading" && node.depth === 1) report.title = text;
    else if (node.type === "heading") headings[node.depth === 2 ? "title" : "subtitle"] = text;
    else if (node.type === "paragraph" && !report.verdict) report.verdict = text;
    else {
      report.pieces.push({ ...headings, ...readPiece(node) });
      headings = {};
    }
  }
  return report;
}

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

function listOwnWords(block: Block): RootContent[] {
  if (block.type === "figure") return block.chart.kind === "picture" ? block.chart.prose : [];
  if (block.type !== "table") return [];
  const { table } = block;
  const cells = table.rows.flatMap((row) => Object.values(row.cells));
  return [table, table.stub, ...table.columns, ...table.rows, ...cells].flatMap(({ prose }) => prose ?? []);
}

/** A formula with none of TeX's signs reads well as it is, and could be mistaken for a word. */
function typesetFormulas(memoranda: readonly Memorandum[]): Phrases {
  const nodes = memoranda
    .flatMap(({ sections }) =>
      sections.flatMap((section) => [...section.title, ...listProse(section), ...section.blocks.flatMap(listOwnWords)]),
    )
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
  const figures = (memorandum ? listBlocks(memorandum, "figure") : []).flatMap(({ number, chart }) =>
    [figureLabel(number), `${number}: ${chart.caption}`].map((name) => link(name, figureAnchor(number))),
  );
  const headings = memorandum?.sections.map((section) => link(formatHeading(section), section.anchor)) ?? [];
  return { names: new Map([...headings, ...names, ...figures]), calIds: new Map(calIds) };
}

/** The links lead into `newer`, whose address is `page`. Without the two versions, the report has plain text. */
export function makeReportView(report: Report, newer?: Memorandum, older?: Memorandum, page = ""): object {
  const { names, calIds } = makeLinks(newer, page);
  const linkNames = makeReplacer(names);
  const typeset = makeReplacer(typesetFormulas([newer ?? [], older ?? []].flat()));
  const pieces = report.pieces.map((piece) => ({
    ...piece,
    subtitle: piece.subtitle && linkNames(piece.subtitle),
    rows: piece.rows?.map((row) =>
      row.map((cell) => new Handlebars.SafeString(calIds.get(cell) ?? typeset(cell).toString())),
    ),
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
