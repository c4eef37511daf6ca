import type { Command } from "commander";
import { showProgress } from "../system/terminal.ts";
import { browserOption, examples, loadProject } from "./context.ts";
import { printOutcome } from "./reporting.ts";

export function addBuild(program: Command): void {
  program
    .command("build")
    .description("compute every table and write the memorandum into out/")
    .option("--no-pdf", "write the text outputs alone")
    .addOption(browserOption())
    .addHelpText("after", examples("g1memo build", "g1memo build --no-pdf"))
    .action(async (options: { pdf: boolean; browser?: string }, command: Command) => {
      const { build } = await import("../operations/build.ts");
      const project = loadProject(command);
      const { version, draft, files, diagnostics } = await build(project, { ...options, progress: showProgress });
      const main = files.filter((path) => path.split("/").length === 2);
      const list = main.map((path) => `  ${path}`).join("\n");
      printOutcome(project.root, diagnostics, `Built ${version}${draft ? " (draft)" : ""}:\n${list}`);
    });
}
