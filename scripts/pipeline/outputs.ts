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

export function printJob({ memorandum, page, cells, results, content }: Edition): Job {
  const { title, version, notice } = memorandum;
  const date = content.memo.versions.findLast((entry) => entry.date)?.date;
  return {
    html: page.bare,
    styles: page.styles,
    title,
    version,
    notice,
    date,
    attachments: { cells, results: renderResults(results), sources: content.sources },
  };
}

/** Without a printer, there is no PDF among them. */
export async function outputsOf(edition: Edition, printer: Printer | undefined): Promise<Outputs> {
  if (!printer) return textOutputs(edition);
  let texts: Outputs | undefined;
  const renderTexts = (): Outputs => (texts ??= textOutputs(edition));
  try {
    const pdf = await printer.print({ ...printJob(edition), whilePrinting: renderTexts });
    return renderTexts().set(edition.pdfName, pdf);
  } catch (cause) {
    throw cause instanceof Failure ? new Failure([...edition.diagnostics, ...cause.diagnostics]) : cause;
  }
}
