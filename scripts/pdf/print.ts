import { formatList } from "../common/text.ts";
import { type Diagnostic, fail, notice, warning } from "../diagnostics/diagnostic.ts";
import type { Browser } from "./browser.ts";
import { type Description, describePage, LABELS } from "./finish/describe.ts";
import { PdfFile } from "./finish/file.ts";
import { type Details, finishPdf } from "./finish/finish.ts";
import { listPages, readPageNumbers } from "./finish/navigation.ts";
import { addLabels, fillContents, fitToWidth, layOut, loadStyles, type SmallPrint } from "./in-page.ts";
import { arrangePages, continueTables, dropBreaks } from "./layout/arrange.ts";
import { measureBlocks } from "./layout/measure.ts";
import type { Measures } from "./layout/model.ts";
import { planPageNumbers, planPages } from "./layout/plan.ts";

export interface PrintJob extends Details {
  /** `styles` holds the style elements, and `html` the page without them. */
  styles: string;
  html: string;
  /** The same pages, without tags, bookmarks, attachments or standards. */
  pagesOnly?: boolean;
  /** Hears the warnings and notices of a print that succeeds. */
  report?: (diagnostic: Diagnostic) => void;
}

const MOST_PASSES = 4;

/** Writes a call as text for the page to run. The function can use nothing outside itself. */
function call<A extends unknown[]>(inPage: (...values: A) => unknown, ...values: A): string {
  return `(${inPage})(...${JSON.stringify(values)})`;
}

function explainSmallPrint({ what, heading, points }: SmallPrint): Diagnostic {
  const message = `${what} in "${heading}" is so wide that it prints at ${points.toFixed(1)} pt.`;
  const hint = "Shorten its longest names or words, or split it. A formula takes several lines in \\begin{aligned}.";
  return warning("small-print", undefined, message, hint);
}

function explainUndeclared(faults: readonly string[]): Diagnostic {
  const message = `The PDF declares neither PDF/A-3a nor PDF/UA-1, because ${formatList(faults)}.`;
  return notice("pdf-standards", undefined, message, "It reads and prints as usual. docs/pdf.md gives the remedies.");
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
      const faults = finishPdf(file, description, job);
      const bytes = file.write();
      for (const each of smallPrint) job.report?.(explainSmallPrint(each));
      if (faults.length > 0) job.report?.(explainUndeclared(faults));
      return bytes;
    }
    pages = found;
    await browser.run(call(fillContents, pages));
  }
  return fail("template", "The page numbers in the contents do not settle.", "Give them a fixed width in print.css.");
}
