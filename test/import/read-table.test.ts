import { readFileSync } from "node:fs";
import { utils, write } from "@e965/xlsx";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { Failure } from "../../scripts/diagnostics/diagnostic.ts";
import { runHere, succeedHere } from "../support/in-process.ts";

import { brief, contentsOf, folderWith, read, run, SAMPLE_TABLE, succeed, textOf, v31 } from "../support/project.ts";
import { readTable, rowsOf } from "../support/tables.ts";

const refusal = (table, options) =>
  readTable(table, options).then(
    () => [],
    (cause) =>
      cause instanceof Failure
        ? cause.diagnostics.filter(({ severity }) => severity === "error")
        : Promise.reject(cause),
  );

const CLEAN = "System,Date,P1,E5a,CABDLY,Note\nIM05,2021-04-21,55.0,-1.5,125.0,été\nPT09,2021-04-22,1.0,,1545.8,\n";
const FRENCH = CLEAN.replace(/,/g, ";").replace(/\./g, ",");
const ROWS = ["IM05 2021-04-21 P1=55.0 E5a=-1.5 CABDLY=125.0 été", "PT09 2021-04-22 P1=1.0 CABDLY=1545.8"];

function workbook(sheets, date1904 = false) {
  const book = { ...utils.book_new(), Workbook: { WBProps: { date1904 } } };
  for (const [name, rows] of Object.entries(sheets)) utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name);
  return write(book, { type: "buffer", bookType: "xlsx" });
}
const number = (v, z) => ({ t: "n", v, z });

test.each([
  ["plain UTF-8", CLEAN],
  ["a BOM and CRLF", `\ufeff${CLEAN.replace(/\n/g, "\r\n")}`],
  ["old Mac line ends", CLEAN.replace(/\n/g, "\r")],
  ["UTF-16 with tabs", Buffer.from(`\ufeff${CLEAN.replace(/,/g, "\t")}`, "utf16le")],
  ["Windows-1252", Buffer.from(FRENCH, "latin1")],
  ["a sep= line", `sep=;\n${FRENCH}`],
  ["quoted decimal commas", CLEAN.replace(/(-?\d+)\.(\d)/g, '"$1,$2"')],
  [
    "titles, empty rows and laboratory headings",
    `Results, "final"; leg 2\n\n${FRENCH.replace("IM05", ";;;;;\nNIM;;;;;\nIM05").replace("PT09", "\nPTB\nPT09")}`,
  ],
  ["other headings", CLEAN.replace(/^.*/, "RECEIVER,date,INTDLY P1,E5 (ns),Cab Dly [ns],notes")],
  ["a header on two levels", CLEAN.replace(/^.*/, "System,Date,INTDLY,,CABDLY,Note\n,,P1,E5a,,")],
  [
    "another order",
    "Note,CABDLY,E5a,P1,Date,System\nété,125.0,-1.5,55.0,2021-04-21,IM05\n,1545.8,N/A,1.0,2021-04-22,PT09",
  ],
  [
    "stray spaces and signs",
    FRENCH.replace(/;/g, " ;\u00a0").replace("-1,5", "−1,5").replace(/\b1,0/, "+1,0").replace("1545", "1\u202f545"),
  ],
  ["both names, in lower case", CLEAN.replace("IM05", "im05 (bjnm)").replace("PT09", "pt09")],
  ["slashed dates", CLEAN.replace(/2021-04-/g, "2021/04/")],
  ["day first", CLEAN.replace(/2021-04-(\d\d)/g, "$1/04/2021")],
  ["month first", CLEAN.replace(/2021-04-(\d\d)/g, "4/$1/2021 0:00")],
  ["month names", CLEAN.replace("2021-04-21", "21 avr. 2021").replace("2021-04-22", "22-Apr-2021")],
  ["short years after a month name", CLEAN.replace(/2021-04-(\d\d)/g, "$1-Apr-21")],
  ["an MJD and a spreadsheet's day", CLEAN.replace("2021-04-21", "59325").replace("2021-04-22", "44308")],
  [
    "a Markdown table",
    `| ${CLEAN.trim().replace("\n", "\n---,---,---,---,---,---\n").replace(/,/g, " | ").replace(/\n/g, " |\n| ")} |`,
  ],
  [
    "columns set with spaces",
    "System  Date  INTDLY P1  E5a  CABDLY  Note\nIM05  2021-04-21  55.0  -1.5  125.0  été\nPT09  2021-04-22  1.0  N/A  1545.8  -",
  ],
])("%s", async (_, table) => expect(await rowsOf(table)).toEqual(ROWS));

