import fs, { lstatSync, mkdirSync, symlinkSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { afterAll, afterEach, expect, onTestFinished, test, vi } from "vitest";
import { checkPortableNames } from "../../scripts/content/portable-names.ts";
import { listFilesBelow, listFolder, writeTogether } from "../../scripts/system/files.ts";
import { typedPath, typedPaths } from "../../scripts/system/typed-path.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import { contentsOf, edited, folderWith, LEG, read, replaceIn, small, textOf } from "../support/project.ts";

skipPrinting();

const rename = fs.renameSync;
const renameSync = vi.spyOn(fs, "renameSync");
syncBuiltinESMExports();
afterAll(() => {
  renameSync.mockRestore();
  syncBuiltinESMExports();
});

const NEXT = ["release", "V2", "--summary", "Second.", "--date", "2040-01-01"];
const TABLE = "Receiver,P1,P2\nG1,60.1,61.1\n";

afterEach(() => {
  renameSync.mockImplementation(rename);
  vi.unstubAllEnvs();
});

/** The next `times` renames from or to this path fail as those of an open file do. Nobody waits between them. */
function lock(path, times = Number.POSITIVE_INFINITY) {
  let left = times;
  const wait = vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  onTestFinished(() => wait.mockRestore());
  renameSync.mockImplementation((from, to) => {
    if ([from, to].includes(path) && left-- > 0) throw Object.assign(new Error("busy"), { code: "EBUSY" });
    rename(from, to);
  });
}

test.each(["out/sample-V1-draft.pdf", "content/memo.yaml", "out/releases/V2", "out/values.xlsx", "out/sample-V2.pdf"])(
  "with %s locked a release changes nothing, and it waits for a lock that passes",
  async (path) => {
    const folder = folderWith(small);
    await succeedHere(folder, ["build"]);
    const before = contentsOf(folder);
    lock(join(folder, path));
    const { code, stderr } = await runHere(folder, NEXT);
    expect([code, stderr]).toEqual([1, expect.stringContaining(`${path} is open in another program`)]);
    expect(contentsOf(folder)).toEqual(before);
    lock(join(folder, path), 3);
    await succeedHere(folder, NEXT);
    expect(listFilesBelow(folder).filter((name) => /\.pdf$|\.g1memo-/.test(name))).toEqual([
      "out/releases/V2/sample-V2.pdf",
      "out/sample-V2.pdf",
    ]);
  },
);

test("no PDF without the draft's mark moves in before its release", async () => {
  const folder = folderWith(small);
  renameSync.mockClear();
  await succeedHere(folder, NEXT);
  const watched = ["content/memo.yaml", "out/releases/V2", "out/sample-V2.pdf"].map((path) => join(folder, path));
  expect(renameSync.mock.calls.map(([, to]) => to).filter((to) => watched.includes(to))).toEqual(watched);
});

test("a build that cannot replace one output leaves them all", async () => {
  const folder = folderWith(small);
  await succeedHere(folder, ["build"]);
  replaceIn(folder, `content/${LEG}`, "20.1", "20.6");
  const before = contentsOf(folder);
  lock(join(folder, "out/values.xlsx"));
  expect((await runHere(folder, ["build", "--no-pdf"])).code).toBe(1);
  expect(contentsOf(folder)).toEqual(before);
});

test("no link leads a report or a site into the sources or a release", async () => {
  const [folder, outside] = [folderWith(small), folderWith()];
  await succeedHere(folder, ["release"]);
  const links = {
    project: folder,
    sources: join(folder, "content"),
    frozen: join(folder, "out/releases/V1/memo.md"),
    dangling: join(folder, "templates/new.css"),
    outputs: join(folder, "out"),
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(outside, name));
  const before = contentsOf(folder);
  for (const [root, ...args] of [
    ...["sources/memo.yaml", "sources/new/a.md", "frozen", "dangling", "project/templates/a.css", "."].map((path) => [
      folder,
      "diff",
      "--output",
      join(outside, path),
    ]),
    [join(outside, "project"), "diff", "--output", join(folder, "content/memo.yaml")],
    [folder, "publish", "--to", join(outside, "outputs")],
    [folder, "publish", "--to", join(outside, "outputs/releases/V2")],
  ])
    expect((await runHere(root, args)).stderr, args.join(" ")).toContain("[bad-target]");
  expect(contentsOf(folder)).toEqual(before);

  symlinkSync("report.md", join(outside, "latest.md"));
  await succeedHere(folder, ["diff", "--output", join(outside, "latest.md")]);
  expect([lstatSync(join(outside, "latest.md")).isSymbolicLink(), read(outside, "report.md")[0]]).toEqual([true, "#"]);
  await succeedHere(folder, ["diff", "--output", join(folder, "content-changes.md")]);
});

test.each([
  ["Redline.PDF", /^%PDF-/],
  ["a.HTM", /^<!doctype html>/i],
  ["a.Json", /^\{/],
  ["a.markdown", /^# /],
])("--output %s takes its format from its ending", async (name, start) => {
  const folder = folderWith(small);
  await succeedHere(folder, ["diff", folder, "--output", join(folder, name)]);
  expect(read(folder, name)).toMatch(start);
});

test("~ is the home folder wherever a path is typed", async () => {
  const home = folderWith(new Map([["table.csv", TABLE]]));
  const elsewhere = folderWith();
  for (const name of ["memo", "old"]) writeTogether(join(home, name), small);
  vi.stubEnv("HOME", home);
  await succeedHere(elsewhere, ["-C", "~/memo", "add-leg", "1-2032", "SOUTH", "~/table.csv", "--adjust", "none"]);
  await succeedHere(elsewhere, ["-C", "~/memo", "diff", "~/old", "~\\memo", "--output=~/changes.md"]);
  expect(read(home, "changes.md")).toContain("SOUTH");
  await succeedHere(elsewhere, ["init", "~/new"]);
  expect([listFolder(home), listFolder(elsewhere)]).toEqual([["changes.md", "memo", "new", "old", "table.csv"], []]);
  expect(["~", "~a", "./~", "HEAD~1"].map(typedPath)).toEqual([home, "~a", "./~", "HEAD~1"]);
});

test("* and ? are matched where the shell has not done it", () => {
  const folder = folderWith(new Map(["a (1).cctf", "b.cctf", "bxcctf", ".c.cctf"].map((name) => [name, ""])));
  const matched = (pattern) => typedPaths(join(folder, pattern)).map((path) => path.slice(folder.length + 1));
  expect(["*.cctf", "a (?).*", "*.none"].map(matched)).toEqual([["a (1).cctf", "b.cctf"], ["a (1).cctf"], ["*.none"]]);
});

test.each([
  ["AUX", "aux-leg.yaml"],
  ["Com1", "com1-leg.yaml"],
  ["nul.", "nul-leg.yaml"],
  ["AUX 2", "aux-2.yaml"],
])("a leg named %s gets a file that Windows can hold", async (leg, name) => {
  const folder = folderWith(new Map([...small, ["table.csv", TABLE]]));
  await succeedHere(folder, ["add-leg", "1-2032", leg, "table.csv", "--adjust", "none"]);
  expect(read(folder, `content/trips/1-2032/${name}`)).toContain(leg);
});

test("a new leg takes no name that differs from another only in case", async () => {
  const files = edited(small, { [LEG]: null, "trips/A-2032/South.yaml": textOf(small, LEG) });
  const folder = folderWith(new Map([...files, ["table.csv", TABLE]]));
  const add = (leg) => runHere(folder, ["add-leg", "a-2032", leg, "table.csv", "--adjust", "none"]);
  expect((await add("SOUTH")).stderr).toContain("This file holds another leg");
  await add("EAST");
  expect(listFilesBelow(join(folder, "content/trips"))).toEqual([
    "1-2030/first.yaml",
    "A-2032/South.yaml",
    "A-2032/east.yaml",
  ]);
});

test("names that another system cannot hold are pointed out", () => {
  const paths = ["a/Plot.png", "a/plot.png", "aux.yaml", "con/a.png", "a:b.png", "a./b.png", "auxiliary.png"];
  const notices = checkPortableNames(paths, { id: "nul.1", places: { id: { file: "memo.yaml" } } });
  expect(notices.map(({ place }) => place.file)).toEqual(["memo.yaml", ...paths.slice(1, -1)]);
  expect(checkPortableNames([], { id: "nul", places: {} })).toEqual([]);
});

test("the empty folder of a deleted release is no obstacle", async () => {
  const folder = folderWith(small);
  mkdirSync(join(folder, "out/releases/V1/content"), { recursive: true });
  expect((await succeedHere(folder, ["release"])).stdout).toContain("Released V1");
});
