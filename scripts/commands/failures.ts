import { CommanderError } from "commander";
import { type Diagnostic, error, Failure, messageOf } from "../diagnostics/diagnostic.ts";
import { tally } from "../diagnostics/format.ts";
import { printDiagnostics, remark } from "../system/terminal.ts";

const FILE_HINTS: Record<string, string> = {
  ENOENT: "Check the path.",
  ENOSPC: "Free some disk space, and try again.",
  EBUSY: "Close the file in the program that has it open.",
  EPERM: "Check the file's permissions, and close it in any program that has it open.",
};

function unexpected(cause: unknown): Diagnostic {
  const { code, syscall } = (cause ?? {}) as NodeJS.ErrnoException;
  if (syscall)
    return error(
      "system",
      undefined,
      messageOf(cause),
      FILE_HINTS[code ?? ""] ?? "Check the path and its permissions.",
    );
  if (process.env.G1MEMO_DEBUG) console.error(cause);
  const hint = "This is a fault in g1memo. Run it again with G1MEMO_DEBUG=1, and report what it prints.";
  return error("internal", undefined, messageOf(cause), hint);
}

/** Prints what went wrong, never as a stack trace, and gives the exit code. */
export function reportFailure(cause: unknown): number {
  // Commander has already printed its own message.
  if (cause instanceof CommanderError) return cause.exitCode === 0 ? 0 : 2;
  const diagnostics = cause instanceof Failure ? cause.diagnostics : [unexpected(cause)];
  printDiagnostics(diagnostics);
  if (diagnostics.length > 1) remark(`${tally(diagnostics)}.`);
  return 1;
}