test.each([
  [false, 44307],
  [true, 44307 - 1462],
])("a workbook is read as it shows, without noise (1904 dates: %s)", async (date1904, day) => {
  const rows = [
    ["Title"],
    ["System", "Date", "P1", "P2", "C1", "REFDLY", "CABDLY"],
    [
      "IM05",
      number(day, "dd/mm/yyyy"),
      number(55, "0.0"),
      number(222.55 - 222.4),
      number(-55.04, "0.0"),
      number(1545.8, "#,##0.00"),
      "1,5",
    ],
    ["PT09", number(2021, "0.0"), 7],
  ];
  expect(await rowsOf(workbook({ Notes: [["x"]], Data: rows }, date1904))).toEqual([
    "IM05 2021-04-21 P1=55.0 P2=0.15 C1=-55.04 REFDLY=1545.80 CABDLY=1.5",
    "PT09 2021.0 P1=7",
  ]);
});

test("a cell merged downwards holds for each row", async () => {
  const merged = {
    ...utils.aoa_to_sheet([
      ["System", "Kind", "P1"],
      ["PT09", "TOTDLY", 1],
      ["PT10", null, 2],
    ]),
    "!merges": [utils.decode_range("B2:B3")],
  };
  const { results } = await readTable(write(utils.book_new(merged), { type: "buffer", bookType: "xlsx" }));
  expect(results.map(({ kind }) => kind)).toEqual(["TOTDLY", "TOTDLY"]);
});

test("kind, relative and entered are read, and what is not is named", async () => {
  const { results, notices } = await readTable(
    "System;P1;P2;E5;Kind;Relative;Entered;Antenna\nPT07;0,1;0,2;;totdly;oui;P1 P2;x\nPT09;1;;;;no;no;y\nMean;1;1",
  );
  expect(results).toMatchObject([
    { kind: "TOTDLY", relative: true, entered: ["P1", "P2"] },
    { relative: false, entered: undefined },
  ]);
  expect(notices.map(({ message }) => message)).toEqual([
    'Read "E5" as E5a.',
    'This text is not read:\n    Line 4: Mean 1; 1\n    Column Antenna: "x" (PT07), "y" (PT09)',
  ]);
});

const sheet = [
  ["System", "P1"],
  ["PT09", 1],
];

test.each([
  [
    "System;Date;P1\nPT09;03/04/2021;1",
    "ambiguous-date t.csv:2:2",
    "--date-order",
    { dateOrder: "mdy" },
    "PT09 2021-03-04 P1=1",
  ],
  [
    "System;Date;P1\nPT09;21/04/20;1",
    "ambiguous-date t.csv:2:2",
    "--date-order",
    { dateOrder: "dmy" },
    "PT09 2020-04-21 P1=1",
  ],
  ["System;P1\nPT09;1,545", "ambiguous-number t.csv:2:2", "--decimal", { decimal: "comma" }, "PT09 P1=1.545"],
  ["System;P1\nPT09;1,545", "ambiguous-number t.csv:2:2", "Cell B2", { decimal: "point" }, "PT09 P1=1545"],
  [
    "System;P1;REFDLY\nPT09;1,5;1.545",
    "ambiguous-number t.csv:2:3",
    "--decimal",
    { decimal: "comma" },
    "PT09 P1=1.5 REFDLY=1545",
  ],
  [
    workbook({ One: sheet, Two: [sheet[0], ["PT10", 2]] }),
    "ambiguous-sheet t.csv:1:1",
    "--sheet",
    { sheet: ["two"] },
    "PT10 P1=2",
  ],
])("ambiguity %# names its cell and the option that settles it", async (table, expected, words, options, row) => {
  const diagnostics = await refusal(table);
  expect(diagnostics.map(brief)).toEqual([expected]);
  expect(`${diagnostics[0].message} ${diagnostics[0].hint}`).toContain(words);
  expect(await rowsOf(table, options)).toEqual([row]);
});

