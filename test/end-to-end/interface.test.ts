import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { runHere } from "../support/in-process.ts";
import { contentsOf, edited, folderWith, LEG, read, replaceIn, run, small, succeed } from "../support/project.ts";

const TABLE_FLAGS =
  "--column --kind --unit --rows --missing --raised-marks --as-is --decimal --date-order --sheet --encoding --lab --save-table --dry-run";
const FLAGS = {
  build: "--no-pdf --browser",
  check: "--strict --format",
  "add-leg": `--phase --reference --adjust --adjust-legs --hold --report ${TABLE_FLAGS} --update --force`,
  "add-interim": `--why --date --rebase --step --trip ${TABLE_FLAGS}`,
  explain: "",
  preview: "--port --browser",
  diff: "--format --output --exit-code --browser",
  release: "--summary --date --tag --browser",
  publish: "--to --dry-run --verify --shared --implicit-tls --ca --identity --known-hosts --timeout",
  receiver: "--format --constellation --on",
  verify: "--receiver --format --strict",
  init: "",
};

test.each(Object.entries(FLAGS))("%s keeps its flags, and its help has an example", async (command, flags) => {
  const { code, stdout } = await runHere(folderWith(), [command, "--help"]);
  expect(code).toBe(0);
  expect(stdout.match(/(?<=^ {2})--[\w-]+/gm) ?? []).toEqual(flags.split(" ").filter(Boolean));
  expect(stdout).toMatch(new RegExp(`Examples?:\n {2}g1memo ${command}`));
  for (const flag of flags.split(" ")) expect(readFileSync("docs/commands.md", "utf8")).toContain(flag);
});

test.each([[[]], [["biuld"]], [["build", "--pdff"]], [["explain", "B.1"]], [["diff", "--format", "doc"]]])(
  "wrong usage %j exits with 2",
  async (args) => {
    // The first as a process, to see the code reach the shell.
    expect(await (args.length === 0 ? run : runHere)(folderWith(), args)).toMatchObject({ code: 2, stdout: "" });
  },
);

test("the API keeps its names, and works", async () => {
  const api = await import("../../dist/index.js");
  expect(Object.keys(api).sort()).toEqual(["Failure", "build", "compute", "diff", "load", "receiver", "verify"]);
  const project = api.load(folderWith(small));
  expect((await api.compute(project)).cells).toContainEqual({
    table: "Annex 2",
    row: "A1",
    column: "P1",
    value: "19.9",
  });
  expect(await api.build(project, { pdf: false })).toMatchObject({
    version: "V1",
    draft: true,
    files: expect.arrayContaining(["out/memo.md"]),
  });
  const other = folderWith(edited(small, { [LEG]: ["20.1", "20.2"] }));
  expect((await api.diff(project, other)).finalValues).toMatchObject([{ receiver: "A1", old: "20.0", new: "19.9" }]);
  await expect(api.compute(api.load(folderWith(edited(small, { [LEG]: "" }))))).rejects.toBeInstanceOf(api.Failure);
});

test("init starts a project, and overwrites nothing", async () => {
  const folder = folderWith(new Map([[".gitignore", "mine\n"]]));
  expect((await succeed(folder, ["init"])).stderr).toContain("/out/memo.html");
  expect([read(folder, ".gitignore"), read(folder, ".gitattributes")]).toEqual([
    "mine\n",
    expect.stringContaining("out/releases/** -text"),
  ]);
  expect((await runHere(folder, ["check", "--strict"])).code).toBe(0);
  replaceIn(folder, "content/memo.yaml", "title: ", "title: My ");
  const before = contentsOf(folder);
  expect((await runHere(folder, ["init"])).code).toBe(0);
  expect(contentsOf(folder)).toEqual(before);
});
