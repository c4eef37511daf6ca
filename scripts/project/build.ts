import { type Diagnostic, Failure, notice } from "../diagnostics/diagnostic.ts";
import { Printer } from "../pdf/printer.ts";
import type { Edition } from "./edition.ts";
import { type Built, fingerprintOf, recall, remember } from "./last-build.ts";
import { loadTemplates, type Project } from "./load.ts";
import { writeOut } from "./write-out.ts";

export type { Built };

export interface BuildOptions {
  /** False writes the text outputs alone. */
  pdf?: boolean;
  /** The path of a Chrome, Chromium or Edge. */
  browser?: string;
  progress?: (text: string) => void;
}

type Outputs = Map<string, string | Uint8Array>;

function write(root: string, { memorandum, draft, pdfName, diagnostics }: Edition, files: Outputs): Built {
  const removed = writeOut(root, memorandum.id, files);
  const pdf = files.has(pdfName) ? `out/${pdfName}` : undefined;
  const stale = (name: string): Diagnostic =>
    notice("stale-pdf", undefined, `out/${name} was removed, as it may no longer agree with the other outputs.`);
  const paths = [...files.keys()].map((name) => `out/${name}`);
  return {
    version: memorandum.version,
    draft,
    files: paths,
    pdf,
    diagnostics: [...diagnostics, ...(pdf ? [] : removed.map(stale))],
  };
}

/** Computes and writes everything into out/. On a Failure, out/ is as it was, unless all that is missing is a browser. */
export async function build(project: Project, options: BuildOptions = {}): Promise<Built> {
  const { root } = project;
  const templates = loadTemplates(root);
  const fingerprint = fingerprintOf(project, templates.files);
  const printer = options.pdf === false ? undefined : new Printer(options);
  const { current, cache } = recall(root, fingerprint);
  if (current && (!printer || (current.built.pdf && current.browser === printer.identity))) return current.built;
  try {
    // The browser starts while the libraries load, and decodes the fonts while the figures are computed.
    const warming = printer?.warmUp(() => templates.styles());
    const [{ prepareEdition, printJob, textOutputs }] = await Promise.all([import("./edition.ts"), warming]);
    options.progress?.("Computing…");
    const edition = prepareEdition(project, templates, { cache });
    let files: Outputs | undefined;
    const meanwhile = (): Outputs => (files ??= textOutputs(edition));
    try {
      const pdf = await printer?.print({ ...printJob(edition), meanwhile });
      if (pdf) meanwhile().set(edition.pdfName, pdf);
    } catch (cause) {
      if (!(cause instanceof Failure)) throw cause;
      if (printer?.identity) throw new Failure([...edition.diagnostics, ...cause.diagnostics]);
      const { diagnostics } = current?.built ?? write(root, edition, meanwhile());
      throw new Failure([
        ...diagnostics,
        notice("no-browser", undefined, "The text outputs are in out/."),
        ...cause.diagnostics,
      ]);
    }
    const built = write(root, edition, meanwhile());
    remember(
      root,
      { fingerprint, browser: printer?.identity, built: { ...built, diagnostics: edition.diagnostics } },
      meanwhile(),
      cache,
    );
    return built;
  } finally {
    printer?.close();
  }
}
