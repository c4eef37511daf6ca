import type { Command } from "commander";
import { dropEmpty } from "../common/lists.ts";
import { formatCount } from "../common/text.ts";
import { makePrintable } from "../diagnostics/format.ts";
import { SBF2CGGTTS_REMARK } from "../laboratories/cggtts/header.ts";
import type { FileVerdict } from "../laboratories/verify/verdicts.ts";
import { print, printDiagnostics, remark } from "../system/terminal.ts";
import { typedPaths } from "../system/typed-path.ts";
import { examples, findProjectFolder, formatOption } from "./context.ts";

const BATCH_CHARACTERS = 65_536;
const PLURALS: Partial<Record<FileVerdict["verdict"], string>> = { agrees: "agree", differs: "differ" };

/** Waits for a slow reader, so that the report is never all in memory. */
async function write(pieces: Iterable<string>): Promise<void> {
  let batch = "";
  const flush = (): Promise<unknown> => new Promise((resolve) => process.stdout.write(batch, resolve));
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_CHARACTERS) continue;
    await flush();
    batch = "";
  }
  await flush();
}

function* jsonPieces(heading: object, files: Iterable<FileVerdict>, isOk: () => boolean): Generator<string> {
  let separator = `${JSON.stringify(heading).slice(0, -1)},"files":[\n`;
  for (const file of files) {
    yield separator + JSON.stringify(file);
    separator = ",\n";
  }
  yield `\n],"ok":${isOk()}}\n`;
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
    .action(
      async (paths: string[], options: { receiver?: string; format: string; strict?: boolean }, command: Command) => {
        const [{ openRecord, draftNotices }, { checkHeaders, isFault, makeVerificationHeading }, { Ranges }, { load }] =
          await Promise.all([
            import("../operations/open-record.ts"),
            import("../operations/verify.ts"),
            import("../laboratories/verify/ranges.ts"),
            import("../project/load.ts"),
          ]);
        const open = openRecord(load(findProjectFolder(command)));
        printDiagnostics(draftNotices(open));
        const counts = new Map<FileVerdict["verdict"], number>();
        const isOk = (): boolean => ![...counts.keys()].some((verdict) => isFault({ verdict }));
        let [skipped, hasShortChecksum] = [0, false];
        function* counting(): Generator<FileVerdict> {
          for (const file of checkHeaders(open, paths.flatMap(typedPaths), options, () => skipped++)) {
            counts.set(file.verdict, (counts.get(file.verdict) ?? 0) + 1);
            hasShortChecksum ||= "remarks" in file && file.remarks.includes(SBF2CGGTTS_REMARK);
            yield file;
          }
        }
        function* textPieces(): Generator<string> {
          const ranges = new Ranges();
          for (const file of counting()) {
            if (file.verdict === "unreadable") printDiagnostics([file.problem]);
            else yield makePrintable(ranges.add(file));
          }
          yield makePrintable(ranges.close());
        }
        await write(
          options.format === "json" ? jsonPieces(makeVerificationHeading(open), counting(), isOk) : textPieces(),
        );
        const tally = [...counts].map(([verdict, count]) => `${count} ${(count > 1 && PLURALS[verdict]) || verdict}`);
        const isBlind = [...counts.keys()].every((verdict) => verdict === "not covered" || verdict === "unreadable");
        const blind = "Nothing was compared, so this run confirms no delay.";
        if (options.format === "text") {
          const lines = [
            hasShortChecksum && `Remark: ${SBF2CGGTTS_REMARK}`,
            open.record.end.text,
            `Against ${open.version}: ${tally.join(", ")}.`,
            isBlind && blind,
          ];
          print(makePrintable(`\n${dropEmpty(lines).join("\n")}`));
        } else if (isBlind) remark(blind);
        if (skipped > 0) remark(`Passed over ${formatCount(skipped, "file")} of another kind.`);
        if (!isOk() || (options.strict && [...counts.keys()].some((verdict) => verdict !== "agrees")))
          process.exitCode = 1;
      },
    );
}
