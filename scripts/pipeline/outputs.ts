import { Failure } from "../diagnostics/diagnostic.ts";
import { listBlocks } from "../document/model.ts";
import { makeWorkbook } from "../laboratories/workbook.ts";
import type { PrintJob } from "../pdf/print.ts";
import type { Printer } from "../pdf/printer.ts";
import type { Outputs } from "../project/change-project.ts";
import { renderChart } from "../render/charts/svg.ts";
import { chartPath, collectImages } from "../render/figure-files.ts";
import { renderMarkdown } from "../render/markdown.ts";
import { CELLS, PAGE, RESULTS, WORKBOOK } from "../versions/release-files.ts";
import { renderResults } from "../versions/results.ts";
import { makeSnapshot } from "./compile.ts";
import type { Edition } from "./edition.ts";
import { makePrintJob } from "./print-job.ts";

export function renderOutputsButPdf(edition: Edition): Outputs {
  const { memorandum, page, cells, results, content, templates, draft } = edition;
  return new Map<string, string | Uint8Array>([
    [PAGE, page.whole()],
    ["memo.md", renderMarkdown(memorandum)],
    [CELLS, cells],
    [RESULTS, renderResults(results)],
    [WORKBOOK, makeWorkbook(makeSnapshot(edition), draft)],
    ...listBlocks(memorandum, "figure").flatMap(({ chart }) =>
      chart.kind === "picture" ? [] : [[chartPath(chart), renderChart(chart, templates)] as const],
    ),
    ...collectImages(content.sources),
  ]);
}

function makeFullPrintJob({ memorandum, page, templates, cells, results, content, diagnostics }: Edition): PrintJob {
  return {
    ...makePrintJob(memorandum, page, templates),
    date: content.memo.versions.findLast((entry) => entry.date)?.date,
    attachments: { cells, results: renderResults(results), sources: content.sources },
    report: (diagnostic) => diagnostics.push(diagnostic),
  };
}

/** Renders every output, and the PDF if there is a printer. Warnings from the print join the edition's diagnostics. */
export async function renderOutputs(edition: Edition, printer: Printer | undefined): Promise<Outputs> {
  if (!printer) return renderOutputsButPdf(edition);
  try {
    const pdf = await printer.print(makeFullPrintJob(edition));
    return renderOutputsButPdf(edition).set(edition.pdfName, pdf);
  } catch (cause) {
    throw cause instanceof Failure ? new Failure([...edition.diagnostics, ...cause.diagnostics]) : cause;
  }
}
