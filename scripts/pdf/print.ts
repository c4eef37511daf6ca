import { fail } from "../diagnostics/diagnostic.ts";
import type { Archive } from "./archive.ts";
import { fillContents, fitToPage, headingTexts, rehearsePages } from "./in-page.ts";
import type { Tab } from "./tab.ts";

export interface Job extends Archive {
  html: string;
}

const MOST_PASSES = 3;

async function printPasses({ page, blocked }: Tab, job: Job, progress?: (text: string) => void): Promise<Uint8Array> {
  progress?.("Laying out the pages…");
  await page.setContent(job.html);
  const fitting = page.evaluate(fitToPage).then(() => page.evaluate(rehearsePages));
  // This loads while the browser is busy with the layout just asked for.
  const loading = new Promise(setImmediate).then(() => import("./archive.ts"));
  let [pages, { openPdf, archive }] = await Promise.all([fitting, loading]);
  const headings = await page.evaluate(headingTexts);
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    await page.evaluate(fillContents, pages);
    progress?.(pass === 1 ? "Printing…" : "Printing again, with the page numbers corrected…");
    const raw = await page.pdf({
      preferCSSPageSize: true,
      printBackground: true,
      tagged: true,
      outline: true,
      waitForFonts: false,
    });
    if (blocked.length > 0) {
      const hint = 'The memorandum loads nothing from outside. Copy the file into templates/ and use {{asset "NAME"}}.';
      fail("template", `A template asks the browser to load ${blocked[0]}.`, hint);
    }
    const { document, pages: found } = await openPdf(raw);
    if (Object.entries(pages).every(([anchor, number]) => found[anchor] === number))
      return archive(document, headings, job);
    pages = Object.fromEntries(
      Object.keys(pages).flatMap((anchor) => (found[anchor] ? [[anchor, found[anchor]]] : [])),
    );
  }
  return fail("template", "The page numbers in the contents do not settle.", "Give them a fixed width in print.css.");
}

/** Chromium cannot number a table of contents. The numbers come from a rehearsal, and are verified in the print. */
export function printOn(tab: Tab, job: Job, progress?: (text: string) => void): Promise<Uint8Array> {
  const crash = new Promise<never>((_, reject) => tab.page.once("error", () => reject(new Error("the page crashed"))));
  return Promise.race([crash, printPasses(tab, job, progress)]);
}
