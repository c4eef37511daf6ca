import type { Command } from "commander";
import { showProgress } from "../system/terminal.ts";
import { browserOption, examples, findProjectFolder } from "./context.ts";
import { printOutcome } from "./reporting.ts";

export function addBuild(program: Command): void {
  program
    .command("build")
    .description("compute every table and write the memorandum into out/")
    .option("--no-pdf", "write the text outputs alone")
    .addOption(browserOption())
    .addHelpText("after", examples("g1memo build", "g1memo build --no-pdf"))
    .action(async (options: { pdf: boolean; browser?: string }, command: Command) => {
      const [{ build }, { load }] = await Promise.all([import("../operations/build.ts"), import("../project/load.ts")]);
      const { version, draft, files, diagnostics } = await build(load(findProjectFolder(command)), {
        ...options,
        progress: showProgress,
      });
      const main = files.filter((path) => path.split("/").length === 2);
      printOutcome(
        findProjectFolder(command),
        diagnostics,
        `Built ${version}${draft ? " (draft)" : ""}:\n${main.map((path) => `  ${path}`).join("\n")}`,
      );
    });
}
