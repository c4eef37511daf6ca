import { fail } from "../diagnostics/diagnostic.ts";
import { type Attached, type Attachments, packAttachments } from "./finish/attachments.ts";
import { type Description, describePage, LABELS } from "./finish/describe.ts";
import { PdfFile } from "./finish/file.ts";
import { finishPdf } from "./finish/finish.ts";
import type { Metadata } from "./finish/metadata.ts";
import { listPages, readPageNumbers } from "./finish/navigation.ts";
import { addLabels, fillContents, fitToWidth, layOut, type SmallPrint } from "./in-page.ts";
import { arrangePages, continueTables, dropBreaks } from "./layout/arrange.ts";
import { measureBlocks } from "./layout/measure.ts";
import type { Measures } from "./layout/model.ts";
import { planPageNumbers, planPages } from "./layout/plan.ts";
import { call, type Tab } from "./tab.ts";

export interface PrintJob extends Metadata {
  /** `styles` holds the style elements, and `html` the page without them. */
  styles: string;
  html: string;
  attachments?: Attachments;
  /** These faults are known before the print to break PDF/A-3a or PDF/UA-1. */
  faults?: string[];
  /** This is called with the reasons, if the file declares neither standard. */
  onUndeclared?: (faults: string[]) => void;
  /** This is called for each table or formula that is too small to read. */
  onSmallPrint?: (found: SmallPrint) => void;
  /** This gives the same pages sooner, without tags, bookmarks, attachments or standards. */
  pagesOnly?: boolean;
  /** This other work is done while the browser is busy. */
  whilePrinting?: () => unknown;
}

const MOST_PASSES = 4;

/** Chromium can neither float a table nor number the contents. Both come from a plan, which the print verifies. */
export async function printOn(tab: Tab, job: PrintJob, progress?: (text: string) => void): Promise<Uint8Array> {
  progress?.("Laying out the pages…");
  await tab.openDocument(job.styles);
  const tagged = !job.pagesOnly;
  const steps = [call(layOut, job.html), call(addLabels, LABELS), call(fitToWidth), call(measureBlocks)];
  const [[, , smallPrint, measures], attached] = await Promise.all([
    tab.run<[unknown, unknown, SmallPrint[], Measures]>(...steps),
    tab.afterSending((): Attached[] => (job.attachments ? packAttachments(job.attachments, job.date) : [])),
  ]);
  for (const found of smallPrint) job.onSmallPrint?.(found);
  let plan = planPages(measures);
  let pages = planPageNumbers(measures, plan);
  const changes = [
    ...(plan ? [call(arrangePages, plan), call(continueTables)] : []),
    ...(tagged ? [call(describePage)] : []),
  ];
  const description = (await tab.run<Description[]>(...changes, call(fillContents, pages))).at(-2);
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    progress?.(pass === 1 ? "Printing…" : "Printing again, with the page numbers corrected…");
    const [data] = await Promise.all([tab.print(tagged), tab.afterSending(() => job.whilePrinting?.())]);
    const file = new PdfFile(data);
    const found = readPageNumbers(file);
    // A style sheet has made the pages smaller than it says, so the planned breaks leave scraps of pages.
    if (plan && listPages(file).length > plan.length) {
      plan = undefined;
      await tab.run(call(dropBreaks));
    } else if (Object.keys(measures.anchors).every((anchor) => (found[anchor] ?? 0) === (pages[anchor] ?? 0))) {
      if (!tagged || !description) return data;
      const { bytes, faults } = await finishPdf(file, description, { ...job, attached });
      if (faults.length > 0) job.onUndeclared?.(faults);
      return bytes;
    }
    pages = found;
    await tab.run(call(fillContents, pages));
  }
  return fail("template", "The page numbers in the contents do not settle.", "Give them a fixed width in print.css.");
}
