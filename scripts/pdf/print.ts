import { fail } from "../diagnostics/diagnostic.ts";
import type { Archive } from "./archive.ts";
import { fillContents, fitToPage } from "./in-page.ts";
import type { Tab } from "./tab.ts";

/** Page numbers by anchor. */
export type Pages = Record<string, number>;

export interface Job extends Archive {
  html: string;
  /** From an earlier print. They save a pass if they still hold, and are verified. */
  expectedPages?: Pages;
}

export interface Printed {
  pdf: Uint8Array;
  pages: Pages;
}

const MOST_PASSES = 4;

async function printPasses({ page, blocked }: Tab, job: Job, progress?: (text: string) => void): Promise<Printed> {
  progress?.("Laying out the pages…");
  await page.setContent(job.html);
  const headings = await page.evaluate(fitToPage);
  let pages = job.expectedPages ?? {};
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    const anchors = await page.evaluate(fillContents, pages);
    // A pass that is only for the page numbers does without the tags, which are slow.
    const tagged = anchors.every((anchor) => pages[anchor]) || pass > 1;
    progress?.(tagged ? "Printing…" : "Numbering the pages…");
    const [raw, { openPdf, archive }] = await Promise.all([
      page.pdf({
        preferCSSPageSize: true,
        printBackground: true,
        tagged,
        outline: tagged,
        waitForFonts: false,
        timeout: 0,
      }),
      // Loads while the browser is busy with the print just asked for.
      new Promise(setImmediate).then(() => import("./archive.ts")),
    ]);
    if (blocked.length > 0) {
      const hint = 'The memorandum loads nothing from outside. Copy the file into templates/ and use {{asset "NAME"}}.';
      fail("template", `A template asks the browser to load ${blocked[0]}.`, hint);
    }
    const { document, pages: found } = await openPdf(raw);
    const settled = tagged && anchors.every((anchor) => found[anchor] === pages[anchor]);
    pages = found;
    if (settled) return { pdf: await archive(document, headings, job), pages };
  }
  return fail("template", "The page numbers in the contents do not settle.", "Give them a fixed width in print.css.");
}

/** Chromium cannot number a table of contents, so the numbers are read from one print and written into the next. */
export function printOn(tab: Tab, job: Job, progress?: (text: string) => void): Promise<Printed> {
  const crash = new Promise<never>((_, reject) => tab.page.once("error", () => reject(new Error("the page crashed"))));
  return Promise.race([crash, printPasses(tab, job, progress)]);
}
