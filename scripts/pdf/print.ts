import { fail } from "../diagnostics/diagnostic.ts";
import type { Archive } from "./archive.ts";
import { fillContents, headingTexts, layOut } from "./in-page.ts";
import { rehearsePages } from "./rehearse.ts";
import type { Tab } from "./tab.ts";

export interface Job extends Archive {
  /** The style elements, and the page without them. */
  styles: string;
  html: string;
  /** Other work, to be done while the browser is busy. */
  whilePrinting?: () => unknown;
}

const MOST_PASSES = 3;
const PRINT = {
  preferCSSPageSize: true,
  printBackground: true,
  generateTaggedPDF: true,
  generateDocumentOutline: true,
};

/** Lets pending messages go out to the browser before `work` holds up this process. */
function afterSending<T>(work: () => T): Promise<Awaited<T>> {
  return new Promise((resolve) => setTimeout(resolve, 5)).then(work) as Promise<Awaited<T>>;
}

async function printPasses(tab: Tab, job: Job, progress?: (text: string) => void): Promise<Uint8Array> {
  progress?.("Laying out the pages…");
  await tab.take(job.styles);
  const { page, session, blocked } = tab;
  const layout = page
    .evaluate(layOut, job.html)
    .then(() => Promise.all([page.evaluate(rehearsePages), page.evaluate(headingTexts)]));
  const libraries = afterSending(() =>
    Promise.all([import("./archive.ts"), import("./open.ts"), import("./structure.ts")]),
  );
  const [[likelyPages, headings], [{ archive }, { openPdf }, { pageNumbers }]] = await Promise.all([layout, libraries]);
  let pages = likelyPages;
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    progress?.(pass === 1 ? "Printing…" : "Printing again, with the page numbers corrected…");
    await page.evaluate(fillContents, pages);
    // In one message: Puppeteer's own page.pdf() reads it back slowly, piece by piece.
    const [{ data }] = await Promise.all([
      session.send("Page.printToPDF", PRINT),
      afterSending(() => job.whilePrinting?.()),
    ]);
    if (blocked.length > 0) {
      const hint = 'The memorandum loads nothing from outside. Copy the file into templates/ and use {{asset "NAME"}}.';
      fail("template", `A template asks the browser to load ${blocked[0]}.`, hint);
    }
    const document = await openPdf(Buffer.from(data, "base64"));
    const found = pageNumbers(document);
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
  return Promise.race([crash, printPasses(tab, job, progress)]).finally(() => tab.page.removeAllListeners("error"));
}
