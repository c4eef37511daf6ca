import { Failure } from "../diagnostics/diagnostic.ts";
import { blocksOf } from "../document/model.ts";
import type { Job } from "../pdf/print.ts";
import type { Printer } from "../pdf/printer.ts";
import { renderChart } from "../render/charts/svg.ts";
import { chartPath, imagesOf } from "../render/figure-files.ts";
import { renderMarkdown } from "../render/markdown.ts";
import { renderResults } from "../render/results.ts";
import { CELLS, RESULTS } from "../versions/paths.ts";
import type { Edition } from "./edition.ts";
import { pageJob, undeclared } from "./print-job.ts";

/** The files of out/, by name. */
export type Outputs = Map<string, string | Uint8Array>;

function textOutputs({ memorandum, page, cells, results, content, templates }: Edition): Outputs {
  return new Map<string, string | Uint8Array>([
    ["memo.html", page.whole()],
    ["memo.md", renderMarkdown(memorandum)],
    [CELLS, cells],
    [RESULTS, renderResults(results)],
    ...blocksOf(memorandum, "figure").map(({ chart }) => [chartPath(chart), renderChart(chart, templates)] as const),
    ...imagesOf(content.sources),
  ]);
}

export function printJob({ memorandum, page, templates, cells, results, content }: Edition): Job {
  return {
    ...pageJob(memorandum, page, templates),
    date: content.memo.versions.findLast((entry) => entry.date)?.date,
    attachments: { cells, results: renderResults(results), sources: content.sources },
  };
}

/** Without a printer, there is no PDF among them. What the print has to say joins the edition's diagnostics. */
export async function outputsOf(edition: Edition, printer: Printer | undefined): Promise<Outputs> {
  if (!printer) return textOutputs(edition);
  let texts: Outputs | undefined;
  const renderTexts = (): Outputs => (texts ??= textOutputs(edition));
  try {
    const pdf = await printer.print({
      ...printJob(edition),
      whilePrinting: renderTexts,
      onUndeclared: (faults) => edition.diagnostics.push(undeclared(faults)),
    });
    return renderTexts().set(edition.pdfName, pdf);
  } catch (cause) {
    throw cause instanceof Failure ? new Failure([...edition.diagnostics, ...cause.diagnostics]) : cause;
  }
}
