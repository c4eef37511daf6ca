import type { Command } from "commander";
import { attempt, type Diagnostic } from "../diagnostics/diagnostic.ts";
import { formatTally } from "../diagnostics/format.ts";
import { print, printDiagnostics } from "../system/terminal.ts";
import { examples, formatOption, loadProject } from "./context.ts";

const REPORT_FORMAT = 1;

export function addCheck(program: Command): void {
  program
    .command("check")
    .description("report every problem in the content, and write nothing")
    .option("--strict", "fail on warnings too")
    .addOption(formatOption("text", "json"))
    .addHelpText("after", examples("g1memo check --strict", "g1memo check --format json"))
    .action(async ({ strict, format }: { strict?: boolean; format: string }, command: Command) => {
      const { check } = await import("../operations/check.ts");
      const diagnostics: Diagnostic[] = [];
      attempt(diagnostics, () => diagnostics.push(...check(loadProject(command))));
      const ok = !diagnostics.some(({ severity }) => severity === "error" || (strict && severity === "warning"));
      if (format === "json") {
        const flat = diagnostics.map(({ severity, rule, place, ...words }) => ({ severity, rule, ...place, ...words }));
        print(JSON.stringify({ format: REPORT_FORMAT, ok, diagnostics: flat }, null, 2));
      } else {
        printDiagnostics(diagnostics, ["error"]);
        print(`${formatTally(diagnostics)}.`);
      }
      if (!ok) process.exitCode = 1;
    });
}
