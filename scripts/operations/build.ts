import { type Diagnostic, Failure, notice } from "../diagnostics/diagnostic.ts";
import { Printer } from "../pdf/printer.ts";
import type { Edition } from "../pipeline/edition.ts";
import type { Outputs } from "../pipeline/outputs.ts";
import { writeOut } from "../project/change-project.ts";
import { type Built, computeFingerprint, recallBuild, rememberBuild } from "../project/last-build.ts";
import { loadTemplates, type Project } from "../project/load.ts";
import type { Assets } from "../render/assets.ts";

export type { Built };

export interface BuildOptions {
  /** If this is false, only the text outputs are written. */
  pdf?: boolean;
  /** This is the path of a Chrome, Chromium or Edge. */
  browser?: string;
  progress?: (text: string) => void;
}

/** The browser starts while the libraries load, and decodes the fonts while the figures are computed. */
async function startPipeline(printer: Printer | undefined, templates: Assets) {
  const warming = printer?.warmUp(() => templates.styles());
  const [edition, outputs] = await Promise.all([
    import("../pipeline/edition.ts"),
    import("../pipeline/outputs.ts"),
    warming,
  ]);
  return { ...edition, ...outputs };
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
  const fingerprint = computeFingerprint(project, templates.files);
  const { current, cache } = recallBuild(root, fingerprint, printer?.identity);
  if (current) return current;

  try {
    const { renderEdition, renderOutputs } = await startPipeline(printer, templates);
    options.progress?.("Computing…");
    const edition = renderEdition(project, templates, { cache });
    const outputs = await renderOutputs(edition, printer);
    const removed = writeOut(root, edition.memorandum.id, outputs, project.files);
    const built = summariseBuild(edition, outputs);
    rememberBuild(root, { fingerprint, browser: printer?.identity, built }, outputs, cache);
    return built.pdf ? built : { ...built, diagnostics: [...built.diagnostics, ...removed.map(reportStalePdf)] };
  } finally {
    printer?.close();
  }
}
