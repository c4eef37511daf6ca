import { type Diagnostic, Failure, notice } from "../diagnostics/diagnostic.ts";
import { Printer } from "../pdf/printer.ts";
import { type Edition, renderEdition } from "../pipeline/edition.ts";
import { renderOutputs } from "../pipeline/outputs.ts";
import { type Outputs, writeOut } from "../project/change-project.ts";
import { type Built, recallBuild, rememberBuild } from "../project/last-build.ts";
import { loadTemplates, type Project } from "../project/load.ts";

export type { Built };

export interface BuildOptions {
  /** If false, only the text outputs are written. */
  pdf?: boolean;
  /** The path of a Chrome, Chromium or Edge. */
  browser?: string;
  progress?: (text: string) => void;
}

function summariseBuild({ memorandum, draft, pdfName, diagnostics }: Edition, outputs: Outputs): Built {
  const files = [...outputs.keys()].map((name) => `out/${name}`);
  return {
    version: memorandum.version,
    draft,
    files,
    pdf: outputs.has(pdfName) ? `out/${pdfName}` : undefined,
    diagnostics,
  };
}

function reportStalePdf(name: string): Diagnostic {
  return notice("stale-pdf", undefined, `out/${name} was removed, as it may no longer agree with the other outputs.`);
}

async function writeTextsAndFail(project: Project, options: BuildOptions, absence: Diagnostic): Promise<never> {
  const { diagnostics } = await build(project, { ...options, pdf: false });
  throw new Failure([...diagnostics, notice("no-browser", undefined, "The text outputs are in out/."), absence]);
}

/** Computes and writes everything into out/. A Failure leaves out/ as it was, unless only a browser is missing. */
export async function build(project: Project, options: BuildOptions = {}): Promise<Built> {
  const { root } = project;
  const printer = options.pdf === false ? undefined : new Printer(options);
  if (printer && !printer.identity) return writeTextsAndFail(project, options, printer.absence());

  const templates = loadTemplates(root);
  const current = recallBuild(project, templates.files, printer?.identity);
  if (current) return current;

  try {
    options.progress?.("Computing…");
    const edition = renderEdition(project, templates);
    const outputs = await renderOutputs(edition, printer);
    const removed = writeOut(root, edition.memorandum.id, outputs, project.files);
    const built = summariseBuild(edition, outputs);
    rememberBuild(project, templates.files, { browser: printer?.identity, built }, outputs);
    return built.pdf ? built : { ...built, diagnostics: [...built.diagnostics, ...removed.map(reportStalePdf)] };
  } finally {
    printer?.close();
  }
}
