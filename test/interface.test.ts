import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../scripts/pipeline/compile.ts";
import { filesBelow } from "../scripts/system/files.ts";
import { runHere } from "./support/in-process.ts";
import { contentsOf, edited, folderWith, LEG, read, replaceIn, run, small, succeed, v31 } from "./support/project.ts";

const TABLE_FLAGS =
  "--column --kind --unit --rows --missing --raised-marks --as-is --decimal --date-order --sheet --encoding --dry-run";
const FLAGS = {
  build: "--no-pdf --browser",
  check: "--strict --format",
  "add-leg": `--phase --reference --adjust --adjust-legs --hold --report ${TABLE_FLAGS} --update --force`,
  "add-interim": `--why --date --rebase --trip ${TABLE_FLAGS}`,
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
  const api = await import("../dist/index.js");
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

test("the bundle ships the licence of each library in it", () => {
  const sections = readFileSync("dist/THIRD-PARTY-LICENSES.txt", "utf8").split(/^== /m).slice(1);
  const licensed = sections.filter((text) => /permission|redistribution|apache license|public domain/i.test(text));
  expect(licensed).toEqual(sections);
  const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const used = sources
    .filter(({ stage }) => !["bench", "setup"].includes(stage))
    .flatMap(({ text }) => [
      ...text.matchAll(/(?:^import (?!type )[^;]*from |import\()"((?:@[\w-]+\/)?\w[\w.-]*)["/]/gm),
    ])
    .map(([, name]) => /^npm:(.+)@/.exec(devDependencies[name])?.[1] ?? name);
  expect(used).toEqual(expect.arrayContaining(["ssh2", "puppeteer-core", "@e965/xlsx"]));
  expect(sections.map((text) => text.split(" ")[0])).toEqual(expect.arrayContaining([...new Set(used)]));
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

const STAGES =
  "diagnostics system content metrology tables document render pdf versions laboratories sheets publish project pipeline operations preview commands bench setup".split(
    " ",
  );
const sources = filesBelow("scripts").map((path) => ({
  path,
  stage: path.split("/")[0],
  text: readFileSync(`scripts/${path}`, "utf8"),
}));
const importsOf = ({ path, text }) =>
  [...text.matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, target]) =>
    target.startsWith(".") ? posix.join(posix.dirname(path), target) : `library ${target}`,
  );

test("a stage imports only from the stages before it", () => {
  const staged = sources.filter(({ path }) => path.includes("/"));
  expect(staged.filter(({ stage }) => !STAGES.includes(stage))).toEqual([]);
  const backwards = staged.flatMap((source) =>
    importsOf(source)
      .filter((target) => STAGES.indexOf(target.split("/")[0]) > STAGES.indexOf(source.stage))
      .map((target) => `${source.path} → ${target}`),
  );
  expect(backwards).toEqual([]);
});

test("no file that reads or imports a table imports itself through others, even for a type", () => {
  const imports = new Map(sources.map((source) => [source.path, importsOf(source)]));
  const circles = [...imports.keys()].filter((path) => {
    const reached = new Set(imports.get(path));
    for (const next of reached) for (const target of imports.get(next) ?? []) reached.add(target);
    return /^(sheets|operations\/import)\//.test(path) && reached.has(path);
  });
  expect(circles).toEqual([]);
});

test("the computing stages touch no file, clock or process, and only pdf/ drives the browser", () => {
  const pure = sources.filter(({ stage }) => ["metrology", "tables", "document"].includes(stage));
  expect(
    pure
      .filter(({ text }) => /"node:|system\/|process\.|Date\.now|new Date\(\)|toLocale|localeCompare/.test(text))
      .map(({ path }) => path),
  ).toEqual([]);
  expect(
    new Set(sources.filter((source) => importsOf(source).includes("library puppeteer")).map(({ stage }) => stage)),
  ).toEqual(new Set(["pdf", "bench"]));
});

test("no trip, laboratory or receiver is named in the code", () => {
  const { network, trips } = compile(v31).content;
  const names = new RegExp(
    `\\b(${[...trips.map(({ id }) => id), ...[...network.receivers, ...network.laboratories].map(({ name }) => name)].join("|")})\\b`,
  );
  expect(sources.filter(({ text }) => names.test(text)).map(({ path }) => path)).toEqual([]);
});
