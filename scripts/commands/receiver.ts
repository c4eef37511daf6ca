import type { Command } from "commander";
import { printable } from "../diagnostics/format.ts";
import { print, printDiagnostics, remark } from "../system/terminal.ts";
import { examples, folderOf, formatOption } from "./context.ts";

interface Options {
  format: "text" | "json" | "cggtts" | "r2cggtts";
  constellation?: string;
}

export function addReceiver(program: Command): void {
  program
    .command("receiver")
    .description("show a receiver's values in force and its history, or its lines for a CGGTTS header")
    .argument("<name>", "any name of a receiver; or a laboratory, to list its receivers")
    .addOption(formatOption("text", "json", "cggtts", "r2cggtts"))
    .option("--constellation <name>", "for header lines, this one alone")
    .addHelpText(
      "after",
      examples("g1memo receiver NAME", "g1memo receiver NAME --format cggtts --constellation Galileo"),
    )
    .action(async (name: string, { format, constellation }: Options, command: Command) => {
      if (constellation && !format.endsWith("cggtts"))
        command.error("error: --constellation needs --format cggtts or --format r2cggtts");
      const [{ openRecord, draftNotices }, { lookUp, lookUpText, headerLines }, { load }] = await Promise.all([
        import("../operations/laboratories/open-record.ts"),
        import("../operations/laboratories/look-up.ts"),
        import("../project/load.ts"),
      ]);
      const open = openRecord(load(folderOf(command)));
      const found = lookUp(open, name);
      if (format === "text") return print(printable(lookUpText(open, found)));
      printDiagnostics(draftNotices(open));
      if (format === "json") return print(JSON.stringify(found, null, 2));
      const { text, cautions } = headerLines(open, found, format, constellation);
      print(printable(text));
      for (const caution of cautions) remark(printable(caution));
    });
}
