// Puts the memorandum together: orders its chapters, numbers sections, tables and figures, and fills in the prose.

import type { RootContent } from "mdast";
import { dropEmpty, groupBy } from "../common/lists.ts";
import { toLetters } from "../common/text.ts";
import { type Chapter, type Content, currentVersion, listNarratives } from "../content/model.ts";
import type { Narrative } from "../content/narrative/parse.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { computeDrifts } from "../metrology/drift.ts";
import { averagedSignals, getEnsemble } from "../metrology/ensemble.ts";
import type { Computation } from "../metrology/model.ts";
import { DRIFT_ID } from "../tables/charts.ts";
import { IN_FORCE_ID, IN_FORCE_NUMBER } from "../tables/in-force.ts";
import { CONVENTIONS } from "../tables/model.ts";
import { makeTableId } from "../tables/rows.ts";
import { Citations } from "./citations.ts";
import { Footnotes } from "./footnotes.ts";
import { isAnnex, slugify, toPlainText } from "./labels.ts";
import type { Block, HistoryEntry, Memorandum, Section } from "./model.ts";
import { type DraftSection, Outline, sectionId } from "./outline.ts";
import { makeOwnBlock } from "./own-exhibits.ts";
import { layOutAnnex, layOutPart, refusePartTexts } from "./parts.ts";
import { type ProseContext, resolveProse } from "./prose.ts";
import { Targets } from "./references.ts";
import { isComparable, parseStandardText, SUPPLEMENT_TEXT, TITLES } from "./standard-texts.ts";

function numberSections(sections: readonly DraftSection[], firstPart: number): void {
  let parts = firstPart;
  let subsections = 0;
  let annexes = 0;
  const anchors = new Set<string>();
  for (const section of sections) {
    const { series, depth } = section;
    if (depth === 1) subsections = 0;
    if (series === "part" && depth === 1) section.number = toLetters(parts++);
    if (series === "part" && depth === 2) section.number = `${toLetters(parts - 1)}.${++subsections}`;
    if (series === "annex" && depth === 1) section.number = `Annex ${++annexes}`;
    const base = `section-${slugify(section.number ?? toPlainText(section.title)).slice(0, 40)}`;
    section.anchor = base;
    for (let count = 2; anchors.has(section.anchor); count++) section.anchor = `${base}-${count}`;
    anchors.add(section.anchor);
  }
}

/** The supplement's numbers have no dot, so that they never clash with those of a part S. */
const SUPPLEMENT = "S";
/** The base of the chapters that have no number. */
const UNNUMBERED = "0";

/** A table takes its section's number, with .1, .2 if there are several. A base such as S or "A." is counted through. */
function numberInOrder(base: string, index: number, count: number): string {
  if (base === SUPPLEMENT || base.endsWith(".")) return `${base}${index + 1}`;
  return count > 1 ? `${base}.${index + 1}` : base;
}

/** Programs read the computed tables by number, so an author's tables count on from them or take a letter. */
function numberOwnTable(base: string, index: number, count: number, computed: number): string {
  if (base === UNNUMBERED) return String(Number(IN_FORCE_NUMBER) + 1 + index);
  if (base === SUPPLEMENT || computed === 0) return numberInOrder(base, computed + index, count);
  // An annex keeps "a" for its interim values.
  return base + toLetters(index + Number(isAnnex(base))).toLowerCase();
}

/** A part's opening counts as section 0. A part with no computed table, such as the method, counts its tables through. */
function numberTables(sections: readonly DraftSection[]): void {
  let base = UNNUMBERED;
  const tables = sections.flatMap(({ series, depth, number, blocks }) => {
    if (series === "supplement") base = SUPPLEMENT;
    else if (series === "none") base = UNNUMBERED;
    else if (number) base = series === "part" && depth === 1 ? `${number}.0` : number;
    // Interim values come later than their annex, whose number must not change for them.
    const suffix = (id: string): string => (series === "annex" && id.endsWith("/interim") ? "a" : "");
    const getBase = (id: string): string => (id === IN_FORCE_ID ? IN_FORCE_NUMBER : base + suffix(id));
    return blocks.flatMap((block) => (block.type === "table" ? [{ base: getBase(block.table.id), block }] : []));
  });
  const getSeries = ({ base }: { base: string }): string => base.replace(/\..*/, ".");
  const withComputed = new Set(tables.filter(({ block }) => !block.own).map(getSeries));
  const groups = groupBy(tables, (table) => (withComputed.has(getSeries(table)) ? table.base : getSeries(table)));
  for (const [prefix, group] of groups) {
    const computed = group.filter(({ block }) => !block.own);
    const own = group.filter(({ block }) => block.own);
    for (const [index, { block }] of computed.entries()) block.number = numberInOrder(prefix, index, computed.length);
    for (const [index, { block }] of own.entries())
      block.number = numberOwnTable(prefix, index, own.length, computed.length);
  }
}

/** Numbers everything. `firstPart` is 0 if there is a part A on the method, so that the trips always start at B. */
function numberAll(sections: readonly DraftSection[], firstPart: number): void {
  numberSections(sections, firstPart);
  numberTables(sections);
  let figures = 0;
  for (const block of sections.flatMap(({ blocks }) => blocks))
    if (block.type === "figure") block.number = String(++figures);
}

