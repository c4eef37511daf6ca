// All values are invented. The three files in fixtures/workbooks/ are one workbook, as LibreOffice 7.4 saves it.
import { readFileSync } from "node:fs";
import { utils, write } from "@e965/xlsx";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { outcome } from "../support/tables.ts";

const OP71 = "OP71 P1=55.4 P2=54.2";

describe.each(["xlsx", "xls", "ods"])("saved by LibreOffice as .%s", (ending) => {
  const book = readFileSync(`test/fixtures/workbooks/looks.${ending}`);
  /** Each sheet of this workbook is a case of its own, so every reading opens with the notice on the others. */
  const readOne = async (sheet) => {
    const { said, ...rest } = await outcome(book, { sheet: [sheet] });
    const [first, ...others] = said.split("\n");
    expect(first).toMatch(/^other-sheets The results in other sheets are left out: "\w.*--sheet/);
    return { ...rest, said: others.join("\n") };
  };

  test.each([
    [
      "plain",
      ["PT09 2021-04-21 P1=55.0 P2=54.2 C1=-55.04 CABDLY=1545.80 été", "DEMO P1=31 P2=31 C1=30.5"],
      /F3: This cell shows "-55.0" but holds -55.04/,
    ],
    ["raised", [`${OP71} P1: Two days of data.`, "DEMO TOTDLY P1=31 P2=29.5 New receiver."], /kind: TOTDLY for DEMO/],
    ["struck", ["DEMO P1=31.0"], /"PT09" is struck out, so its row.*"31.5" is struck.*"29.5" is struck/s],
    ["hidden column", [OP71], /B1: The column "P1" is hidden, and is left out/],
    ["hidden row", [OP71], /^hidden-row t.csv:2:1 [^\n]*$/],
    ["hidden sheet", [OP71], /^$/],
    ["not available", ["OP71 P1=55.4"], /D2: .*#N\/A/],
    ["format mark", ["OP71 TOTDLY P1=255.4 P2=254.2"], /words-read/],
    ["SYSDLY", ["OP71 SYSDLY P1=55.4 P2=54.2"], /words-read/],
    ["comment", ["OP71 TOTDLY P1=55.4 P2=54.2", "PT09 P1=57.1 P2=56.1"], /words-read/],
    ["text box", ["OP71 TOTDLY P1=55.4 P2=54.2"], /words-read/],
    ["page header", ["OP71 TOTDLY P1=55.4 P2=54.2"], /words-read/],
    ["conditional", [OP71], /conditional format/],
    ["long texts", ["OP71 SYSDLY P1=55.4 P2=54.2"], /words-read/],
  ])("the sheet %s is read as it shows", async (sheet, rows, said) => {
    expect(await readOne(sheet)).toEqual({ rows, said: expect.stringMatching(said) });
  });

  test.each([
    ["unexplained", /^unknown-footnote t.csv:2:3 Cell C2: "31²"/],
    ["errors", /C2: .*#DIV\/0!.*D2: .*#NAME\?/s],
    ["formats", /"55.4%" but holds 0.554.*"54.2" but holds 54200.*"56.9" but holds -56.9.*nothing but holds 56.3/s],
    ["merged", /C2: This cell is merged across/],
  ])("the sheet %s is refused", async (sheet, said) => {
    expect(await readOne(sheet)).toEqual({ errors: expect.any(Array), said: expect.stringMatching(said) });
  });

  test("a hidden sheet is not offered", async () => {
    const { errors, said } = await outcome(book);
    expect([errors, said.includes('"hidden row"'), said.includes('"hidden sheet"')]).toEqual([
      ["ambiguous-sheet t.csv:1:1"],
      true,
      false,
    ]);
  });

  test("one cut short is refused", async () => {
    expect((await outcome(book.subarray(0, 3000))).errors).toHaveLength(1);
  });
});

/** As a script writes it: strings inline, and nothing calculated. */
function scripted(cells, calculation = '<calcPr fullCalcOnLoad="1"/>') {
  const links = (...pairs) =>
    `<Relationships>${pairs.map(([type, target], id) => `<Relationship Id="r${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`).join("")}</Relationships>`;
  const text = (at, words) => `<c r="${at}" t="inlineStr"><is><t>${words}</t></is></c>`;
  const parts = {
    "[Content_Types].xml":
      '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Override PartName="/xl/workbook.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/></Types>',
    "_rels/.rels": links(["officeDocument", "xl/workbook.xml"]),
    "xl/_rels/workbook.xml.rels": links(["worksheet", "/xl/worksheets/sheet1.xml"]),
    "xl/workbook.xml": `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheets><sheet name="S" sheetId="1" r:id="r0"/></sheets>${calculation}</workbook>`,
    "xl/worksheets/sheet1.xml": `<worksheet><sheetData><row r="1">${text("A1", "System")}${text("B1", "P1")}${text("C1", "P2")}</row><row r="2">${text("A2", "OP71")}<c r="B2"><v>55.4</v></c><c r="C2"${cells}</c></row></sheetData></worksheet>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}

test.each([
  ["><f>30.6+0.4</f><v>0</v>", undefined, "never calculated"],
  ["><f>MEDIAN(B2,1)</f><v>0</v>", undefined, "never calculated"],
  ["><f>B2-1.2</f><v></v>", undefined, "never calculated"],
  ["><f>B2-1.2</f>", "<calcPr/>", "never calculated"],
  [' t="str"><f>B2-1.2</f><v></v>', undefined, "never calculated"],
  [' t="str"><f>B2-1.2</f><v></v>', "<calcPr/>", "never calculated"],
  ["><f>ROUND(AVERAGE($B$2,-(2*3)/2),1)</f><v>0</v>", "<calcPr/>", "gives 26.2, but its saved result is 0"],
  ["><f>SUM(B2:B2)-1</f><v>54.2</v>", '<calcPr calcMode="manual"/>', "gives 54.4, but"],
  [
    ' t="inlineStr"><is><r><t>31</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>2</t></r></is>',
    undefined,
    "footnote mark 2",
  ],
])("the cell <c%s is refused", async (cell, calculation, words) => {
  expect(await outcome(scripted(cell, calculation))).toEqual({
    errors: [expect.stringContaining("t.csv:2:3")],
    said: expect.stringContaining(words),
  });
});

test.each([
  ["><f>B2-55.4</f><v>0</v>", undefined, "0", /^$/],
  ["><f>B2-1.2</f><v>54.199999999999996</v>", undefined, "54.2", /^$/],
  ["><f>MEDIAN(B2,0,0)</f><v>0</v>", "<calcPr/>", "0", /See that it was calculated/],
  ["><f>MEDIAN(B2,53)</f><v>54.2</v>", '<calcPr calcMode="manual"/>', "54.2", /only on request/],
])("the cell <c%s is read", async (cell, calculation, value, said) => {
  expect(await outcome(scripted(cell, calculation))).toEqual({
    rows: [`OP71 P1=55.4 P2=${value}`],
    said: expect.stringMatching(said),
  });
});

const TABLE = [
  ["System", "P1", "P2"],
  ["OP71", 55.4, 54.2],
];

function bookOf(sheets, { hidden = [], columns = [] } = {}) {
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) {
    const hiddenColumns = rows[0].map((_, index) => ({ hidden: columns.includes(index) }));
    utils.book_append_sheet(book, { ...utils.aoa_to_sheet(rows), "!cols": hiddenColumns }, name);
  }
  book.Workbook = { Sheets: Object.keys(sheets).map((name) => ({ name, Hidden: Number(hidden.includes(name)) })) };
  return write(book, { type: "buffer", bookType: "xlsx" });
}

test("a hidden sheet is read only by name", async () => {
  const old = [TABLE[0], ["OP71", 1, 2]];
  expect(await outcome(bookOf({ New: TABLE, Old: old }, { hidden: ["Old"] }))).toEqual({
    rows: [OP71],
    said: expect.stringContaining('hidden sheet are left out: "Old"'),
  });
  const alone = bookOf({ Cover: [["Results"]], Old: old }, { hidden: ["Old"] });
  expect(await outcome(alone)).toEqual({
    errors: ["hidden-sheet t.csv:1:1"],
    said: expect.stringContaining("--sheet Old"),
  });
  expect((await outcome(alone, { sheet: ["Old"] })).rows).toEqual(["OP71 P1=1 P2=2"]);
});

test("a hidden Kind still counts, and hidden codes alone are no results", async () => {
  const rows = [
    [...TABLE[0], "Kind"],
    [...TABLE[1], "TOTDLY"],
  ];
  expect(await outcome(bookOf({ S: rows }, { columns: [3] }))).toEqual({
    rows: ["OP71 TOTDLY P1=55.4 P2=54.2"],
    said: expect.stringContaining('"Kind" is hidden, and is read'),
  });
  expect((await outcome(bookOf({ S: rows }, { columns: [1, 2] }))).errors).toEqual(["hidden-column t.csv:1:1"]);
});

test("words beside the header, or in the sheet's name, are not passed over", async () => {
  expect((await outcome(bookOf({ S: [[null, null, null, null, "TOTDLY"], ...TABLE] }))).rows).toEqual([
    "OP71 TOTDLY P1=55.4 P2=54.2",
  ]);
  expect((await outcome(bookOf({ "INTDLY and TOTDLY": TABLE }))).errors).toEqual(["ambiguous-kind t.csv:1:1"]);
});

test("a date whose format hides its day is named", async () => {
  const rows = [
    ["System", "Date", "P1"],
    ["OP71", { t: "n", v: 44287, z: "mmm-yy" }, 55.4],
  ];
  expect(await outcome(bookOf({ S: rows }))).toEqual({
    rows: ["OP71 2021-04-01 P1=55.4"],
    said: expect.stringContaining('shows "Apr-21" but holds'),
  });
});

test("headings merged over three levels are one header", async () => {
  const rows = [["System", "SYSDLY"], [null, "GPS"], [null, "P1", "P2"], TABLE[1]];
  const sheet = { ...utils.aoa_to_sheet(rows), "!merges": ["A1:A3", "B1:C1", "B2:C2"].map(utils.decode_range) };
  const book = write(utils.book_new(sheet), { type: "buffer", bookType: "xlsx" });
  expect((await outcome(book)).rows).toEqual(["OP71 SYSDLY P1=55.4 P2=54.2"]);
});

test("a web page's table is read as it shows", async () => {
  const page = `<html><body><table><tr><th rowspan=2>System<th colspan=2>SYSDLY<tr><th>P<sub>1</sub><th>P2
<tr><td>OP71<sup>a</sup><td>55.4<td><s>54.0</s> 54.2</table><p><sup>a</sup> Offsets</p></body></html>`;
  expect((await outcome(page)).rows).toEqual(["OP71 SYSDLY offset P1=55.4 P2=54.2"]);
});
