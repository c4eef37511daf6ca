import { constants } from "node:os";
import { createProgram } from "./commands/program.ts";
import { reportFailure } from "./commands/reporting.ts";
import { watchOutput } from "./system/lost-output.ts";
import { remark } from "./system/terminal.ts";

// Exiting runs the handlers that end the browser. Files are written synchronously, so none is left half done.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(signal, () => {
    remark("Interrupted.");
    process.exit(128 + constants.signals[signal]);
  });
}
process.on("uncaughtException", (cause) => process.exit(reportFailure(cause)));
watchOutput();

try {
  await createProgram().parseAsync();
} catch (cause) {
  process.exitCode = reportFailure(cause);
}
