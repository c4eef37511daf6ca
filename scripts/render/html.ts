import Handlebars from "handlebars";
import { formatList } from "../common/text.ts";
import type { Files } from "../content/model.ts";
import { listNodes } from "../content/narrative/walk.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import {
  figureAnchor,
  figureLabel,
  formatHeadingNumber,
  formatLongDate,
  isAnnex,
  toPlainText,
} from "../document/labels.ts";
import type { Block, FigureBlock, Memorandum, Section } from "../document/model.ts";
import { renderChartParts } from "./charts/svg.ts";
import { ExplanationGraph } from "./explanation.ts";
import { renderFormula } from "./formulas.ts";
import { makeHistoryView } from "./history-view.ts";
import { imageSource, makeProseRenderer, type ProseRenderer } from "./prose.ts";
import { makeTableView, markEdits } from "./table-view.ts";
import type { Templates } from "./templates.ts";

/** Returns what figure.hbs shows. Each part of a chart has a label, since the parts may fall on different pages. */
function makeFigureView({ number, chart, was }: FigureBlock, templates: Templates, prose: ProseRenderer): object {
  const label = figureLabel(number);
  const draw = (each: FigureBlock["chart"]): string[] => {
    if (each.kind !== "picture") return renderChartParts(each, templates);
    const hProperties = { style: each.width && `width: ${each.width}` };
    return [prose([{ type: "image", url: each.path, alt: each.alt, data: { hProperties } }])];
  };
  const noun = chart.kind === "picture" ? "picture" : "chart";
  const renderParts = (each: FigureBlock["chart"], side?: "old" | "new") =>
    draw(side ? { ...each, alt: `The ${side} ${noun}. ${each.alt}` } : each).map((svg, at, all) => ({
      svg,
      side,
      label: [label, side, all.length > 1 && `part ${at + 1} of ${all.length}`].filter(Boolean).join(", "),
    }));
  const parts = was ? [...renderParts(was, "old"), ...renderParts(chart, "new")] : renderParts(chart);
  const plainCaption =
    was && was.caption !== chart.caption
      ? markEdits([{ text: was.caption, edit: "removed" }, { text: " " }, { text: chart.caption, edit: "added" }])
      : chart.caption;
  return {
    anchor: figureAnchor(number),
    label,
    caption: chart.kind === "picture" ? new Handlebars.SafeString(prose(chart.prose)) : plainCaption,
    svg: parts.length > 1 ? templates.render("chart-parts.hbs", { parts }) : parts[0]?.svg,
  };
}

interface HtmlOptions {
  templates: Templates;
  /** The narrative's images, by their path from memo.md. */
  figures: Files;
  draft: boolean;
  /** Turns the page into a redline. `front` replaces the words of the title block. */
  redline?: { label: string; summary: string; front: object };
}

export function listFrontTexts({ title, notice, affiliation, number, authors }: Memorandum) {
  return { title, notice, affiliation, number, authorLine: authors && formatList(authors) };
}

export interface Page {
  /** The page without styles or scripts. It is what is printed, since explanations add only weight there. */
  bare: string;
  styles: string;
  /** Returns the explanations of the figures, as JSON. */
  steps(): string;
  whole(): Uint8Array;
}

// Users' text is escaped, so it cannot imitate these.
const STYLES = "<!--styles-->";
const SCRIPTS = "<!--scripts-->";
const SLOTS = new RegExp(`(${STYLES}|${SCRIPTS})`);
const CONTENTS_DEPTH = 2;
/** The page break carries its own style, so that it works with any style sheet. */
const PAGE_BREAK = '<div class="page-break" style="break-after: page"></div>';

/** Gives each heading the level just below its parent's, whatever its depth, so that no level is skipped. */
function chooseHeadingLevels(sections: readonly Section[]): number[] {
  let open: number[] = [];
  return sections.map(({ depth }) => {
    open = [...open.filter((outer) => outer < depth), depth];
    return Math.min(open.length + 1, 6);
  });
}

/** Renders a title for the contents, with its words and formulas but without its emphasis and links. */
function renderContentsEntry({ title }: Section): Handlebars.SafeString {
  const leaves = title.filter(({ data }) => data?.edit !== "removed").flatMap((node) => listNodes(node));
  const parts = leaves.map((node) => {
    if (node.type === "formula") return renderFormula(node, []);
    return "children" in node ? "" : Handlebars.escapeExpression(toPlainText([node]));
  });
  return new Handlebars.SafeString(`<span>${parts.join("")}</span>`);
}

export function renderHtml(memorandum: Memorandum, options: HtmlOptions, diagnostics: Diagnostic[]): Page {
  const { templates, figures, draft, redline } = options;
  const prose = makeProseRenderer(figures, diagnostics);
  const graph = new ExplanationGraph();
  const renderBlock = (block: Block): string => {
    switch (block.type) {
      case "prose":
        return prose([block.node]);
      case "table":
        return templates.render(
          "table.hbs",
          makeTableView(block, prose, redline || block.table.prose ? undefined : graph.add),
        );
      case "figure":
        return templates.render("figure.hbs", makeFigureView(block, templates, prose));
      case "history":
        return templates.render("history.hbs", { entries: makeHistoryView(block.entries) });
      case "break":
        return PAGE_BREAK;
      case "footnotes":
        return templates.render("footnotes.hbs", {
          notes: block.notes.map(({ number, children }) => ({ number, html: prose(children) })),
        });
    }
  };
  const levels = chooseHeadingLevels(memorandum.sections);
  const sections = memorandum.sections.map((section, index) => ({
    ...section,
    level: levels[index],
    number: section.number && formatHeadingNumber(section.number),
    isAnnex: isAnnex(section.number ?? ""),
    title: prose(section.title),
    plainTitle: renderContentsEntry(section),
    blocks: section.blocks.map((block) => ({ edit: block.edit, html: renderBlock(block) })),
  }));
  const bare = templates.render("memo.hbs", {
    ...memorandum,
    longDate: memorandum.date && formatLongDate(memorandum.date),
    ...listFrontTexts(memorandum),
    front: redline?.front ?? listFrontTexts(memorandum),
    logo: memorandum.logo && { ...memorandum.logo, source: imageSource(figures, memorandum.logo.path) },
    draft,
    redline,
    sections,
    contents: sections.filter(({ depth, edit }) => depth <= CONTENTS_DEPTH && edit !== "removed"),
    styles: STYLES,
    scripts: SCRIPTS,
  });
  const styles = templates.assets.styles();
  const explanations = (): string =>
    templates.render("explain.hbs", { steps: graph.toJson(), script: templates.assets.text("explain.js") });
  const scripts = (): string =>
    `<script>\n${templates.assets.text("scroll.js")}</script>\n${redline ? "" : explanations()}`;
  // The page is joined as bytes, since one string would hold the fonts several times, at two bytes a character.
  const fillings = new Map([
    [STYLES, () => styles],
    [SCRIPTS, scripts],
  ]);
  const whole = (): Uint8Array =>
    Buffer.concat(bare.split(SLOTS).map((piece) => Buffer.from(fillings.get(piece)?.() ?? piece)));
  return { bare, styles, steps: () => graph.toJson(), whole };
}
