import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { Command, InvalidArgumentError, Option } from "commander";
import { ESTIMATORS } from "../content/formats/shared-keys.ts";
import { formatBytes, LIMITS } from "../content/limits.ts";
import { fail, startOfFile } from "../diagnostics/diagnostic.ts";
import type { LegRequest, TableRequest } from "../import/request.ts";
import type { Plan } from "../import/write/plan.ts";
import type { SavedTable } from "../import/write/save-table.ts";
import type { Project } from "../project/load.ts";
import { print, printDiagnostics, remark } from "../system/terminal.ts";
import { typedPath } from "../system/typed-path.ts";
import { examples, findProjectFolder } from "./context.ts";
import { printOutcome } from "./reporting.ts";

type Options = Omit<LegRequest, "trip" | "leg" | "table">;

function parseWholeNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It is a whole number.");
}

function collectNumbers(text: string, all: string[] = []): string[] {
  if (/^[+-]?\d+([.,]\d*)?$/.test(text)) return [...all, text.replace(",", ".")];
  throw new InvalidArgumentError("It is a number.");
}

function collectValues(name: string, all: string[] = []): string[] {
  return [...all, name];
}

function parseEncoding(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new InvalidArgumentError("Try utf-8, windows-1252, windows-1250 or macintosh.");
  }
}

async function readTableFile(file: string): Promise<TableRequest["table"]> {
  const name = file === "-" ? "(pasted)" : file;
  const checkSize = (size: number): void => {
    if (size > LIMITS.fileBytes)
      fail(
        "limit",
        `This table is over the limit of ${formatBytes(LIMITS.fileBytes)}.`,
        "Check that it is the file you meant.",
        startOfFile(name),
      );
  };
  if (file !== "-") {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats?.isFile())
      fail("missing-file", `There is no file ${file}.`, "Check the path, or write - to paste the table.");
    checkSize(stats.size);
    return { name, bytes: readFileSync(file) };
  }
  if (process.stdin.isTTY)
    remark(`Paste the table, then press Enter and ${process.platform === "win32" ? "Ctrl-Z, Enter" : "Ctrl-D"}.`);
  let bytes = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    bytes = Buffer.concat([bytes, chunk]);
    checkSize(bytes.length);
  }
  return { name, bytes };
}

/** Adds the options with which both add-leg and add-interim read a table. */
export function addTableOptions(command: Command): Command {
  return command
    .option(
      "--column <heading=meaning>",
      "what a column holds, by its heading or letter: a code, Date, Receiver and so on, or none; may be repeated",
      collectValues,
    )
    .option(
      "--kind <[receiver=]kind>",
      "what the figures are: INTDLY, SYSDLY, TOTDLY, offset, or difference from the reference; may be repeated",
      collectValues,
    )
    .option("--unit <[code=]unit>", "the figures' unit: ns, 0.1ns, ps, us or s; may be repeated", collectValues)
    .option("--rows <rows>", "read only these, by number or by the text of a cell, as 3,5-8 or new", (text) =>
      text.split(/ *, */),
    )
    .option("--missing <number>", "a figure that stands for no value, as 0 or 999.9; may be repeated", collectNumbers)
    .option("--raised-marks", "read the last digit of 55.41 as the mark of footnote 1")
    .option("--as-is", "take figures that do not fit the record as they stand")
    .addOption(new Option("--decimal <sign>", "settles a number such as 1,545").choices(["point", "comma"]))
    .addOption(new Option("--date-order <order>", "settles a date such as 03/04/2021").choices(["dmy", "mdy", "ymd"]))
    .option("--sheet <name>", "the workbook's sheet, where several hold results; may be repeated", collectValues)
    .option("--encoding <name>", "a text's code page, where it is not UTF-8, UTF-16 or Windows-1252", parseEncoding)
    .option("--lab <receiver=laboratory>", "the laboratory of a new receiver; may be repeated", collectValues)
    .option("--save-table <file>", "write what was understood as a plain CSV, or an empty form, and import nothing")
    .option("--dry-run", "show the file and its changes, and write nothing");
}

/** Returns the command as it was typed. */
function listTypedWords(command: Command): string[] {
  const { project } = command.optsWithGlobals();
  const program = process.env.npm_command === "exec" ? ["npx", "g1memo"] : ["g1memo"];
  return [...program, ...(project ? ["-C", project] : []), ...(command.parent?.args ?? [])];
}

function findFreeName(): string {
  let name = "table.csv";
  for (let count = 2; existsSync(name); count++) name = `table-${count}.csv`;
  return name;
}

