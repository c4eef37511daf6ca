import { fail } from "../diagnostics/diagnostic.ts";
import type { Browser } from "./browser.ts";
import { type Attachments, packAttachments } from "./finish/attachments.ts";
import { type Description, describePage, LABELS } from "./finish/describe.ts";
import { PdfFile } from "./finish/file.ts";
import { finishPdf } from "./finish/finish.ts";
import type { Metadata } from "./finish/metadata.ts";
import { listPages, readPageNumbers } from "./finish/navigation.ts";
import { addLabels, fillContents, fitToWidth, layOut, loadStyles, type SmallPrint } from "./in-page.ts";
import { arrangePages, continueTables, dropBreaks } from "./layout/arrange.ts";
import { measureBlocks } from "./layout/measure.ts";
import type { Measures } from "./layout/model.ts";
import { planPageNumbers, planPages } from "./layout/plan.ts";

export interface PrintJob extends Metadata {
  /** `styles` holds the style elements, and `html` the page without them. */
  styles: string;
  html: string;
  attachments?: Attachments;
  /** What is known before the print to break PDF/A-3a or PDF/UA-1. */
  faults?: string[];
  /** The same pages, without tags, bookmarks, attachments or standards. */
  pagesOnly?: boolean;
  /** Hears the reasons, if the file declares neither standard. */
  onUndeclared?: (faults: string[]) => void;
  /** Hears of each table or formula that is too small to read. */
  onSmallPrint?: (found: SmallPrint) => void;
  /** Hears of each browser that failed before another printed, with its cause. */
  onPassedOver?: (browser: string, cause: string) => void;
}

const MOST_PASSES = 4;

/** Writes a call as text for the page to run. The function can use nothing outside itself. */
function call<A extends unknown[]>(inPage: (...values: A) => unknown, ...values: A): string {
  return `(${inPage})(...${JSON.stringify(values)})`;
}

/** Chromium can neither float a table nor number the contents. Both come from a plan, which the print verifies. */
export async function printOn(browser: Browser, job: PrintJob, progress?: (text: string) => void): Promise<Uint8Array> {
  progress?.("Laying out the pages…");
  const tagged = !job.pagesOnly;
  const [, , , smallPrint, measures] = await browser.run<[unknown, unknown, unknown, SmallPrint[], Measures]>(
    call(loadStyles, job.styles),
    call(layOut, job.html),
    call(addLabels, LABELS),
    call(fitToWidth),
    call(measureBlocks),
  );
  let plan = planPages(measures);
  let pages = planPageNumbers(measures, plan);
  const changes = [
    ...(plan ? [call(arrangePages, plan), call(continueTables)] : []),
    ...(tagged ? [call(describePage)] : []),
  ];
  const description = (await browser.run<Description[]>(...changes, call(fillContents, pages))).at(-2);
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    progress?.(pass === 1 ? "Printing…" : "Printing again, with the page numbers corrected…");
    const data = await browser.print(tagged);
    const file = new PdfFile(data);
    const found = readPageNumbers(file);
    // A style sheet has made the pages smaller than it says, so the planned breaks leave scraps of pages.
    if (plan && listPages(file).length > plan.length) {
      plan = undefined;
      await browser.run(call(dropBreaks));
    } else if (Object.keys(measures.anchors).every((anchor) => (found[anchor] ?? 0) === (pages[anchor] ?? 0))) {
      if (!tagged || !description) return data;
      const attached = job.attachments ? packAttachments(job.attachments, job.date) : [];
      const { bytes, faults } = await finishPdf(file, description, { ...job, attached });
      for (const each of smallPrint) job.onSmallPrint?.(each);
      if (faults.length > 0) job.onUndeclared?.(faults);
      return bytes;
    }
    pages = found;
    await browser.run(call(fillContents, pages));
  }
  return fail("template", "The page numbers in the contents do not settle.", "Give them a fixed width in print.css.");
}
