import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import remarkGfm from "remark-gfm";
import remarkParse from "remark-parse";
import { unified } from "unified";
import { expect, test } from "vitest";
import { listNodes } from "../../scripts/content/narrative/walk.ts";
import { toPlainText } from "../../scripts/document/labels.ts";
import { build } from "../../scripts/operations/build.ts";
import { load } from "../../scripts/project/load.ts";
import { recall, remember } from "../../scripts/system/cache.ts";
import { writeTogether } from "../../scripts/system/files.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { contentsOf, edited, folderWith, LEG, read, replaceIn, run, small, succeed, v31 } from "../support/project.ts";

const BUILD = ["build", "--no-pdf"];

test("text outputs are the same in any folder, locale and time zone, cold or cached", async () => {
  const [one, two] = [folderWith(v31), folderWith(edited(v31, { "trips/1001-2020/apmp.yaml": ["266.6", "266.7"] }))];
  await succeed(one, BUILD, { TZ: "UTC", LC_ALL: "C" });
  await succeedHere(two, BUILD);
  replaceIn(two, "content/trips/1001-2020/apmp.yaml", "266.7", "266.6");
  await succeed(two, BUILD, { TZ: "Pacific/Kiritimati", LC_ALL: "tr_TR.UTF-8" });
  expect(contentsOf(join(two, "out"))).toEqual(contentsOf(join(one, "out")));
});

test("a changed figure changes only its own lines", async () => {
  const folder = folderWith(v31);
  const lines = () =>
    ["memo.md", "cells.tsv", "results.json"].flatMap((name) => read(folder, `out/${name}`).split("\n"));
  await succeedHere(folder, BUILD);
  const before = lines();
  replaceIn(folder, "content/trips/1001-2020/apmp.yaml", "266.6", "-11266.6");
  await succeedHere(folder, BUILD);
  expect(lines().filter((line, index) => line !== before[index])).toEqual([
    expect.stringMatching(/NC5S.*−11266\.6/),
    "Annex 4\tNC5S\tREFDLY\t-11266.6",
    '          "REFDLY": -11266.6',
  ]);
});

test("results.json gives the final values with their digits, kind, units and format", async () => {
  const folder = folderWith(small);
  await succeedHere(folder, BUILD);
  const results = JSON.parse(read(folder, "out/results.json"));
  expect(results).toMatchObject({ format: 1, id: "sample", version: "V1", units: "ns" });
  expect(results.trips[1].receivers[1]).toEqual({
    name: "A1",
    otherNames: ["AONE"],
    laboratory: "LA",
    leg: "NORTH",
    kind: "INTDLY",
    relative: false,
    values: { P1: 19.9, P2: 21 },
  });
  expect(read(folder, "out/results.json")).toContain('"P1": 10.00,');
});

test("a failed build names every problem without a stack trace, and leaves out/ as it was", async () => {
  const folder = folderWith(small);
  await succeedHere(folder, BUILD);
  const before = contentsOf(join(folder, "out"));
  replaceIn(folder, `content/${LEG}`, /20\.1(.*)B1/s, "20,1$1BI");
  const { code, stdout, stderr } = await run(folder, ["build"]);
  expect([code, stdout]).toEqual([1, ""]);
  expect(stderr).toContain(
    `content/${LEG}:6:13: error: "20,1" has a comma in it. [decimal-comma]\n  6 |   A1: { P1: 20,1, P2: 21.0 }\n    |             ^\n  hint: Write 20.1, with a point.\n`,
  );
  expect(stderr).toMatch(/:8:3: error: .*Did you mean B1\?.*2 errors, 0 warnings\.\n$/s);
  expect(contentsOf(join(folder, "out"))).toEqual(before);
});

test("an output that was edited or deleted is written again", async () => {
  const folder = folderWith(small);
  await succeedHere(folder, BUILD);
  const before = contentsOf(folder);
  replaceIn(folder, "out/cells.tsv", "19.9", "99.9");
  await succeedHere(folder, BUILD);
  expect(contentsOf(folder)).toEqual(before);
});

const editMemory = (edit) => (folder) => remember("builds", folder, edit(recall("builds", folder)));

test.each([
  ["the content changes", (folder) => replaceIn(folder, `content/${LEG}`, "20.1", "20.2")],
  ["a template changes", (folder) => writeTogether(folder, new Map([["templates/history.hbs", "<p></p>"]]))],
  ["an output changes", (folder) => replaceIn(folder, "out/cells.tsv", "19.9", "99.9")],
  ["the cache is cut short", editMemory((text) => text.slice(0, 99))],
  ["the cache is altered", editMemory((text) => text.replace('"V1"', '"V7"'))],
])("a second build is skipped, until %s", async (_, change) => {
  const folder = folderWith(small);
  const computes = async () => {
    const steps = [];
    await build(load(folder), { pdf: false, progress: (step) => steps.push(step) });
    return steps.includes("Computing…");
  };
  expect([await computes(), await computes()]).toEqual([true, false]);
  change(folder);
  expect([await computes(), await computes()]).toEqual([true, false]);
});

