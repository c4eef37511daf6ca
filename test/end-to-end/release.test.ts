import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { load } from "../../scripts/project/load.ts";
import { listFilesBelow, sha256, writeTogether } from "../../scripts/system/files.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { readPdf } from "../support/pdf.ts";
import { skipPrinting } from "../support/printers.ts";
import {
  cellsOf,
  contentsOf,
  edited,
  folderWith,
  gitIn,
  initRepository,
  LEG,
  read,
  replaceIn,
  SAMPLE_TABLE,
  small,
  start,
  succeed,
  v31,
} from "../support/project.ts";

// Where a PDF is read or compared, the command runs in a process of its own, with the real printer.
skipPrinting();

const diffOf = async (folder, ...sides) =>
  JSON.parse((await succeedHere(folder, ["diff", ...sides, "--format", "json"])).stdout);
const refused = (rule) => ({ code: 1, stderr: expect.stringContaining(`[${rule}]`) });

test("the whole cycle, in a subfolder of a repository", async () => {
  const repository = folderWith();
  const folder = join(repository, "memo é");
  initRepository(repository);
  writeTogether(folder, v31);
  await succeedHere(folder, ["init"]);
  await succeedHere(folder, ["release", "--tag"]);
  expect((await runHere(folder, ["diff", "--exit-code"])).code).toBe(0);

  await succeedHere(folder, ["add-leg", "1001-2020", "EURAMET", SAMPLE_TABLE]);
  const added = await diffOf(folder);
  expect(added).toMatchObject({ from: "V3.1", finalValues: [] });
  expect(added.structure[0]).toEqual({ change: "added", kind: "leg", name: "EURAMET", within: "1001-2020" });
  expect((await runHere(folder, ["diff", "--exit-code"])).code).toBe(1);
  expect(await runHere(folder, ["release"])).toMatchObject(refused("version-frozen"));
  await succeedHere(folder, ["release", "V3.2", "--summary", "Invented: a leg, #2", "--tag"]);
  const released = cellsOf(load(folder).files);

  replaceIn(folder, "content/trips/1001-2016/apmp.yaml", "P1: -35.1", "P1: -35.4");
  const untouched = contentsOf(folder);
  const refusal = await runHere(folder, ["release", "V3.3", "--summary", "Invented."]);
  expect(refusal).toMatchObject(refused("unacknowledged-change"));
  expect(contentsOf(folder)).toEqual(untouched);
  replaceIn(folder, "content/memo.yaml", /$/, /^ {2}- version.*/ms.exec(refusal.stderr)[0]);
  expect(await runHere(folder, ["release"])).toMatchObject(refused("empty-value"));
  replaceIn(folder, "content/memo.yaml", '""', "A typing slip.");
  await succeedHere(folder, ["release", "--tag"]);
  expect(read(folder, "out/memo.md")).toMatch(
    /\*\*V3\.3\*\* \(\d{4}-\d\d-\d\d\): Invented\.\n {2}- Corrects TLT2 of 1001-2016: A typing slip\.\n {4}- TLT2 in 1001-2016 \(ns\): P1 −35\.2 → −35\.5/,
  );
  expect(read(folder, "out/releases/V3.3/changes.md")).toContain("| 1001-2016 | TLT2 | P1 | -35.2 | -35.5 | -0.3 |");
  expect([gitIn(folder, "tag"), gitIn(folder, "status", "--porcelain")]).toEqual(["V3.1\nV3.2\nV3.3\n", ""]);

  // Every figure that follows from the correction and no other, but for the supplement's table on the new leg's trip.
  const changes = await diffOf(folder, "V3.1", "V3.3");
  expect(changes.finalValues).toMatchObject([
    { trip: "1001-2016", receiver: "TLT2", code: "P1", old: "-35.2", new: "-35.5", difference: "-0.3" },
  ]);
  expect(changes.inputs).toContainEqual({
    trip: "1001-2016",
    study: "APMP",
    receiver: "TLT2",
    key: "P1",
    old: "-35.1",
    new: "-35.4",
    file: "content/trips/1001-2016/apmp.yaml",
    line: 18,
  });
  const reported = changes.figures
    .filter(({ table }) => table !== "S3")
    .map(({ table, row, column }) => `${table} ${row} ${column}`);
  const following = Object.entries(cellsOf(load(folder).files)).filter(([key, value]) => released[key] !== value);
  expect([...reported, "Annex 2 TLT2 P1"].sort()).toEqual(following.map(([key]) => key).sort());
  expect(reported).toEqual(
    expect.arrayContaining(["B.3.2 TLT2 P1", "C.1 TLT2 dIDP1", "C.1 mean dIDP1", "C.5 TLT2 dIDP3"]),
  );
  expect(await diffOf(folder, "HEAD~2", "HEAD")).toEqual({ ...changes, from: "HEAD~2", to: "HEAD" });

  await succeed(folder, ["diff", "V3.1", "V3.3", "--format", "pdf", "--output", "redline.pdf"]);
  const { pages } = await readPdf(readFileSync(join(folder, "redline.pdf")));
  expect(pages[0].lines).toContain("1001-2016TLT2P1−35.2−35.5−0.3");
  expect(pages.flatMap(({ lines }) => lines)).toContain("TLT22016.2INTDLY−35.2−35.5−36.2−33.4");

  replaceIn(folder, "content/trips/1001-2016/euramet.yaml", "P1: 53.1", "P1: 53.3");
  const { stderr } = await succeedHere(folder, ["check"]);
  expect(stderr.match(/1001-2018\/\w+(?=\.yaml.*stale-against\])/g)).toEqual(
    ["apmp", "coomet", "euramet", "sim"].map((leg) => `1001-2018/${leg}`),
  );
  expect(await runHere(folder, ["release", "V3.4", "--summary", "X"])).toMatchObject(refused("unsettled-warnings"));

  // As Git for Windows would check it out.
  const clone = folderWith();
  gitIn(clone, "-c", "core.autocrlf=true", "clone", "-q", repository, ".");
  expect(contentsOf(join(clone, "memo é/out/releases"))).toEqual(contentsOf(join(folder, "out/releases")));
});

