import { fail } from "../diagnostics/diagnostic.ts";
import { type Attached, type Attachments, packAttachments } from "./finish/attachments.ts";
import { describe, LABELS } from "./finish/describe.ts";
import { PdfFile } from "./finish/file.ts";
import { finish, openPrint } from "./finish/finish.ts";
import type { Metadata } from "./finish/metadata.ts";
import { pageNumbers, pagesOf } from "./finish/navigation.ts";
import { addLabels, fillContents, fitToWidth, layOut, type SmallPrint } from "./in-page.ts";
import { arrange, continueTables, dropBreaks } from "./layout/arrange.ts";
import { measure } from "./layout/measure.ts";
import type { Measures } from "./layout/model.ts";
import { plannedNumbers, planPages } from "./layout/plan.ts";
import type { Tab } from "./tab.ts";

export interface Job extends Metadata {
  /** The style elements, and the page without them. */
  styles: string;
  html: string;
  attachments?: Attachments;
  /** What is known beforehand to break PDF/A-3a or PDF/UA-1. */
  faults?: string[];
  /** Hears why the file declares neither standard. */
  onUndeclared?: (faults: string[]) => void;
  /** Hears of each table or formula that is too small to read. */
  onSmallPrint?: (found: SmallPrint) => void;
  /** Gives the same pages sooner, without tags, bookmarks, attachments or standards. */
  pagesOnly?: boolean;
  /** Other work, to be done while the browser is busy. */
  whilePrinting?: () => unknown;
}

const MOST_PASSES = 4;

/** Lets pending messages go out to the browser before `work` holds up this process. */
function afterSending<T>(work: () => T): Promise<T> {
  return new Promise((resolve) => setImmediate(resolve)).then(work);
}

function call<A extends unknown[]>(inPage: (...values: A) => unknown, ...values: A): string {
  return `(${inPage})(...${JSON.stringify(values)})`;
}

/** Gives what each call gives. Between two messages, the browser would lay the page out again. */
function inOneGo<T>(page: Tab["page"], ...calls: string[]): Promise<T> {
  return page.evaluate(`(async () => [${calls.map((each) => `await ${each}`).join(", ")}])()`) as Promise<T>;
}

async function printOnce({ session, blocked }: Tab, tagged: boolean): Promise<Buffer> {
  // In one message: Puppeteer's own page.pdf() reads it back slowly, piece by piece.
  const { data } = await session.send("Page.printToPDF", {
    preferCSSPageSize: true,
    printBackground: true,
    generateTaggedPDF: tagged,
    generateDocumentOutline: tagged,
  });
  if (blocked.length > 0) {
    const hint = 'The memorandum loads nothing from outside. Copy the file into templates/ and use {{asset "NAME"}}.';
    fail("template", `A template asks the browser to load ${blocked[0]}.`, hint);
  }
  return Buffer.from(data, "base64");
}

async function printPasses(tab: Tab, job: Job, progress?: (text: string) => void): Promise<Uint8Array> {
  progress?.("Laying out the pages…");
  await tab.take(job.styles);
  const { page } = tab;
  const tagged = !job.pagesOnly;
  const steps = [call(layOut, job.html), call(addLabels, LABELS), call(fitToWidth), call(measure)];
  const [[, , smallPrint, measures], attached] = await Promise.all([
    inOneGo<[unknown, unknown, SmallPrint[], Measures]>(page, ...steps),
    afterSending((): Attached[] => (job.attachments ? packAttachments(job.attachments, job.date) : [])),
  ]);
  for (const found of smallPrint) job.onSmallPrint?.(found);
  let plan = planPages(measures);
  let pages = plannedNumbers(measures, plan);
  let changes = plan ? [call(arrange, plan), call(continueTables)] : [];
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    progress?.(pass === 1 ? "Printing…" : "Printing again, with the page numbers corrected…");
    await inOneGo(page, ...changes, call(fillContents, pages));
    changes = [];
    const [data] = await Promise.all([printOnce(tab, tagged), afterSending(() => job.whilePrinting?.())]);
    const file = new PdfFile(data);
    const found = pageNumbers(file);
    // A style sheet has made the pages smaller than it says, so the planned breaks leave scraps of pages.
    if (plan && pagesOf(file).length > plan.length) {
      plan = undefined;
      changes = [call(dropBreaks)];
    } else if (Object.keys(measures.anchors).every((anchor) => (found[anchor] ?? 0) === (pages[anchor] ?? 0))) {
      if (!tagged) return data;
      const [description, print] = await Promise.all([page.evaluate(describe), afterSending(() => openPrint(file))]);
      const { bytes, faults } = await finish(print, description, { ...job, attached });
      if (faults.length > 0) job.onUndeclared?.(faults);
      return bytes;
    }
    pages = found;
  }
  return fail("template", "The page numbers in the contents do not settle.", "Give them a fixed width in print.css.");
}

/** Chromium can neither float a table nor number the contents. Both come from a plan, which the print verifies. */
export function printOn(tab: Tab, job: Job, progress?: (text: string) => void): Promise<Uint8Array> {
  const crash = new Promise<never>((_, reject) => tab.page.once("error", () => reject(new Error("the page crashed"))));
  return Promise.race([crash, printPasses(tab, job, progress)]).finally(() => tab.page.removeAllListeners("error"));
}