test("text from YAML stays text in every output", async () => {
  const text = "<script>alert(1)</script> a|b *c* {{trip}} [d](e) $f$ `g` &amp; \\";
  const rename = (yaml) => yaml.replace(/\bB1/, '"=B|1*"');
  const folder = folderWith(
    edited(small, {
      "memo.yaml": ["Invented sample", JSON.stringify(`</style>${text}`)],
      "network.yaml": (yaml) => rename(yaml).replace("LB:", '"<b>L\\tB":'),
      "trips/1-2030/first.yaml": rename,
      [LEG]: (yaml) =>
        rename(yaml)
          .replace("A1: {", () => `A1: { note: ${JSON.stringify(text)},`)
          .replace("NORTH", '"<i>*N*"'),
    }),
  );
  await succeedHere(folder, BUILD);
  const nodes = listNodes(unified().use(remarkParse).use(remarkGfm).parse(read(folder, "out/memo.md")));
  const texts = (type) => nodes.filter((node) => node.type === type).map((node) => toPlainText([node]));
  expect([...texts("html"), ...texts("emphasis"), ...texts("link")]).toEqual([]);
  expect(texts("paragraph")).toContain(text);
  expect(texts("tableCell")).toEqual(expect.arrayContaining(["=B|1*", "<b>L B"]));
  expect(read(folder, "out/memo.html")).not.toMatch(/<script>alert|<b>L B|<i>\*|<\/style><script/);
  expect(read(folder, "out/cells.tsv")).toContain("\nAnnex 2\t'=B|1*\tP1\t40.1\n");
});

test("images, and the user's own templates, go into the page", async () => {
  const picture = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';
  const folder = folderWith(
    edited(small, { "images/set up é.svg": picture, "introduction.md": "![The set-up](<images/set up é.svg>)" }),
  );
  writeTogether(folder, new Map([["templates/history.hbs", "<p>{{entries.length}} so far</p>"]]));
  await succeedHere(folder, BUILD);
  expect(read(folder, "out/memo.html")).toContain(
    `<img src="data:image/svg+xml;base64,${btoa(picture)}" alt="The set-up">`,
  );
  expect(read(folder, "out/memo.html")).toContain("<p>1 so far</p>");
  expect(read(folder, "out/memo.md")).toContain("(<figures/content/images/set up é.svg>)");
  expect(read(folder, "out/figures/content/images/set up é.svg")).toBe(picture);
});

test.each([
  ["templates/history.hbs", "<p>\n{{#each entries}}\n{{/if}}", "templates/history.hbs:2:1: error"],
  ["templates/print.css", "\nbody { background: url(../secret.png) }", "templates/print.css:2:20: error"],
  ["content/introduction.md", "A $`\\frac{1`$.", "content/introduction.md:1:4: error: This formula"],
])("a fault in %s has its place", async (path, text, expected) => {
  const folder = folderWith(new Map([...small, [path, text]]));
  expect(await runHere(folder, ["check"])).toMatchObject({ code: 1, stderr: expect.stringContaining(expected) });
});

test("a link out of content/ is refused", async () => {
  const [folder, elsewhere] = [folderWith(small), folderWith(new Map([["a.png", "x"]]))];
  symlinkSync(join(elsewhere, "a.png"), join(folder, "content/a.png"));
  expect((await runHere(folder, ["check"])).stderr).toContain("content/a.png:1:1: error");
});

test("check reports a missing glyph as JSON, fails on it only when strict, and writes nothing", async () => {
  const folder = folderWith(edited(small, { "introduction.md": "Łódź, Zürich, Менделеев, Δ ≤ ⟨x⟩\nand 時." }));
  expect((await runHere(folder, ["check"])).code).toBe(0);
  const { code, stdout } = await runHere(folder, ["check", "--strict", "--format", "json"]);
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    format: 1,
    ok: false,
    diagnostics: [
      {
        severity: "warning",
        rule: "missing-glyph",
        file: "content/introduction.md",
        line: 2,
        column: 5,
        excerpt: "and 時.",
      },
    ],
  });
  expect(existsSync(join(folder, "out"))).toBe(false);
});

test("explain gives the formula, the unrounded value, who is left out, and each input's line", async () => {
  const folder = folderWith(v31);
  const { stdout } = await succeedHere(folder, ["explain", "B.5", "mean", "dIDP1"]);
  expect(stdout).toMatch(
    /^Table B\.5, row mean, column dIDP1: 0\.2\n.* = 0\.157857…\n {2}= sum \/ n, with n = 14\n.*left out: NIS3\. Its change/s,
  );
  const [, file, line] = /P1 of OPMT \(EURAMET, 1001-2016\) = 309\.1 {2}\[(.+):(\d+)\]/.exec(stdout);
  expect(read(folder, file).split("\n")[line - 1]).toContain("P1: 309.1");
  expect((await succeedHere(folder, ["explain", "annex 3", "im05", "p1"])).stdout).toContain(
    "row BJNM, column P1: 74.4",
  );
  expect(await runHere(folder, ["explain", "B.5", "meen", "dIDP1"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Did you mean mean?"),
  });
});
