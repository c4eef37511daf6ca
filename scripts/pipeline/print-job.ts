import { type Diagnostic, notice } from "../diagnostics/diagnostic.ts";
import { listed } from "../diagnostics/words.ts";
import type { Memorandum } from "../document/model.ts";
import type { Job } from "../pdf/print.ts";
import { missingCharacters } from "../render/glyphs.ts";
import type { Page } from "../render/html.ts";
import type { Templates } from "../render/templates.ts";

/** What any print of a memorandum needs, be it an edition or a redline. */
export function pageJob(memorandum: Memorandum, page: Page, templates: Templates): Job {
  const { title, version, notice, authors, affiliation, number, date } = memorandum;
  const [missing] = missingCharacters(page.bare, templates);
  const faults = missing ? [`the fonts have no "${missing}"`] : [];
  return { html: page.bare, styles: page.styles, title, version, notice, authors, affiliation, number, date, faults };
}

export function undeclared(faults: readonly string[]): Diagnostic {
  const message = `The PDF declares neither PDF/A-3a nor PDF/UA-1, because ${listed(faults)}.`;
  return notice("pdf-standards", undefined, message, "It reads and prints as usual. docs/pdf.md gives the remedies.");
}
