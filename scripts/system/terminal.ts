import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { foldRepeats, formatDiagnostic, makePrintable } from "../diagnostics/format.ts";
import type { Severity } from "../diagnostics/rules.ts";

const CLEAR_LINE = "\r\u001b[2K";
let progressShown = false;

export function usesColour(stream: NodeJS.WriteStream): boolean {
  return Boolean(stream.isTTY) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

/** Shows a line that the next one replaces. It is shown only in a terminal. */
export function showProgress(text: string): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(CLEAR_LINE + makePrintable(text).slice(0, (process.stderr.columns || 80) - 1));
  progressShown = true;
}

export function clearProgress(): void {
  if (progressShown) process.stderr.write(CLEAR_LINE);
  progressShown = false;
}

/** Prints a result on stdout. */
export function print(text: string): void {
  clearProgress();
  process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

/** Prints a remark on stderr, so that it stays out of a redirected result. */
export function remark(text: string): void {
  clearProgress();
  process.stderr.write(`${text}\n`);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[], folded?: readonly Severity[]): void {
  for (const diagnostic of foldRepeats(diagnostics, folded))
    remark(`${formatDiagnostic(diagnostic, usesColour(process.stderr))}\n`);
}
