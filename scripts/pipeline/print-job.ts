import type { Memorandum } from "../document/model.ts";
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
