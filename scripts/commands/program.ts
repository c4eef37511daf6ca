import { Command } from "commander";
import { packageVersion } from "../system/package.ts";
import { addAddInterim } from "./add-interim.ts";
import { addAddLeg } from "./add-leg.ts";
import { addBuild } from "./build.ts";
import { addCheck } from "./check.ts";
import { examples } from "./context.ts";
import { addDiff } from "./diff.ts";
import { addExplain } from "./explain.ts";
import { addInit } from "./init.ts";
import { addPreview } from "./preview.ts";
import { addPublish } from "./publish.ts";
import { addReceiver } from "./receiver.ts";
import { addRelease } from "./release.ts";
import { addVerify } from "./verify.ts";

export function createProgram(): Command {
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
  // Each command loads its libraries only when it runs.
  for (const add of [
    addBuild,
    addCheck,
    addAddLeg,
    addAddInterim,
    addExplain,
    addPreview,
    addDiff,
    addRelease,
    addPublish,
    addReceiver,
    addVerify,
    addInit,
  ])
    add(program);

  return program;
}
