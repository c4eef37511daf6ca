import { type Command, InvalidArgumentError, Option } from "commander";
import { formatBytes } from "../content/limits.ts";
import { type Diagnostic, error, Failure, hasErrors, warning } from "../diagnostics/diagnostic.ts";
import { loadTemplates } from "../project/load.ts";
import { refuseOwnPlace } from "../project/own-places.ts";
import type { ConnectionOptions } from "../publish/connector.ts";
import { reportUnreadable } from "../publish/permissions.ts";
import type { Plan } from "../publish/plan.ts";
import { print, printDiagnostics, showProgress } from "../system/terminal.ts";
import { examples, loadProject } from "./context.ts";

type Options = ConnectionOptions & { to?: string; dryRun?: boolean; verify?: boolean; shared?: boolean };

function parseSeconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= 3600) return Number(text);
  throw new InvalidArgumentError("It is a number of seconds, up to 3600.");
}

function printPlan({ folderExists, conflicts, leftovers, unreadable, uploads }: Plan): void {
  if (conflicts.length > 0) throw new Failure(conflicts);
  const steps = [
    ...(folderExists ? [] : ["Would create the folder"]),
    ...leftovers.map((name) => `Would remove ${name}`),
    ...unreadable.filter(({ kind }) => kind === "file").map(({ name }) => `Would make ${name} readable`),
    ...uploads.map(
      ({ name, bytes, replaces }) => `Would ${replaces ? "replace" : "upload"} ${name} (${formatBytes(bytes.length)})`,
    ),
  ];
  const folders = unreadable.filter(({ kind }) => kind === "folder");
  printDiagnostics(reportUnreadable(folders, false));
  print(steps.join("\n") || "Nothing to upload.");
}

function printVerdict({ conflicts, uploads, unreadable, versions }: Plan): void {
  const gaps = uploads.map(({ name, replaces }) =>
    error("site-differs", undefined, `${name} is ${replaces ? "out of date on" : "missing from"} the site.`),
  );
  const findings = [...conflicts, ...gaps, ...reportUnreadable(unreadable, false)];
  if (hasErrors(findings)) throw new Failure(findings);
  printDiagnostics(findings);
  print(`The site matches the local releases. It holds ${versions.join(", ")}.`);
}

export function addPublish(program: Command): void {
  program
    .command("publish")
    .description("upload the frozen releases that the site lacks")
    .option("--to <target>", 'ftp://, ftps://, sftp:// or a folder (default: "publish" in memo.yaml)')
    .option("--dry-run", "print the plan, and write nothing")
    .addOption(
      new Option("--verify", "compare the site with the local releases, and write nothing").conflicts("dryRun"),
    )
    .option("--shared", "leave index.html and SHA256SUMS to others in this folder, from now on")
    .option("--implicit-tls", "for ftps://, start with TLS (port 990) instead of asking for it")
    .option("--ca <file>", "for ftps://, the certificate of a private authority")
    .option("--identity <file>", "for sftp://, the private key (default: the agent and ~/.ssh/id_*)")
    .option("--known-hosts <file>", "for sftp://, the trusted host keys (default: ~/.ssh/known_hosts)")
    .option("--timeout <seconds>", "how long a silent server is waited for", parseSeconds, 30)
    .addHelpText(
      "after",
      `\nThe password comes from G1MEMO_PASSWORD, ~/.netrc or a prompt.\n${examples("g1memo publish --to ftps://USER@HOST/FOLDER --dry-run")}`,
    )
    .action(async (options: Options, command: Command) => {
      const { chooseTarget, readReleasesToPublish } = await import("../operations/publish.ts");
      const { Connector } = await import("../publish/connector.ts");
      const { publish } = await import("../publish/publish.ts");
      const { Templates } = await import("../render/templates.ts");
      const project = loadProject(command);
      const target = chooseTarget(project, options.to);
      if ((options.implicitTls || options.ca) && target.protocol !== "ftps")
        command.error("error: --implicit-tls and --ca need an ftps:// target");
      if (target.protocol === "folder") refuseOwnPlace(project.root, target.folder);
      const local = readReleasesToPublish(project);
      if (target.protocol === "ftp") {
        const hint = "Use ftps:// or sftp:// if the site has them.";
        printDiagnostics([warning("plain-ftp", undefined, "Plain FTP sends the password unencrypted.", hint)]);
      }
      let steps = 0;
      const onNotice = (notice: Diagnostic): void => printDiagnostics([notice]);
      const plan = await publish({
        ...local,
        connector: new Connector(target, options, onNotice),
        templates: new Templates(loadTemplates(project.root)),
        shared: options.shared ?? false,
        write: !options.dryRun && !options.verify,
        progress: showProgress,
        onNotice,
        onDone(step) {
          steps++;
          print(step);
        },
      });
      printDiagnostics(plan.warnings);
      if (options.dryRun) printPlan(plan);
      else if (options.verify) printVerdict(plan);
      else {
        const page = plan.catalogue === local.names.sharedCatalogue ? ` Its page is ${plan.catalogue.index}.` : "";
        print(`${steps === 0 ? "Nothing to upload. " : ""}The site holds ${plan.versions.join(", ")}.${page}`);
      }
    });
}
