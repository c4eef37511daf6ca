import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { listFilesBelow, writeTogether } from "../../scripts/system/files.ts";
import { tryGit } from "../../scripts/system/git.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import {
  contentsOf,
  folderWith,
  gitIn,
  initRepository,
  read,
  replaceIn,
  SAMPLE_TABLE,
  v31,
  wordsOf,
} from "../support/project.ts";

skipPrinting();

const GENERATED = ["out/memo.md", "out/cells.tsv", "out/results.json"];

/** While git reports conflicts, each generated file is one side's, and `check` or `release` says what to do. */
async function expectUnmixed(folder) {
  for (const path of GENERATED) expect(read(folder, path)).toBe(gitIn(folder, "show", `HEAD:${path}`));
  const marked = listFilesBelow(join(folder, "out")).filter((name) => /^<{7}/m.test(read(folder, `out/${name}`)));
  expect(marked).toEqual([]);
}

test("two clones add a leg each, merge, release and publish, by the commands of docs/git.md", async () => {
  const top = folderWith();
  const clones = { yours: join(top, "yours"), "colleague's": join(top, "colleague") };
  const { yours } = clones;
  writeTogether(yours, new Map([...v31, ["docs/sample-leg.csv", readFileSync(SAMPLE_TABLE)]]));
  cpSync("out/releases/V3.1", join(yours, "out/releases/V3.1"), { recursive: true });
  await succeedHere(yours, ["init"]);
  mkdirSync(clones["colleague's"]);
  gitIn(top, "init", "--bare", "origin");
  writeFileSync(join(top, "settings"), "[user]\nname = test\nemail = test@example.invalid\n");
  vi.stubEnv("GIT_CONFIG_GLOBAL", join(top, "settings"));

  const said = new Map();
  for (const [, kind, name, block] of readFileSync("docs/git.md", "utf8").matchAll(
    /^```(\w+)\n# (.*?)\n(.*?)\n```$/gms,
  )) {
    const lines = block.split("\n");
    if (kind === "csv") writeFileSync(join(top, name), block);
    if (kind === "diff") {
      replaceIn(yours, name, ...lines.map((line) => line.slice(1)));
      expect((await succeedHere(yours, ["check"])).stderr).toMatch(/out\/memo\.md.*\[stale-outputs\].*g1memo build/s);
    }
    for (const line of kind === "sh" ? lines : []) {
      const [command, comment = ""] = line.split(/ +# /);
      const [program, ...args] = wordsOf(command).map((word) => word.replace("ADDRESS", join(top, "origin")));
      const folder = clones[name];
      const result = program === "git" ? undefined : await runHere(folder, args.slice(1));
      const hasWorked = result ? result.code === 0 : tryGit(folder, args) !== undefined;
      expect(hasWorked, `${line}\n${result?.stderr}`).toBe(!comment.startsWith("stops"));
      if (result && !hasWorked) expect(result.stderr).toContain(comment.replace("stops: ", ""));
      if (comment.includes("conflicts")) await expectUnmixed(folder);
      said.set(command, result?.stdout);
    }
  }

  expect(said.get("npx g1memo diff main...origin/sim")).toMatch(/^(?!.*EURAMET in).*Added leg SIM/s);
  expect(said.get("npx g1memo diff")).toMatch(/No final value has moved.*Added legs EURAMET, SIM/s);
  expect((await succeedHere(yours, ["check"])).stderr).not.toContain("stale-outputs");
  expect(gitIn(yours, "status", "--porcelain")).toBe("");
  expect(gitIn(join(top, "origin"), "tag")).toBe("V3.2\nV3.3\nV3.4\n");
  expect(gitIn(yours, "rev-parse", "V3.3")).toBe(gitIn(clones["colleague's"], "rev-parse", "V3.3"));
  const release = (folder) => contentsOf(join(folder, "out/releases/V3.3"));
  expect(release(yours)).toEqual(release(clones["colleague's"]));
  expect(read(top, "site/index.html")).toMatch(/<b>V3\.4<\/b>.*DEMO.*2021-06-10/s);
});

test("a correction of one digit is a short diff, also between tags that an earlier g1memo made", async () => {
  const folder = folderWith(v31);
  initRepository(folder);
  await succeedHere(folder, ["release", "--tag"]);
  replaceIn(folder, "content/trips/1001-2020/apmp.yaml", "P1: -27.6,", "P1: -27.4,");
  const entry = "  - { version: V3.2, summary: Invented., corrects: [{ receiver: IM15, reason: A slip. }] }\n";
  replaceIn(folder, "content/memo.yaml", /$/, entry);
  await succeedHere(folder, ["release", "--tag"]);
  const frozen = contentsOf(join(folder, "out/releases"));
  writeFileSync(join(folder, "out/.gitattributes"), "/results.json -diff\r\n");
  expect(gitIn(folder, "diff", "V3.1", "V3.2").length).toBeGreaterThan(500_000);

  await succeedHere(folder, ["build"]);
  const diff = gitIn(folder, "diff", "V3.1", "V3.2");
  expect(diff.length).toBeLessThan(100_000);
  expect(diff.match(/(?<=^\+\+\+ b\/).*/gm)).toEqual([
    "content/memo.yaml",
    "content/trips/1001-2020/apmp.yaml",
    "out/cells.tsv",
    "out/memo.md",
    "out/releases/V3.2/changes.md",
  ]);
  expect(contentsOf(join(folder, "out/releases"))).toEqual(frozen);
});

test("check notices each committed output that is stale, but not other line ends, nor a project never built", async () => {
  const folder = folderWith(v31);
  const stale = async () =>
    /what is in (.*)\. \[stale-outputs/.exec((await succeedHere(folder, ["check", "--strict"])).stderr)?.[1];
  expect(await stale()).toBe(undefined);
  await succeedHere(folder, ["build"]);
  replaceIn(folder, "out/cells.tsv", /\n/g, "\r\n");
  expect(await stale()).toBe(undefined);
  replaceIn(folder, "out/results.json", "{", "<<<<<<< HEAD\n{");
  writeFileSync(join(folder, "out/figures/theirs.svg"), "");
  expect(await stale()).toBe("out/results.json and out/figures/");
  await succeedHere(folder, ["build"]);
  expect(await stale()).toBe(undefined);
});
