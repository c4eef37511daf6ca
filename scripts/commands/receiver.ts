import type { Command } from "commander";
import { makePrintable } from "../diagnostics/format.ts";
import { print, printDiagnostics, remark } from "../system/terminal.ts";
import { examples, formatOption, loadProject } from "./context.ts";

interface Options {
  format: "text" | "json" | "cggtts" | "r2cggtts";
  constellation?: string;
  on?: string;
}

export function addReceiver(program: Command): void {
  program
    .command("receiver")
    .description("show a receiver's values in force and its history, or its lines for a CGGTTS header")
    .argument("<name>", "any name of a receiver; or a laboratory, to list its receivers")
    .addOption(formatOption("text", "json", "cggtts", "r2cggtts"))
    .option("--constellation <name>", "for header lines, this one alone")
    .option("--on <day>", "the values that were in force on this day, such as 2019-05-01")
    .addHelpText(
      "after",
      examples("g1memo receiver NAME", "g1memo receiver NAME --format cggtts --constellation Galileo"),
    )
    .action(async (name: string, { format, constellation, on }: Options, command: Command) => {
      if (constellation && !format.endsWith("cggtts"))
        command.error("error: --constellation needs --format cggtts or --format r2cggtts");
      const { openRecord, draftNotices } = await import("../operations/open-record.ts");
      const { lookUp, lookUpText, headerLines } = await import("../operations/receiver.ts");
      const open = openRecord(loadProject(command));
      const found = lookUp(open, name, { on });
      if (format === "text") return print(makePrintable(lookUpText(open, found)));
      printDiagnostics(draftNotices(open));
      if (format === "json") return print(JSON.stringify(found, null, 2));
      for (const caution of [open.record.end.text, ...(found.doubts ?? [])]) remark(makePrintable(caution));
      const { text, cautions } = headerLines(open, found, format, constellation);
      print(makePrintable(text));
      for (const caution of cautions) remark(makePrintable(caution));
    });
}
