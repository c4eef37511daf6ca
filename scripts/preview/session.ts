import { lstatSync } from "node:fs";
import { join } from "node:path";
import { isJunkFile } from "../content/file-types.ts";
import { type Diagnostic, error, Failure, getErrorMessage } from "../diagnostics/diagnostic.ts";
import { Printer } from "../pdf/printer.ts";
import { type Edition, renderEdition } from "../pipeline/edition.ts";
import { makePrintJob } from "../pipeline/print-job.ts";
import { load, loadTemplates } from "../project/load.ts";
import { listFolder, sha256 } from "../system/files.ts";
import { RELEASES } from "../versions/release-files.ts";

function readFileState(path: string): string {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return `${path} ${stats?.size} ${stats?.mtimeMs} ${stats?.ino}`;
  return listFolder(path)
    .filter((name) => !isJunkFile(name))
    .map((name) => readFileState(join(path, name)))
    .join("\n");
}

/** Returns a text that changes whenever the content, the templates or the list of releases does. */
function readSourceState(root: string): string {
  try {
    const folders = ["content", "templates"].map((name) => readFileState(`${join(root, name)}/`));
    return [...folders, ...listFolder(join(root, RELEASES))].join("\n");
  } catch {
    return "unreadable";
  }
}

/** The memorandum as last saved, and a browser that stays open to print it. */
export class PreviewSession {
  /** The last edition that had no errors. */
  edition?: Edition;
  diagnostics: Diagnostic[] = [];
  /** An open page reloads when this changes. */
  stylesKey = "";
  private state?: string;
  private readonly root: string;
  private readonly printer: Printer;
  private printed?: { edition: Edition; pdf: Promise<Uint8Array> };
  private queue: Promise<unknown> = Promise.resolve();

  constructor(root: string, browser: string | undefined) {
    this.root = root;
    this.printer = new Printer({ browser });
  }

  /** Renders the memorandum again if its files have changed, and tells whether they had. */
  refresh(): boolean {
    const state = readSourceState(this.root);
    if (state === this.state) return false;
    this.state = state;
    try {
      this.edition = renderEdition(load(this.root), loadTemplates(this.root));
      this.stylesKey = sha256(this.edition.page.styles);
      this.diagnostics = this.edition.diagnostics;
    } catch (cause) {
      this.diagnostics =
        cause instanceof Failure ? cause.diagnostics : [error("system", undefined, getErrorMessage(cause))];
    }
    return true;
  }

  /** Prints an edition, or returns its earlier print. Only one print runs at a time. */
  pdf(edition: Edition): Promise<Uint8Array> {
    if (this.printed?.edition === edition) return this.printed.pdf;
    const job = { ...makePrintJob(edition.memorandum, edition.page, edition.templates), pagesOnly: true };
    const pdf = this.queue.then(() => this.printer.print(job));
    this.printed = { edition, pdf };
    this.queue = pdf.catch(() => (this.printed = undefined));
    return pdf;
  }
}
