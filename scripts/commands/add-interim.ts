import { type Command, Option } from "commander";
import type { InterimRequest } from "../import/request.ts";
import { addTableOptions, runImport } from "./add-leg.ts";
import { examples } from "./context.ts";

export function addAddInterim(program: Command): void {
  const addInterim = program
    .command("add-interim")
    .description("turn a table of values given between trips into an interim file")
    .argument("<cal_id>", "the calibration's Cal_Id, or a name")
    .argument("[file]", "a CSV, TSV, xlsx, xls or ods file, or - for a pasted table")
    .requiredOption("--why <text>", "what happened; it is printed")
    .option("--date <day>", "when it was made (default: the table's date)")
    .option("--rebase", "these are one receiver's new absolute values, and every receiver follows their step")
    .addOption(
      new Option("--step", "these are jumps, as with new firmware, to add to the values in force").conflicts("rebase"),
    )
    .option("--trip <trip>", "the trip that it follows (default: the latest)");
  addTableOptions(addInterim)
    .addHelpText("after", examples('g1memo add-interim CAL_ID values.csv --why "Antenna replaced." --date 2031-11-15'))
    .action(
      async (
        calId: string,
        file: string | undefined,
        options: Omit<InterimRequest, "calId" | "table">,
        command: Command,
      ) => {
        const { planInterim, tabulateInterim } = await import("../import/write/plan-interim.ts");
        await runImport<InterimRequest>(command, file, { ...options, calId }, planInterim, tabulateInterim);
      },
    );
}
