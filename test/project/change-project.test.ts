import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, readdirSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { release } from "../../scripts/operations/release.ts";
import { changeProject, writeOut } from "../../scripts/project/change-project.ts";
import { load } from "../../scripts/project/load.ts";
import { listFilesBelow, writeTogether } from "../../scripts/system/files.ts";
import { LOCK } from "../../scripts/system/folder-lock.ts";
import { succeedHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import { contentsOf, folderWith, LEG, read, small } from "../support/project.ts";

skipPrinting();

afterEach(() => Atomics.wait.mockRestore?.());

const MEMO = "content/memo.yaml";
const next = (version) => ({ version, summary: "Next.", date: "2040-01-01" });
const temporaries = (folder) => listFilesBelow(folder).filter((path) => path.includes(".g1memo-"));
const ownLock = (folder) => readdirSync(folder).find((name) => name.startsWith(LOCK));

test.each([
  [MEMO, (path) => appendFileSync(path, "# Mine.\n")],
  [`content/${LEG}`, (path) => appendFileSync(path, "# Mine.\n")],
  [`content/${LEG}`, (path) => renameSync(path, `${path}.bak`)],
  ["content/introduction.md", (path) => writeFileSync(path, "New.\n")],
])("a change to %s during a release is kept, and nothing is written", async (path, change) => {
  const folder = folderWith(small);
  const project = load(folder);
  change(join(folder, path));
  const before = contentsOf(folder);
  await expect(release(project, next("V2"))).rejects.toThrow(`${path} was changed while this command ran`);
  expect([contentsOf(folder), existsSync(join(folder, "out"))]).toEqual([before, false]);
});

test("of two releases at once one is refused, and run again it follows the other", async () => {
  const folder = folderWith(small);
  const outcomes = await Promise.allSettled(["V2", "V3"].map((version) => release(load(folder), next(version))));
  expect(outcomes).toMatchObject([
    { status: "fulfilled" },
    { reason: { diagnostics: [{ rule: "changed-meanwhile" }] } },
  ]);
  expect(readdirSync(join(folder, "out/releases"))).toEqual(["V2"]);
  await release(load(folder), next("V3"));
  expect(read(folder, MEMO).match(/V\d/g)).toEqual(["V1", "V2", "V3"]);
});

test("a build may be overtaken by an edit, but does not replace the outputs of a release made meanwhile", async () => {
  const folder = folderWith(small);
  const { files } = load(folder);
  const finishBuild = () => writeOut(folder, "sample", new Map([["memo.md", "Old."]]), files);
  appendFileSync(join(folder, MEMO), "# Mine.\n");
  finishBuild();
  await succeedHere(folder, ["release"]);
  expect(finishBuild).toThrow("out/releases/V1/release.json was changed");
  expect(read(folder, "out/memo.md")).toBe(read(folder, "out/releases/V1/memo.md"));
});

test("a file that is saved after the last check is not replaced either", () => {
  const project = load(folderWith(small));
  const saveLate = (root) => {
    writeFileSync(join(root, MEMO), "Mine.");
    return project.files;
  };
  const write = (disk) => disk.write(project.root, new Map([[MEMO, "Ours."]]));
  expect(() => changeProject(project, write, saveLate)).toThrow("memo.yaml was changed");
  expect(read(project.root, MEMO)).toBe("Mine.");
});

test.each([["build", "--no-pdf"], ["release"], ["init"]])(
  "%s clears what a killed run left, at once",
  async (...args) => {
    const folder = folderWith(small);
    await succeedHere(folder, args);
    const { pid } = spawnSync(process.execPath, ["-e", ""]);
    const lock = changeProject(load(folder), () => ownLock(folder)).replace(/\d+$/, pid);
    const left = ["", "content/", "content/trips/1-2032/", "out/", "out/figures/", "schemas/"].map(
      (at) => `${at}.g1memo-1-0`,
    );
    writeTogether(folder, new Map([lock, ...left, "out/releases/.g1memo-1-1/memo.md"].map((path) => [path, ""])));
    const wait = vi.spyOn(Atomics, "wait");
    await succeedHere(folder, args);
    expect([temporaries(folder), wait.mock.calls]).toEqual([[], []]);
  },
);

test.each([
  ["is removed", (path) => rmSync(path)],
  ["lapses", (path) => utimesSync(path, 0, 0)],
])("a writer waits, and touches nothing, until the lock of another computer %s", (_, end) => {
  const [lock, staged] = [`${LOCK}elsewhere-1`, "content/.g1memo-1-0"];
  const folder = folderWith(new Map([...small, [lock, ""], [staged, ""]]));
  const seen = [];
  vi.spyOn(Atomics, "wait").mockImplementation(() => {
    if (seen.push(temporaries(folder)) === 2) end(join(folder, lock));
  });
  changeProject(load(folder), (disk) => disk.write(folder, new Map([[MEMO, "Ours."]])));
  expect(seen).toEqual([1, 2].map(() => [lock, staged]));
  expect([read(folder, MEMO), temporaries(folder)]).toEqual(["Ours.", []]);
});

test("a run whose lock has lapsed writes nothing", () => {
  const folder = folderWith(small);
  const before = contentsOf(folder);
  const plan = (disk) => {
    disk.write(folder, new Map([[MEMO, "Ours."]]));
    rmSync(join(folder, ownLock(folder)));
  };
  expect(() => changeProject(load(folder), plan)).toThrow("Another g1memo took over");
  expect(contentsOf(folder)).toEqual(before);
});
