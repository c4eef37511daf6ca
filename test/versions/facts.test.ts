import { join } from "node:path";
import { expect, test } from "vitest";
import { listBlocks } from "../../scripts/document/model.ts";
import { DelayRecord } from "../../scripts/laboratories/record.ts";
import { headerLines } from "../../scripts/operations/receiver.ts";
import { compile, makeSnapshot } from "../../scripts/pipeline/compile.ts";
import { readFolder } from "../../scripts/project/load.ts";
import { compareSnapshots } from "../../scripts/versions/compare/compare.ts";
import { readFrozenRelease } from "../../scripts/versions/releases.ts";
import { openSnapshot } from "../../scripts/versions/snapshot.ts";
import { edited, LEG, small, v31 } from "../support/project.ts";

/** A snapshot in which every heading, caption and note has other words. */
function reworded(files) {
  const snapshot = makeSnapshot(compile(files));
  for (const { table } of listBlocks(snapshot.memorandum, "table")) {
    table.columns = table.columns.map((column) => ({ ...column, label: "x", group: "Other words (ns)" }));
    Object.assign(table, { caption: "x", legend: [], footnotes: table.footnotes.map(() => "x") });
  }
  return snapshot;
}

test("what a laboratory is told does not depend on the words of a table", () => {
  const [record, plain] = [reworded(v31), makeSnapshot(compile(v31))].map((each) => new DelayRecord(each));
  expect(record.receivers).toEqual(plain.receivers);
  expect(headerLines({ record }, { receiver: record.findReceiver("OP71") }, "cggtts").text).toContain(
    "55.2 ns (GPS P1)",
  );
});

test("a correction is compared by its figures, whatever its words", () => {
  const corrections = (files) => compareSnapshots(reworded(small), reworded(files), "a", "b").corrections;
  expect(corrections(small)).toEqual([]);
  expect(corrections(edited(small, { [LEG]: ["20.1", "21.1"] }))).toMatchObject([
    { legs: ["NORTH"], text: expect.stringContaining("+0.4 ns in P1") },
  ]);
  expect(corrections(edited(small, { [LEG]: ["{ estimator: mean }", "none"] }))).toEqual([
    { trip: "1-2032", legs: ["NORTH"], text: "No correction is applied to NORTH." },
  ]);
});

test.each([
  [".", "V3.1", "out/releases/V3.1"],
  [".", "V3.1-rev2", "out/releases/V3.1-rev2"],
  ["test/fixtures/format-1", "V1", "."],
  ["test/fixtures/format-2", "V2", "."],
  ["test/fixtures/format-3", "V3", "."],
])("the facts of an older release in %s, %s, are those of its content", (root, version, content) => {
  const frozen = openSnapshot(version, readFrozenRelease(root, version));
  const fresh = makeSnapshot(compile(readFolder(join(root, content), "content")));
  expect(frozen.facts.constellations).toEqual(fresh.facts.constellations);
  expect(frozen.facts.corrections.map(({ leg }) => leg)).toEqual(fresh.facts.corrections.map(({ leg }) => leg));
  expect(compareSnapshots(frozen, fresh, "a", "b").corrections).toEqual([]);
  expect(frozen.facts.rows.flatMap(({ notes }) => notes).join(" ")).not.toMatch(/ends? here|in force|is withdrawn/);
  const compared = frozen.facts.rows.filter(({ previous }) => previous);
  expect(compared.length).toBeGreaterThan(0);
  for (const { calId, id, previous } of compared) {
    const now = fresh.facts.rows.find((row) => row.calId === calId && row.id === id).previous;
    // Format 1 had no column that told an offset from a delay.
    if (now) expect(now, `${id} ${calId}`).toMatchObject(previous);
  }
});
