import type { Command } from "commander";
import { dropEmpty, groupBy } from "../common/lists.ts";
import { formatCount } from "../common/text.ts";
import { makePrintable } from "../diagnostics/format.ts";
import { SBF2CGGTTS_REMARK } from "../laboratories/cggtts/header.ts";
import type { FileVerdict } from "../laboratories/verify/verdicts.ts";
import type { Verification } from "../operations/verify.ts";
import { print, printDiagnostics, remark } from "../system/terminal.ts";
import { typedPaths } from "../system/typed-path.ts";
import { examples, formatOption, loadProject } from "./context.ts";

interface Options {
  receiver?: string;
  format: string;
  strict?: boolean;
}

const PLURALS: Partial<Record<FileVerdict["verdict"], string>> = { agrees: "agree", differs: "differ" };
const BLIND = "Nothing was compared, so this run confirms no delay.";

function formatTally(files: FileVerdict[]): string {
  return [...groupBy(files, ({ verdict }) => verdict)]
    .map(([verdict, { length }]) => `${length} ${(length > 1 && PLURALS[verdict]) || verdict}`)
    .join(", ");
}

/** Each file has a line of its own. */
function formatJson({ files, ok, ...heading }: Verification): string {
  const lines = files.map((file) => JSON.stringify(file)).join(",\n");
  return `${JSON.stringify(heading).slice(0, -1)},"files":[\n${lines}\n],"ok":${ok}}`;
}

export function addVerify(program: Command): void {
  program
    .command("verify")
    .description("hold the delays in CGGTTS headers against the record")
    .argument("<files...>", "CGGTTS files, or folders of them")
    .option("--receiver <name>", "the receiver of every file (default: the one in each file's name)")
    .addOption(formatOption("text", "json"))
    .option("--strict", "exit with 1 unless every file agrees")
    .addHelpText("after", examples("g1memo verify FOLDER", "g1memo verify 60000.cctf --receiver NAME"))
    .action(async (paths: string[], options: Options, command: Command) => {
      const { openRecord, draftNotices } = await import("../operations/open-record.ts");
      const { verification } = await import("../operations/verify.ts");
      const { formatRanges } = await import("../laboratories/verify/ranges.ts");
      const open = openRecord(loadProject(command));
      printDiagnostics(draftNotices(open));
      let skipped = 0;
      const report = verification(open, paths.flatMap(typedPaths), options, () => skipped++);
      const { files } = report;
      const isBlind = files.every(({ verdict }) => verdict === "not covered" || verdict === "unreadable");
      if (options.format === "json") {
        print(formatJson(report));
        if (isBlind) remark(BLIND);
      } else {
        for (const file of files) if (file.verdict === "unreadable") printDiagnostics([file.problem]);
        const judged = files.filter((file) => file.verdict !== "unreadable");
        const summary = dropEmpty([
          judged.some(({ remarks }) => remarks.includes(SBF2CGGTTS_REMARK)) && `Remark: ${SBF2CGGTTS_REMARK}`,
          open.record.end.text,
          `Against ${open.version}: ${formatTally(files)}.`,
          isBlind && BLIND,
        ]);
        print(makePrintable([formatRanges(judged), ...summary].join("\n")));
      }
      if (skipped > 0) remark(`Passed over ${formatCount(skipped, "file")} of another kind.`);
      if (!report.ok || (options.strict && files.some(({ verdict }) => verdict !== "agrees"))) process.exitCode = 1;
    });
}