test("a release without git is dated, summed, repeatable, and ends the draft", async () => {
  const folder = folderWith(
    edited(small, { "memo.yaml": (text) => text.replace("date: 2032-06-01, ", "").replace(/\n/g, "\r\n") }),
  );
  const frozen = join(folder, "out/releases/V1");
  const { stdout } = await succeed(folder, ["release", "--date", "2032-07-04"], { PATH: "" });
  expect(stdout).toContain('git tag -a V1 -m "Release V1"');
  expect(read(folder, "content/memo.yaml")).toContain("{ version: V1, date: 2032-07-04, summary: First. }\r\n");
  const sums = listFilesBelow(frozen)
    .filter((name) => name !== "SHA256SUMS")
    .map((name) => `${sha256(readFileSync(join(frozen, name)))}  ${name}`);
  expect(read(frozen, "SHA256SUMS").trimEnd().split("\n").sort()).toEqual(sums.sort());
  const { pages } = await readPdf(readFileSync(join(frozen, "sample-V1.pdf")));
  expect(pages.flatMap(({ lines }) => lines).join()).not.toMatch(/draft/i);

  const before = contentsOf(folder);
  expect((await succeedHere(folder, ["release"])).stdout).toContain("already released");
  // The same PATH finds the same browser.
  await succeed(folder, ["build"], { PATH: "" });
  expect(contentsOf(folder)).toEqual(before);

  writeTogether(folder, new Map([["templates/history.hbs", "<p>Restyled</p>"]]));
  replaceIn(folder, `content/${LEG}`, "phase: 1", "# A comment.\nphase:   1");
  replaceIn(folder, "content/memo.yaml", "title:", "publish: site\r\ntitle:");
  expect((await succeedHere(folder, ["build"])).stdout).toContain("out/sample-V1.pdf");
  replaceIn(folder, `content/${LEG}`, "A1: {", "A1: { note: New.,");
  expect((await succeedHere(folder, ["build"])).stdout).toContain("out/sample-V1-draft.pdf");
  expect(read(folder, "out/memo.md") + read(folder, "out/results.json")).not.toMatch(/draft/i);

  replaceIn(frozen, "cells.tsv", "19.9", "19.8");
  expect(await runHere(folder, ["check"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("out/releases/V1/cells.tsv:1:1: error"),
  });
});

test("naming the leg acknowledges all of its values, and naming the wrong one does not", async () => {
  const folder = folderWith(small);
  await succeedHere(folder, ["release"]);
  replaceIn(folder, `content/${LEG}`, "20.1", "20.6");
  replaceIn(
    folder,
    "content/memo.yaml",
    /$/,
    "  - { version: V2, summary: X, corrects: [{ leg: first, reason: Y }] }\n",
  );
  expect(await runHere(folder, ["release", "--date", "2033-01-01"])).toMatchObject(refused("unacknowledged-change"));
  replaceIn(folder, "content/memo.yaml", "leg: first", "leg: north");
  await succeedHere(folder, ["release", "--date", "2033-01-01"]);
  expect(read(folder, "out/memo.md")).toContain("| 1-2032 | B1 | 40.1 → 40.0 |");
});

test("a release killed while it writes leaves no half release, and the next one finishes", async () => {
  const folder = folderWith(small);
  const killer = join(folder, "kill.cjs");
  writeFileSync(
    killer,
    'const fs = require("fs"), write = fs.writeFileSync; let count = 0;\nfs.writeFileSync = (...all) => (String(all[0]).includes("releases") && ++count === 4 ? process.kill(process.pid, "SIGKILL") : write(...all));',
  );
  expect((await start(folder, ["release"], { NODE_OPTIONS: `--require "${killer}"` }).ended).code).toBe(null);
  expect(existsSync(join(folder, "out/releases/V1"))).toBe(false);
  await succeedHere(folder, ["release"]);
  expect(readdirSync(join(folder, "out/releases"))).toEqual(["V1"]);
});

test("content and a release of format 1 open whole, and a newer format is refused", async () => {
  const folder = folderWith();
  cpSync("test/fixtures/format-1", folder, { recursive: true });
  expect((await succeedHere(folder, ["build", "--no-pdf"])).stdout).toContain("Built V1:");
  expect(read(folder, "out/results.json")).toBe(read(folder, "out/releases/V1/results.json"));
  const lines = (path) => read(folder, path).split("\n");
  const describing = /\t(kind|count|n\(\w+\))\t/;
  expect(lines("out/cells.tsv")).toEqual(expect.arrayContaining(lines("out/releases/V1/cells.tsv")));
  expect(
    lines("out/cells.tsv").filter(
      (line) => !lines("out/releases/V1/cells.tsv").includes(line) && !describing.test(line),
    ),
  ).toEqual([]);
  expect(await diffOf(folder)).toMatchObject({ from: "V1", finalValues: [], inputs: [], figures: [], structure: [] });
  expect((await succeedHere(folder, ["diff", "V1", "V1", "--format", "html"])).stdout).toContain("<math");

  replaceIn(folder, "out/releases/V1/release.json", '"format": 1', '"format": 99');
  expect(await runHere(folder, ["diff"])).toMatchObject(refused("newer-format"));
  rmSync(join(folder, "out"), { recursive: true });
  expect(await runHere(folder, ["diff"])).toMatchObject(refused("unknown-side"));
});

test("content and a release of format 2 open whole, beside one of format 1", async () => {
  const folder = folderWith();
  cpSync("test/fixtures/format-2", folder, { recursive: true });
  expect((await succeedHere(folder, ["build", "--no-pdf"])).stdout).toContain("Built V2:");
  expect(read(folder, "out/results.json")).toBe(read(folder, "out/releases/V2/results.json"));
  const lines = (path) => read(folder, path).split("\n");
  expect(lines("out/cells.tsv")).toEqual(expect.arrayContaining(lines("out/releases/V2/cells.tsv")));
  expect(await diffOf(folder)).toMatchObject({ from: "V2", finalValues: [], inputs: [], figures: [], structure: [] });
  expect((await diffOf(folder, "V1", "V2")).finalValues).toMatchObject([{ receiver: "G1", difference: "0.2" }]);
  const { stdout } = await succeedHere(folder, ["diff", "V2", "V2", "--format", "html"]);
  for (const words of ["An invented institute", "It has four members.", "Step of this re-base", "The report"])
    expect(stdout).toContain(words);
});

test.each([
  [3, ["Values in force", "Taken out of service.", "It was about another receiver.", "former A3"]],
  [4, ["New firmware.", "Lent for a campaign.", "Closure (ns).", "The set-up.", "An invented report."]],
])("content and a release of format %i open whole, with their events and notes", async (format, texts) => {
  const [folder, version] = [folderWith(), `V${format}`];
  cpSync(`test/fixtures/format-${format}`, folder, { recursive: true });
  expect((await succeedHere(folder, ["build", "--no-pdf"])).stdout).toContain(`Built ${version}:`);
  expect(read(folder, "out/results.json")).toBe(read(folder, `out/releases/${version}/results.json`));
  expect(await diffOf(folder)).toMatchObject({
    from: version,
    finalValues: [],
    inputs: [],
    figures: [],
    structure: [],
  });
  const { stdout } = await succeedHere(folder, ["diff", version, version, "--format", "html"]);
  for (const words of texts) expect(stdout).toContain(words);
});

test("a committed release cannot be deleted and replaced, nor written over by a report or a site", async () => {
  const folder = folderWith(small);
  initRepository(folder);
  await succeedHere(folder, ["release", "--tag"]);
  for (const args of [
    ["diff", "--output", "content/memo.yaml"],
    ["publish", "--to", "out"],
  ])
    expect(await runHere(folder, args)).toMatchObject(refused("bad-target"));
  rmSync(join(folder, "out"), { recursive: true });
  replaceIn(folder, `content/${LEG}`, "20.1", "20.2");
  for (const args of [["release"], ["release", "V2", "--summary", "X", "--date", "2033-01-01"]])
    expect(await runHere(folder, args)).toMatchObject(refused("release-damaged"));
});
