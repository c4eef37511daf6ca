import type { Command } from "commander";
import { makePrintable } from "../diagnostics/format.ts";
import { print } from "../system/terminal.ts";
import { examples, loadProject } from "./context.ts";

export function addExplain(program: Command): void {
  program
    .command("explain")
    .description("show how a figure came about, down to file and line")
    .argument("<table>", "the table's number")
    .argument("<row>", "a receiver, or mean, median, stddev and so on")
    .argument("<column>", "the column, as out/cells.tsv names it")
    .addHelpText("after", examples("g1memo explain B.5 mean dIDP1", 'g1memo explain "Annex 2" RECEIVER CABDLY'))
    .action(async (table: string, row: string, column: string, _: object, command: Command) => {
      const { compile } = await import("../pipeline/compile.ts");
      const { explain } = await import("../operations/explain.ts");
      print(makePrintable(explain(compile(loadProject(command).files), table, row, column)));
    });
}
