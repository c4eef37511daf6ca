import type { Command } from "commander";
import { parseDay } from "../content/dates.ts";
import { print, showProgress } from "../system/terminal.ts";
import { RELEASES } from "../versions/release-files.ts";
import { browserOption, examples, loadProject } from "./context.ts";
import { printOutcome } from "./reporting.ts";

interface Options {
  summary?: string;
  date?: string;
  tag?: boolean;
  browser?: string;
}

/** Returns today's date in the user's own time zone. */
function today(): string {
  const now = new Date();
  return `${now.getFullYear()}-${now.getMonth() + 1}-${now.getDate()}`;
}

export function addRelease(program: Command): void {
  program
    .command("release")
    .description("freeze the current version in out/releases/")
    .argument("[version]", "a new version to add to memo.yaml (default: its last one)")
    .option("--summary <text>", "what the new version adds or changes")
    .option("--date <day>", "its date, if it has none (default: today)")
    .option("--tag", "also commit and tag it in git")
    .addOption(browserOption())
    .addHelpText("after", examples('g1memo release V3.2 --summary "One more leg added." --tag'))
    .action(async (typed: string | undefined, options: Options, command: Command) => {
      const { release } = await import("../operations/release.ts");
      const { findUnfinishedWork, planGitSteps } = await import("../project/repository.ts");
      const project = loadProject(command);
      const date = parseDay(options.date ?? today(), undefined);
      const { version, isNew, notices, ended, tagging } = await release(project, {
        ...options,
        version: typed,
        date,
        progress: showProgress,
      });
      printOutcome(
        project.root,
        notices,
        isNew
          ? `Released ${version} in ${RELEASES}/${version}/`
          : `${version} is already released${tagging ? "" : ", with this content"}.`,
        isNew,
      );
      if (ended.length > 0) print(ended.join("\n"));
      const unfinished = isNew && !tagging && findUnfinishedWork(project.root);
      if (tagging) print(tagging);
      else if (unfinished)
        print(`It is not tagged: ${unfinished.cause}. ${unfinished.repair}\nThen run: g1memo release --tag`);
      else if (isNew) {
        const { adds, commit, tag } = planGitSteps(project.root, version);
        const lines = [...adds, commit, tag].map(
          (step) => `  git ${step.map((word) => (/^[\w./-]+$/.test(word) ? word : `"${word}"`)).join(" ")}`,
        );
        print(`To commit and tag it:\n${lines.join("\n")}`);
      }
    });
}
