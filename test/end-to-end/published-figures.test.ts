import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile } from "../../scripts/pipeline/compile.ts";
import { load } from "../../scripts/project/load.ts";
import { renderCells } from "../../scripts/render/cells.ts";
import { packageRoot } from "../../scripts/system/package.ts";
import { runHere } from "../support/in-process.ts";
import { markdownOf, v31 } from "../support/project.ts";

// The figures of the BIPM's V3.1 as the method gives them from its inputs. An empty one must have no line.
const expected = readFileSync("test/fixtures/published-v3.1.tsv", "utf8")
  .trimEnd()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"));

function mismatches(files, rows = expected) {
  const lines = renderCells(compile(files).memorandum)
    .trimEnd()
    .split("\n")
    .map((line) => line.split("\t"));
  const cells = new Map(lines.map(([table, row, column, value]) => [`${table} ${row} ${column}`, value]));
  expect(lines[0]).toEqual(["table", "row", "column", "value"]);
  expect(cells.size).toBe(lines.length);
  return rows.filter(([table, row, column, value]) => (cells.get(`${table} ${row} ${column}`) ?? "") !== (value ?? ""));
}

test("cells.tsv holds all 1,581 expected figures of V3.1", () => {
  expect(expected).toHaveLength(1581);
  expect(mismatches(v31)).toEqual([]);
});

test("content/ holds them too, for as long as it is V3.1 or a revision of it", (context) => {
  const { files } = load(packageRoot);
  const { version } = compile(files).memorandum;
  context.skip(!/^V3\.1(-|$)/.test(version), "later versions are guarded by `release`");
  expect(mismatches(files)).toEqual([]);
});

test("content/ passes the strict check", async () => {
  expect(await runHere(packageRoot, ["check", "--strict"])).toMatchObject({
    code: 0,
    stdout: "0 errors, 0 warnings.\n",
  });
});

test("the tables carry their marks and generated notes", () => {
  const markdown = markdownOf(v31);
  for (const piece of [
    "| BIPM | BP0R | REF | INTDLY | 222.6 | 0.0 |",
    "| BJNM (IM05) |",
    "| (+2.5) |",
    "| COOMET | not visited |",
    "| BP1J |  | **53.0** | **52.6** | **54.4** | 53.8 | 63.6 | 128.7 |",
    "Its previous values are from 1001-2014, the last earlier trip to measure it.",
    "(0.0, +0.6)",
  ])
    expect(markdown).toContain(piece);
});

test("the prose says what the data say, where the published text did not", () => {
  const markdown = markdownOf(v31);
  for (const piece of [
    "0.0 to +0.3 ns in P1, and −0.6 to +0.2 ns in P3",
    "agree to about 0.4 ns",
    "the median −0.2 to +0.1 ns",
    "seven receivers, at OP and PTB",
    "twelve G1 receivers at three laboratories, TL, NICT and NIM, and eight of them",
    "The fourth Group 1 trip",
    "from February 2018, when the first leg opened, to November 2019",
  ])
    expect(markdown).toContain(piece);
});
