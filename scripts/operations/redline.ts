import { type Diagnostic, Failure, hasErrors } from "../diagnostics/diagnostic.ts";
import { Printer, type PrinterOptions } from "../pdf/printer.ts";
import { makePrintJob } from "../pipeline/print-job.ts";
import { loadTemplates } from "../project/load.ts";
import { renderHtml } from "../render/html.ts";
import { Templates } from "../render/templates.ts";
import { collectRedlineImages, makeRedline, redlineFront } from "../versions/compare/redline.ts";
import { makeChangeReport } from "../versions/compare/report.ts";
import { makeReportView } from "../versions/compare/report-view.ts";
import type { Comparison } from "./diff.ts";

export async function renderRedline(
  root: string,
  { older, newer, changes }: Comparison,
  format: "html" | "pdf",
  options: PrinterOptions,
): Promise<Uint8Array> {
  const templates = new Templates(loadTemplates(root));
  const label = `${changes.from} to ${changes.to}`;
  const report = makeReportView(makeChangeReport(changes), newer.memorandum, older.memorandum);
  const front = redlineFront(older.memorandum, newer.memorandum);
  const redline = { label, front, summary: templates.render("changes.hbs", report) };
  const memorandum = makeRedline(older, newer);
  const diagnostics: Diagnostic[] = [];
  const page = renderHtml(
    memorandum,
    { templates, figures: collectRedlineImages(older, newer), draft: false, redline },
    diagnostics,
  );
  if (hasErrors(diagnostics)) throw new Failure(diagnostics);
  if (format === "html") return page.whole();
  const printer = new Printer(options);
  const job = { ...makePrintJob(memorandum, page, templates), version: `redline from ${label}` };
  return printer.print(job).finally(() => printer.close());
}