/** Returns the command that imports a saved table, which needs none of the flags that the original did. */
function listImportWords(command: Command, file: string | undefined, saved: string): string[] {
  const typed = listTypedWords(command);
  const flags = addTableOptions(new Command()).options.filter(({ long }) => long !== "--dry-run");
  const isOfTable = (word: string, at: number): boolean =>
    flags.some(({ long, required }) => word.split("=")[0] === long || (required && typed[at - 1] === long));
  const words = typed.filter((word, at) => !isOfTable(word, at));
  return file === undefined ? [...words, saved] : words.with(words.lastIndexOf(file), saved);
}

async function saveTable(command: Command, file: string | undefined, name: string, table: SavedTable): Promise<void> {
  const { formatCommand } = await import("../import/stop.ts");
  const path = typedPath(name);
  if (existsSync(path)) fail("exists", `${name} exists already.`, "Give --save-table another name.");
  writeFileSync(path, table.text, { flag: "wx" });
  printDiagnostics(table.notices);
  print(
    `Wrote ${name}, and imported nothing. ${table.task}, and then run:\n  ${formatCommand(listImportWords(command, file, name))}`,
  );
}

/** Plans an import, writes its files unless it is a dry run, and reports. With --save-table it writes only that. */
export async function runImport<Request extends TableRequest>(
  command: Command,
  file: string | undefined,
  options: Omit<Request, "table">,
  plan: (project: Project, request: Request) => Promise<Plan>,
  tabulate: (project: Project, request: Request) => Promise<SavedTable>,
): Promise<void> {
  const [{ describeImport }, { load }, { changeProject }] = await Promise.all([
    import("../import/write/report.ts"),
    import("../project/load.ts"),
    import("../project/change-project.ts"),
  ]);
  const { dryRun = false, saveTable: name } = command.opts();
  if (file === undefined && !name) command.error("error: missing required argument 'file'");
  // The table comes first, so that an edit made while the user pastes is no conflict.
  const table = file === undefined ? { name, bytes: new Uint8Array() } : await readTableFile(typedPath(file));
  const project = load(findProjectFolder(command));
  const request = { ...options, table, command: listTypedWords(command), freeName: findFreeName() } as Request;
  if (name) return saveTable(command, file, name, await tabulate(project, request));
  const planned = await plan(project, request);
  if (!dryRun) changeProject(project, (disk) => disk.write(project.root, planned.files));
  printOutcome(
    project.root,
    planned.diagnostics,
    describeImport(planned, dryRun),
    !dryRun && Boolean(planned.compilation),
  );
  if (!planned.compilation) process.exitCode = 1;
}

export function addAddLeg(program: Command): void {
  const addLeg = program
    .command("add-leg")
    .description("turn a table of results into a leg's YAML file")
    .argument("<trip>", "the trip's Cal_Id; a new one starts a trip")
    .argument("<leg>", "the leg's name, usually its region")
    .argument("[file]", "a CSV, TSV, xlsx, xls or ods file, or - for a pasted table")
    .option("--phase <number>", "the leg's order in its trip (default: the next)", parseWholeNumber)
    .option("--reference <receiver>", "the receiver that closes the leg (default: the latest leg's)")
    .addOption(
      new Option("--adjust <estimator>", "how to correct the results (default: mean)").choices([...ESTIMATORS, "none"]),
    )
    .addOption(
      new Option("--adjust-legs <legs>", "the legs of the ensemble, as A,B (default: this leg)").argParser((text) =>
        text.split(/ *[,+] */),
      ),
    )
    .option("--hold <constellation>", "fix its correction at zero; may be repeated", collectValues)
    .option("--report <name>", "a report's file name or URL; may be repeated", collectValues);
  addTableOptions(addLeg)
    .addOption(
      new Option("--update", "merge the table into the leg, and keep what it does not give").conflicts("force"),
    )
    .option("--force", "replace the leg's results; it keeps what was added by hand to receivers still in the table")
    .addHelpText(
      "after",
      examples(
        "g1memo add-leg TRIP LEG results.xlsx --dry-run",
        "g1memo add-leg TRIP LEG - --adjust none",
        "g1memo add-leg TRIP LEG reissued.csv --update",
        'g1memo add-leg TRIP LEG theirs.csv --column "P1 new=P1" --column H=CABDLY --unit ps',
        "g1memo add-leg TRIP LEG --save-table form.csv",
      ),
    )
    .action(async (trip: string, leg: string, file: string | undefined, options: Options, command: Command) => {
      if (options.adjust === "none" && (options.adjustLegs || options.hold))
        command.error(`error: ${options.hold ? "--hold" : "--adjust-legs"} has no use with --adjust none`);
      const { planLeg, tabulateLeg } = await import("../import/write/plan-leg.ts");
      await runImport<LegRequest>(command, file, { ...options, trip, leg }, planLeg, tabulateLeg);
    });
}