function layOutChapters(chapters: Content["chapters"], outline: Outline): void {
  const { computation, sections } = outline;
  const [first, ...later] = computation.trips;
  const openChapter = (name: Chapter | "history", series: DraftSection["series"], narrative?: Narrative): void => {
    if (narrative)
      outline.open({ id: sectionId({}, name), depth: 1, series, scope: {}, title: TITLES[name], narrative });
  };
  openChapter("introduction", "none", chapters.introduction);
  if (!sections.some(({ blocks }) => blocks.some(({ type }) => type === "history")))
    openChapter("history", "none", parseStandardText("{{history}}"));
  openChapter("method", "part", chapters.method);
  if (first) refusePartTexts(first, outline);
  for (const trip of later) layOutPart(trip, outline);
  openChapter("references", "none", chapters.references);
  for (const trip of computation.trips) layOutAnnex(trip, outline);

  const compared = later.filter(({ legs }) => legs.some((leg) => isComparable(leg, computation)));
  const standardSupplement = compared.length > 0 ? parseStandardText(SUPPLEMENT_TEXT) : undefined;
  openChapter("supplement", "supplement", chapters.supplement ?? standardSupplement);
  const last = sections.at(-1);
  if (last?.series !== "supplement") return;
  for (const trip of compared) {
    const codes = averagedSignals(computation.signals, getEnsemble(trip).members, ["code"]);
    if (!outline.shows(makeTableId(trip, "variants"), undefined, codes))
      outline.write(last, "{{table variants}}", { trip });
  }
  if (!outline.shows(DRIFT_ID) && computeDrifts(computation).length > 0) outline.write(last, "{{figure drift}}");
}

function resolveSection(draft: DraftSection, shared: Omit<ProseContext, "scope" | "file">): Section {
  const title = resolveProse(draft.title, { ...shared, scope: draft.scope, file: draft.file });
  const blocks = draft.blocks.flatMap(
    ({ subject: _, own, file = draft.file, scope = draft.scope, ...block }): Block[] => {
      const fill = <T extends RootContent>(nodes: T[]): T[] => resolveProse(nodes, { ...shared, file, scope });
      if (block.type === "prose") return fill([block.node]).map((node) => ({ type: "prose", node }));
      return [own && "number" in block ? makeOwnBlock(own.id, own.node, file, block.number, fill) : block];
    },
  );
  const notes = [];
  for (let cited = shared.footnotes.next(); cited; cited = shared.footnotes.next()) {
    const { number, definition, file, scope } = cited;
    notes.push({ number, children: resolveProse<RootContent>(definition.children, { ...shared, file, scope }) });
  }
  // The footnotes go ahead of a closing page break, so that they stay with their text.
  if (notes.length > 0)
    blocks.splice(blocks.findLastIndex(({ type }) => type !== "break") + 1, 0, { type: "footnotes", notes });
  const { ids, anchor = "", depth, number } = draft;
  return { id: ids[0] ?? "", anchor, depth, number, title, blocks };
}

/** Keeps each convention only under the first table that needs it, joined in one note ahead of the others. */
function sayConventionsOnce(sections: readonly DraftSection[]): void {
  const all: string[] = Object.values(CONVENTIONS);
  const unsaid = new Set(all);
  for (const block of sections.flatMap(({ blocks }) => blocks)) {
    if (block.type !== "table") continue;
    const { legend } = block.table;
    const first = legend.filter((note) => unsaid.delete(note)).join(" ");
    block.table.legend = dropEmpty([first, ...legend.filter((note) => !all.includes(note))]);
  }
}

/** A table needs no note that its own section's text has word for word, as {{record-end}} gives it. */
function dropNotesSaidInText(sections: readonly Section[]): void {
  for (const { blocks } of sections) {
    const text = toPlainText(blocks.flatMap((block) => (block.type === "prose" ? [block.node] : [])));
    for (const block of blocks)
      if (block.type === "table") block.table.legend = block.table.legend.filter((note) => !text.includes(note));
  }
}

/** Lays out the sections, numbers them, and only then fills in the prose, which refers to the numbers. */
export function assembleMemorandum(
  content: Content,
  computation: Computation,
  history: HistoryEntry[],
  diagnostics: Diagnostic[],
): Memorandum {
  const outline = new Outline(computation, history, diagnostics);
  const citations = new Citations(content.chapters.references, diagnostics);
  layOutChapters({ ...content.chapters, references: citations.narrative }, outline);
  numberAll(outline.sections, content.chapters.method ? 0 : 1);
  sayConventionsOnce(outline.sections);
  const targets = new Targets(outline.sections);
  const { id, title, notice, authors, affiliation, number: serial } = content.memo;
  const logo =
    content.logo === undefined
      ? undefined
      : { path: content.logo, alt: affiliation ? `Logo of ${affiliation}` : "Logo" };
  const { version, date } = currentVersion(content.memo);
  const footnotes = new Footnotes(listNarratives(content).map(([, narrative]) => narrative));
  const sections = outline.sections.map((draft) =>
    resolveSection(draft, { computation, targets, footnotes, citations, diagnostics }),
  );
  diagnostics.push(...footnotes.checkUncited());
  dropNotesSaidInText(sections);
  return { id, title, notice, authors, affiliation, number: serial, logo, version, date, sections };
}
