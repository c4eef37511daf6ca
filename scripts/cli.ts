#!/usr/bin/env node
import { constants } from "node:os";
import { setFlagsFromString } from "node:v8";
import { Command } from "commander";
import { addAddLeg } from "./commands/add-leg.ts";
import { addBuild } from "./commands/build.ts";
import { addCheck } from "./commands/check.ts";
import { examples } from "./commands/context.ts";
import { addDiff } from "./commands/diff.ts";
import { addExplain } from "./commands/explain.ts";
import { reportFailure } from "./commands/failures.ts";
import { addInit } from "./commands/init.ts";
import { addPreview } from "./commands/preview.ts";
import { addPublish } from "./commands/publish.ts";
import { addRelease } from "./commands/release.ts";
import { packageVersion } from "./system/package.ts";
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
  // A reader such as `head` has seen enough.
  process.stdout.on("error", () => process.exit());
}

function createProgram(): Command {
  const program = new Command("g1memo")
    .description("Builds the memorandum on the continuity of GNSS receiver delays across Group 1 calibration trips.")
    .version(packageVersion)
    .option("-C, --project <folder>", "work in this folder, which holds content/")
    // The value of a mistaken option may be a password.
    .configureOutput({ outputError: (text, write) => write(text.replace(/('--?[\w-]+)=[^\n]*'/, "$1'")) })
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("(add --help for the usage)")
    .addHelpText("after", examples("g1memo build"))
    .exitOverride();
  // A command is over before the optimising compiler pays for the core that it takes from the browser.
  program.hook("preAction", (_, command) => {
    if (command.name() !== "preview") setFlagsFromString("--no-opt");
  });
  // Each command loads its libraries only when it runs.
  for (const add of [addBuild, addCheck, addAddLeg, addExplain, addPreview, addDiff, addRelease, addPublish, addInit])
    add(program);

  return program;
}

handleInterruptions();
try {
  await createProgram().parseAsync();
} catch (cause) {
  process.exitCode = reportFailure(cause);
}
