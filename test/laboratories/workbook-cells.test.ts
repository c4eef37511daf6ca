// Laboratories' programs read the workbook by cell, so no cell of a released g1memo may move.
import { readFileSync } from "node:fs";
import { read, utils } from "@e965/xlsx";
import { expect, test } from "vitest";
import { makeWorkbook } from "../../scripts/laboratories/workbook.ts";
import { compile, makeSnapshot } from "../../scripts/pipeline/compile.ts";
import { v31 } from "../support/project.ts";

/** Each line has a sheet, a row's number, and its cells from column A on. A note may be reworded, so … stands for one. */
const released = readFileSync("test/fixtures/workbook-V3.1.tsv", "utf8").trimEnd().split("\n");
const { Sheets, SheetNames } = read(makeWorkbook(makeSnapshot(compile(v31))));

const rowsOf = (sheet, raw) => utils.sheet_to_json(Sheets[sheet], { header: 1, raw, blankrows: true, defval: "" });

test("every sheet, heading and value of V3.1 is in its released cell", () => {
  const lines = SheetNames.flatMap((sheet) =>
    rowsOf(sheet, false).flatMap((cells, index) => {
      const note = index > 2 && cells.at(-1) ? "…" : cells.at(-1);
      return cells[1] ? [sheet, index + 1, ...cells.slice(0, -1), note].join("\t").trimEnd() : [];
    }),
  );
  expect(lines).toEqual(released);
});

test.each(SheetNames)("in %s, the figures are numbers and all else is text", (sheet) => {
  const [, , headings, ...rows] = rowsOf(sheet, true);
  const isFigure = (column) => column > headings.indexOf("Kind") && column < headings.indexOf("Notes");
  const wrong = rows.flatMap((cells) =>
    cells.filter((cell, column) => cell !== "" && typeof cell !== (isFigure(column) ? "number" : "string")),
  );
  expect(wrong).toEqual([]);
});
