import { formatList } from "../common/text.ts";
import { type Diagnostic, notice, warning } from "../diagnostics/diagnostic.ts";
import type { Memorandum } from "../document/model.ts";
import type { SmallPrint } from "../pdf/in-page.ts";
import type { PrintJob } from "../pdf/print.ts";
import { findMissingGlyphs } from "../render/glyphs.ts";
import type { Page } from "../render/html.ts";
import type { Templates } from "../render/templates.ts";

/** Returns what any print of a memorandum needs, be it an edition or a redline. */
export function makePrintJob(memorandum: Memorandum, page: Page, templates: Templates): PrintJob {
  const { title, version, notice, authors, affiliation, number, date } = memorandum;
  const [missing] = findMissingGlyphs(page.bare, templates);
  const faults = missing ? [`the fonts have no "${missing}"`] : [];
  return { html: page.bare, styles: page.styles, title, version, notice, authors, affiliation, number, date, faults };
}

export function reportUndeclaredStandards(faults: readonly string[]): Diagnostic {
  const message = `The PDF declares neither PDF/A-3a nor PDF/UA-1, because ${formatList(faults)}.`;
  return notice("pdf-standards", undefined, message, "It reads and prints as usual. docs/pdf.md gives the remedies.");
}

export function reportSmallPrint({ what, heading, points }: SmallPrint): Diagnostic {
  const message = `${what} in "${heading}" is so wide that it prints at ${points.toFixed(1)} pt.`;
  const hint = "Shorten its longest names or words, or split it. A formula takes several lines in \\begin{aligned}.";
  return warning("small-print", undefined, message, hint);
}

export function reportPassedOver(browser: string, cause: string): Diagnostic {
  const hint = "Another browser printed the PDF. Mend or update this one, or name the other with --browser.";
  return notice("browser", undefined, `${browser} was passed over: ${cause}.`, hint);
}
