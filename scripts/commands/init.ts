import { resolve } from "node:path";
import type { Command } from "commander";
import { distinct } from "../common/lists.ts";
import { formatCount } from "../common/text.ts";
import { print, printDiagnostics } from "../system/terminal.ts";
import { typedPath } from "../system/typed-path.ts";
import { examples, findProjectFolder } from "./context.ts";

export function addInit(program: Command): void {
  program
    .command("init")
    .description("start a folder from the shipped memorandum, and overwrite nothing")
    .argument("[folder]", "where to start it", ".")
    .addHelpText("after", examples("g1memo init my-memo"))
    .action(async (folder: string, _: object, command: Command) => {
      const { init } = await import("../operations/init.ts");
      const { written, notices } = init(resolve(findProjectFolder(command), typedPath(folder)));
      printDiagnostics(notices);
      const tops = distinct(written.map((path) => path.replace(/\/.*/, "/"))).join(", ");
      print(
        written.length > 0
          ? `Wrote ${formatCount(written.length, "file")}: ${tops}\nNext, in that folder: g1memo build`
          : "Nothing is missing.",
      );
    });
}
