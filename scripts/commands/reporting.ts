import { CommanderError } from "commander";
import { distinct } from "../common/lists.ts";
import { formatCount, formatList } from "../common/text.ts";
import { type Diagnostic, error, Failure, getErrorMessage } from "../diagnostics/diagnostic.ts";
import { formatTally } from "../diagnostics/format.ts";
import { recall, remember } from "../system/cache.ts";
import { sha256 } from "../system/files.ts";
import { print, printDiagnostics, remark } from "../system/terminal.ts";

function hashNotice({ rule, place, message }: Diagnostic): string {
  return sha256(JSON.stringify([rule, place?.file, message]));
}

/**
 * Prints a command's diagnostics, then its result. A notice on the content prints whole the first time, and afterwards
 * only in a closing line. The cache remembers which were shown, so without it they simply print again.
 */
export function printOutcome(root: string, diagnostics: readonly Diagnostic[], result: string, isKept = true): void {
  const notices = diagnostics.filter(
    ({ severity, place }) => severity === "notice" && place?.file.startsWith("content/"),
  );
  const known = recall("notices", root);
  const seen = notices.filter((notice) => known.includes(hashNotice(notice)));
  printDiagnostics(diagnostics.filter((diagnostic) => !seen.includes(diagnostic)));
  print(result);
  if (seen.length > 0) {
    const rules = formatList(distinct(seen.map(({ rule }) => rule)));
    remark(
      `${formatCount(seen.length, "earlier notice")} (${rules}) still ${seen.length > 1 ? "stand" : "stands"}: see g1memo check.`,
    );
  }
  const keys = notices.map(hashNotice).join("\n");
  if (isKept && keys !== known) remember("notices", root, keys);
}

const FILE_HINTS: Record<string, string> = {
  ENOENT: "Check the path.",
  ENOSPC: "Free some disk space, and try again.",
  EBUSY: "Close the file in the program that has it open.",
  EPERM: "Check the file's permissions, and close it in any program that has it open.",
};

function describeUnexpected(cause: unknown): Diagnostic {
  const { code, syscall } = (cause ?? {}) as NodeJS.ErrnoException;
  const fileHint = FILE_HINTS[code ?? ""] ?? "Check the path and its permissions.";
  if (syscall) return error("system", undefined, getErrorMessage(cause), fileHint);
  if (process.env.G1MEMO_DEBUG) console.error(cause);
  const hint = "This is a fault in g1memo. Run it again with G1MEMO_DEBUG=1, and report what it prints.";
  return error("internal", undefined, getErrorMessage(cause), hint);
}

/** Prints what went wrong, never as a stack trace, and returns the exit code. */
export function reportFailure(cause: unknown): number {
  // Commander has already printed its own message.
  if (cause instanceof CommanderError) return cause.exitCode === 0 ? 0 : 2;
  const diagnostics = cause instanceof Failure ? cause.diagnostics : [describeUnexpected(cause)];
  printDiagnostics(diagnostics);
  if (diagnostics.length > 1) remark(`${formatTally(diagnostics)}.`);
  return 1;
}
