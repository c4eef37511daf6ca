import { type Diagnostic, Failure, notice } from "../diagnostics/diagnostic.ts";
import { Printer } from "../pdf/printer.ts";
import { sha256 } from "../system/hash.ts";
import { fingerprintOf, isInPlace, readLastPrint, rememberPrint } from "./last-print.ts";
import { loadTemplates, type Project } from "./load.ts";
import { writeOut } from "./write-out.ts";

export interface BuildOptions {
  /** False writes the text outputs alone. */
  pdf?: boolean;
  /** The path of a Chrome, Chromium or Edge. */
  browser?: string;
  progress?: (text: string) => void;
}

export interface Built {
  version: string;
  draft: boolean;
  /** Paths from the project's folder. */
  files: string[];
  pdf?: string;
  /** Warnings and notices. */
  diagnostics: Diagnostic[];
}

/** Computes and writes everything into out/. On a Failure, out/ is as it was, unless all that is missing is a browser. */
export async function build(project: Project, options: BuildOptions = {}): Promise<Built> {
  const { root } = project;
  const templates = loadTemplates(root);
  const fingerprint = fingerprintOf(project.files, templates);
  const last = readLastPrint(root);
  const inPlace = isInPlace(root, last, fingerprint);
  const printer = options.pdf === false ? undefined : new Printer(options);
  const mustPrint = printer && !(inPlace && last.browser === printer.identity);
  try {
    // The browser starts on the other core while the libraries load and the figures are computed.
    if (mustPrint) printer.warmUp();
    options.progress?.("Computing…");
    const { prepareEdition, printJob, textOutputs } = await import("./edition.ts");
    const edition = prepareEdition(project, templates);
    const { memorandum, diagnostics, draft, pdfName } = edition;
    const printing = mustPrint ? printer.print(printJob(edition)) : undefined;
    const outcome = printing?.catch((cause: unknown) => (cause instanceof Failure ? cause : Promise.reject(cause)));
    const files = textOutputs(edition);
    const printed = await outcome;
    printer?.close();
    if (printed instanceof Failure) {
      if (!printer?.identity) {
        writeOut(root, memorandum.id, files, inPlace ? pdfName : undefined);
        diagnostics.push(notice("no-browser", undefined, "The text outputs in out/ were written, without the PDF."));
      }
      throw new Failure([...diagnostics, ...printed.diagnostics]);
    }
    if (printed) files.set(pdfName, printed);
    const removed = writeOut(root, memorandum.id, files, inPlace ? pdfName : undefined);
    if (printed)
      rememberPrint(root, {
        fingerprint,
        browser: printer?.identity,
        name: pdfName,
        sha256: sha256(printed),
      });
    else
      diagnostics.push(
        ...removed.map((name) =>
          notice("stale-pdf", undefined, `out/${name} was removed, as it may no longer agree with the other outputs.`),
        ),
      );
    const names = new Set([...files.keys(), ...(printer ? [pdfName] : [])]);
    return {
      version: memorandum.version,
      draft,
      files: [...names].map((name) => `out/${name}`),
      pdf: printer && `out/${pdfName}`,
      diagnostics,
    };
  } finally {
    printer?.close();
  }
}
