import { constants } from "node:os";
import { createProgram } from "./commands/program.ts";
import { reportFailure } from "./commands/reporting.ts";
import { remark } from "./system/terminal.ts";

function handleInterruptions(): void {
  // Exiting runs the handlers that end the browser. Files are written synchronously, so none is left half done.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      remark("Interrupted.");
      process.exit(128 + constants.signals[signal]);
    });
  }
  process.on("uncaughtException", (cause: NodeJS.ErrnoException) => process.exit(reportFailure(cause)));
  // Output fails when a reader such as `head` has seen enough, which is no fault.
  process.stdout.on("error", () => process.exit());
}

handleInterruptions();
try {
  await createProgram().parseAsync();
} catch (cause) {
  process.exitCode = reportFailure(cause);
}
