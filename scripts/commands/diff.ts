import { basename, dirname, extname } from "node:path";
import type { Command } from "commander";
import type { Comparison } from "../operations/diff.ts";
import { resolveReportPath } from "../project/own-places.ts";
import { writeTogether } from "../system/files.ts";
import { clearProgress, remark, showProgress, usesColour } from "../system/terminal.ts";
import { typedPath } from "../system/typed-path.ts";
import { browserOption, examples, formatOption, loadProject } from "./context.ts";

interface Options {
  format: string;
  output?: string;
  exitCode?: boolean;
  browser?: string;
}

const FORMAT_BY_ENDING: Record<string, string> = {
  ".md": "markdown",
  ".markdown": "markdown",
  ".json": "json",
  ".html": "html",
  ".htm": "html",
  ".pdf": "pdf",
};

async function renderComparison(
  root: string,
  comparison: Comparison,
  { format, output, browser }: Options,
): Promise<string | Uint8Array> {
  const { changes } = comparison;
  if (format === "json") return `${JSON.stringify(changes, null, 2)}\n`;
  if (format === "html" || format === "pdf") {
    const { renderRedline } = await import("../operations/redline.ts");
    return renderRedline(root, comparison, format, { browser, progress: showProgress });
  }
  const { formatMarkdownReport, formatTextReport } = await import("../versions/compare/report.ts");
  return format === "markdown"
    ? formatMarkdownReport(changes)
    : formatTextReport(changes, !output && usesColour(process.stdout));
}

export function addDiff(program: Command): void {
  program
    .command("diff")
    .description("show what changed between releases, git revisions or folders")
    .argument("[from]", "a release, a git revision or a folder (default: the latest release, else HEAD)", typedPath)
    .argument("[to]", "the same (default: the working tree)", typedPath)
    .addOption(formatOption("text", "markdown", "json", "html", "pdf"))
    .option("--output <file>", "write the report here; without --format, its ending chooses one", typedPath)
    .option("--exit-code", "exit with 1 if anything changed")
    .addOption(browserOption())
    .addHelpText("after", examples("g1memo diff", "g1memo diff V3.1 V3.2 --format pdf --output redline.pdf"))
    .action(async (from: string | undefined, to: string | undefined, options: Options, command: Command) => {
      const { output } = options;
      const implied =
        command.getOptionValueSource("format") === "default" && FORMAT_BY_ENDING[extname(output ?? "").toLowerCase()];
      const format = implied || options.format;
      if (format === "pdf" && !output && process.stdout.isTTY)
        command.error("error: --format pdf needs --output <file>");
      const { compareProject } = await import("../operations/diff.ts");
      const project = loadProject(command);
      const file = output && resolveReportPath(project.root, output);
      const comparison = compareProject(project, from, to);
      const report = await renderComparison(project.root, comparison, { ...options, format });
      clearProgress();
      if (file) {
        writeTogether(dirname(file), new Map([[basename(file), report]]));
        remark(`Wrote ${output}`);
      } else process.stdout.write(report);
      if (options.exitCode && comparison.changes.changed) process.exitCode = 1;
    });
}
