import type { Files } from "../content/model.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { figureAnchor, figureLabel, headingNumber, plainText } from "../document/labels.ts";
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
  /** Without styles or scripts. */
  bare: string;
  /** The explanations add weight and nothing visible, so the printer does without them. */
  forPrint(): string;
  forScreen(): string;
}

// Users' text is escaped, so it cannot imitate these.
const [STYLES, SCRIPTS] = ["<!--styles-->", "<!--scripts-->"];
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
    isAnnex: section.number?.startsWith("Annex"),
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
  const styles = ["fonts.css", "memo.css", "screen.css", "print.css"]
    .map((name) => `<style>\n${templates.style(name)}</style>`)
    .join("\n");
  const filled = (scripts: string): string => bare.replace(SCRIPTS, () => scripts).replace(STYLES, () => styles);
  return {
    bare,
    forPrint: () => filled(""),
    forScreen: () =>
      filled(templates.render("explain.hbs", { steps: graph.toJson(), script: templates.text("explain.js") })),
  };
}
