import type { Files } from "../content/model.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { figureAnchor, figureLabel, headingNumber, isAnnex, plainText } from "../document/labels.ts";
import type { Block, Memorandum } from "../document/model.ts";
import { longDate } from "../document/wording.ts";
import { renderChart } from "./charts/svg.ts";
import { ExplanationGraph } from "./explanation.ts";
import { historyView } from "./history-view.ts";
import { proseRenderer } from "./prose.ts";
import { tableView } from "./table-view.ts";
import type { Templates } from "./templates.ts";

export interface HtmlOptions {
  templates: Templates;
  /** The narrative's images, by their path beside memo.md. */
  figures: Files;
  draft: boolean;
  /** Turns the page into a redline, with this summary in front. */
  redline?: { label: string; summary: string };
}

export interface Page {
  /** Without styles or scripts. The printer does without the explanations, which add weight and nothing visible. */
  bare: string;
  styles: string;
  /** The explanations, as JSON. */
  steps(): string;
  whole(): Uint8Array;
}

// Users' text is escaped, so it cannot imitate these.
const [STYLES, SCRIPTS] = ["<!--styles-->", "<!--scripts-->"];
const SLOTS = new RegExp(`(${STYLES}|${SCRIPTS})`);
const CONTENTS_DEPTH = 2;

export function renderHtml(memorandum: Memorandum, options: HtmlOptions, diagnostics: Diagnostic[]): Page {
  const { templates, figures, draft, redline } = options;
  const prose = proseRenderer(figures, diagnostics);
  const graph = new ExplanationGraph();
  const blockHtml = (block: Block): string => {
    if (block.type === "prose") return prose([block.node]);
    if (block.type === "table")
      return templates.render("table.hbs", tableView(block, redline ? () => undefined : graph.add));
    if (block.type === "history") return templates.render("history.hbs", { entries: historyView(block.entries) });
    const { number, chart } = block;
    const svg = renderChart(chart, templates);
    return templates.render("figure.hbs", {
      anchor: figureAnchor(number),
      label: figureLabel(number),
      caption: chart.caption,
      svg,
    });
  };
  const sections = memorandum.sections.map((section) => ({
    ...section,
    level: Math.min(section.depth + 1, 6),
    number: section.number && headingNumber(section.number),
    isAnnex: isAnnex(section.number ?? ""),
    title: prose(section.title),
    plainTitle: plainText(section.title.filter(({ data }) => data?.edit !== "removed")),
    blocks: section.blocks.map((block) => ({ edit: block.edit, html: blockHtml(block) })),
  }));
  const bare = templates.render("memo.hbs", {
    ...memorandum,
    longDate: memorandum.date && longDate(memorandum.date),
    draft,
    redline,
    sections,
    contents: sections.filter(({ depth, edit }) => depth <= CONTENTS_DEPTH && edit !== "removed"),
    styles: STYLES,
    scripts: SCRIPTS,
  });
  const styles = templates.assets.styles();
  const scripts = (): string =>
    redline
      ? ""
      : templates.render("explain.hbs", { steps: graph.toJson(), script: templates.assets.text("explain.js") });
  // Joined as bytes: one string would hold the fonts several times over, at two bytes a character.
  const fillings = new Map([
    [STYLES, () => styles],
    [SCRIPTS, scripts],
  ]);
  const whole = (): Uint8Array =>
    Buffer.concat(bare.split(SLOTS).map((piece) => Buffer.from(fillings.get(piece)?.() ?? piece)));
  return { bare, styles, steps: () => graph.toJson(), whole };
}