test.each([
  ["System,P1,P2\nPT09,55,2,54,1", "decimal-comma t.csv:2:2"],
  ["System;P1\nPT09;1;2", "table-syntax t.csv:2:3"],
  ["System P1 P2\nPT09 1.0", "table-syntax t.csv:2:1"],
  ['System;P1\n"PT09;1', "table-syntax t.csv:2:1"],
  ["System;P1\nPT09;abc", "not-a-number t.csv:2:2"],
  ["System;P1\n;1", "empty-value t.csv:2:2"],
  ["System;P1;p1\nPT09;1;1", "duplicate-key t.csv:1:3"],
  ["System;P1\nPT02;1\nPTBB;2", "duplicate-receiver t.csv:3:1"],
  ["System;P1\nNEW1;1", "unknown-receiver t.csv:2:1"],
  ["System;P1\nIM05 (PTBB);1", "unknown-receiver t.csv:2:1"],
  ["Lab;System;P1\nBIPM;BPOR;1", "unknown-receiver t.csv:2:2"],
  ["Lab;System;P1\nNOWHERE;NEW1;1", "unknown-laboratory t.csv:2:1"],
  ["System;Date;P1\nPT09;31/02/2021;1", "bad-date t.csv:2:2"],
  ["System;Date;P1\nPT09;12345;1", "bad-date t.csv:2:2"],
  [";;Uncertainty\nSystem;P1;P2\nPT09;1;2", "ambiguous-column t.csv:1:3"],
  ["System,P1,P2,C1,Note\nOP71,55,4,54,2", "decimal-comma t.csv:2:2"],
  ["System  P1  P2\nPT09  1.0  2.0\nOP71 55.4 54.2 53.0", "table-syntax t.csv:3:1"],
  ["Lab;System;P1\nOP;OP17;1", "unknown-receiver t.csv:2:2"],
  ["Lab;System;P1\nPTB;PT9;1", "unknown-receiver t.csv:2:2"],
  [`System;P1\n${"a(".repeat(50_000)};1`, "limit t.csv:2:1"],
  ["a;b\n1;2", "no-header t.csv:1:1"],
  [workbook({ S: [sheet[0], ["PT09", { t: "e", v: 0x17 }]] }), "table-syntax t.csv:2:2"],
  [zipSync({ "xl/big.xml": new Uint8Array(30_000_000) }), "limit t.csv:1:1"],
])("fault %# is refused in its place", async (table, expected) => {
  expect((await refusal(table)).map(brief)).toEqual([expected]);
});

describe("add-leg", () => {
  const [ADD, FILE] = [["add-leg", "1001-2020", "EURAMET"], "content/trips/1001-2020/euramet.yaml"];

  test("writes the leg with its defaults, and registers new receivers in place", async () => {
    const folder = folderWith(v31);
    const before = contentsOf(folder);
    expect((await succeedHere(folder, [...ADD, SAMPLE_TABLE, "--dry-run"])).stdout).toContain("Nothing was written");
    expect(contentsOf(folder)).toEqual(before);

    const { stdout } = await succeed(folder, [...ADD, "-"], {}, readFileSync(SAMPLE_TABLE));
    expect(stdout).toMatch(
      /OP71 +55\.2 +\+0\.2.*correction subtracted is the mean of EURAMET, which is \+0\.3 ns in P1.*Next:/s,
    );
    expect(read(folder, FILE)).toContain(
      "phase: 2\nreference: BP21\nagainst: { P1: 28.4, P2: 27.3, C1: 30.6, E1: 30.7, E5a: 30.9 }\nadjust: { estimator: mean }\n",
    );
    expect(read(folder, "content/network.yaml")).toBe(textOf(v31, "network.yaml").replace("PT10]", "PT10, DEMO]"));

    expect(await runHere(folder, [...ADD, SAMPLE_TABLE])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("--force"),
    });
    await succeedHere(folder, [
      ...ADD,
      SAMPLE_TABLE,
      "--force",
      "--adjust",
      "median",
      "--adjust-legs",
      "APMP,EURAMET",
      "--report",
      "a: b.pdf",
    ]);
    expect(read(folder, FILE)).toContain(
      "phase: 2\nreference: BP21\nagainst: { P1: 28.4, P2: 27.3, C1: 30.6, E1: 30.7, E5a: 30.9 }\nadjust: { estimator: median, legs: [APMP, EURAMET] }\n",
    );
    expect(read(folder, FILE)).toContain('\nreports: ["a: b.pdf"]\n');
    const chosen = read(folder, FILE);
    await succeedHere(folder, [...ADD, SAMPLE_TABLE, "--force"]);
    expect(read(folder, FILE)).toBe(chosen);
    expect((await runHere(folder, ["add-leg", "1001-2018", "Galileo", SAMPLE_TABLE, "--force"])).stderr).toContain(
      "holds another leg or a transfer",
    );
  });

  test("the reference's own row becomes `against`, and is checked", async () => {
    const folder = folderWith(v31);
    const { stderr } = await succeed(
      folder,
      [...ADD, "-", "--adjust", "none"],
      {},
      "System\tP1\tCABDLY\nBP21\t28.9\t140.8\nOP71\t55.3\t1.0\n",
    );
    expect(stderr).toContain("[stale-against]");
    expect(read(folder, FILE)).toContain("  BP21: { CABDLY: 140.8 }");
  });

  test("a comparison that only the user can settle leaves the file to edit; other errors write nothing", async () => {
    const folder = folderWith(v31);
    const before = contentsOf(folder);
    expect((await runHere(folder, [...ADD, SAMPLE_TABLE, "--phase", "1"])).code).toBe(1);
    expect((await runHere(folder, ["add-leg", "../2020", "X", SAMPLE_TABLE])).code).toBe(1);
    expect(contentsOf(folder)).toEqual(before);
    expect(await run(folder, [...ADD, "-"], {}, "System\tP1\nPT07\t-36.9\n")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("[unlike-results]"),
    });
    expect(read(folder, FILE)).toContain("PT07: { P1: -36.9 }");
  });
});
