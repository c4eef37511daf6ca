import { type Command, InvalidArgumentError } from "commander";
import { formatTally } from "../diagnostics/format.ts";
import { print, printDiagnostics, remark } from "../system/terminal.ts";
import { browserOption, examples, findProjectFolder } from "./context.ts";

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) < 65536) return Number(text);
  throw new InvalidArgumentError("It is a number up to 65535.");
}

export function addPreview(program: Command): void {
  program
    .command("preview")
    .description("serve the memorandum on this machine, and refresh it on save")
    .option("--port <number>", "the port; 0 takes any free one (default: 4161, or any free one)", parsePort)
    .addOption(browserOption())
    .addHelpText("after", examples("g1memo preview"))
    .action(async (options: { port?: number; browser?: string }, command: Command) => {
      const { startPreview } = await import("../preview/server.ts");
      const url = await startPreview(findProjectFolder(command), options, (diagnostics) => {
        printDiagnostics(diagnostics);
        remark(`Refreshed: ${formatTally(diagnostics)}.`);
      });
      print(`Open ${url} in a browser. Ctrl-C ends the preview.`);
    });
}
