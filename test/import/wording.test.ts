// All values are invented.
import { describe, expect, test } from "vitest";
import { outcome, readTable, rowsOf } from "../support/tables.ts";

const TABLE = "Lab\tSystem\tP1\tP2\nOP\tOP71\t255.4\t254.2\nPTB\tPT09\t257.1\t256.0\n";
const ROWS = (first, second = first) =>
  [`OP71 ${first} P1=255.4 P2=254.2`, `PT09 ${second} P1=257.1 P2=256.0`].map((row) => row.replace("  ", " "));
const withColumn = (heading, first, second = "") =>
  TABLE.replace("P2\n", `P2\t${heading}\n`).replace("254.2", `254.2\t${first}`).replace("256.0", `256.0\t${second}`);
const headed = (headings) => TABLE.replace("P1\tP2", headings);

const separators = {
  tabs: (table) => table,
  commas: (table) =>
    table
      .replace(/^[^\t\n]*$|[^\t\n]+/gm, (cell) =>
        table.includes(`\t${cell}`) && cell.includes(",") ? `"${cell}"` : cell,
      )
      .replaceAll("\t", ","),
  semicolons: (table) => table.replaceAll("\t", ";"),
  bars: (table) => table.replace(/^.*\t.*$/gm, (line) => `| ${line.replaceAll("\t", " | ")} |`),
};

describe.each(
  Object.entries({
    ...separators,
    "wide spaces": (table) => table.replaceAll("\t", "   "),
    "single spaces": (table) => table.replaceAll("\t", " "),
  }),
)("a title or a line below, with %s", (_, saved) => {
  test.each([
    ["Total delays (TOTDLY), in ns", "TOTDLY"],
    ["TOTDLY", "TOTDLY"],
    ["Total delays¹", "TOTDLY"],
    ["SYSDLY² (ns)", "SYSDLY"],
    ["Total receiver delays", "TOTDLY"],
    ["Delays (total), ns", "TOTDLY"],
    ["System delays P1 P2", "SYSDLY"],
    ["All values are system delays.", "SYSDLY"],
    ["Note: results are TOT_DLY, not INTDLY", "TOTDLY"],
    ["Retards totaux en ns", "TOTDLY"],
    ["Changes from the values entered", "offset"],
    ["These are changes with respect to values entered in each receiver", "offset"],
    ["SYSDLY offsets (ns)", "SYSDLY offset"],
    ["O ﬀsets from the values entered in the receiver.", "offset"],
    ["P1 and P2 are total delays (TOTDLY = INTDLY + CABDLY − REFDLY)", "TOTDLY"],
    ["Values for PT09 are total delays.", "", "TOTDLY"],
    ["TOTDLY: OP71", "TOTDLY", ""],
    ["PTB values are SYSDLY.", "", "SYSDLY"],
    ["OP71 is TOTDLY. PT09 is SYSDLY.", "TOTDLY", "SYSDLY"],
  ])("%s is applied, with a notice", async (words, first, second) => {
    for (const table of [`${words}\n${TABLE}`, `${TABLE}\n${words}\n`])
      expect(await outcome(saved(table))).toEqual({
        rows: ROWS(first, second),
        said: expect.stringContaining("words-read"),
      });
  });

  test.each([
    "Some values are total delays",
    "Values in red are TOTDLY",
    "TOTDLY for new receivers",
    "INTDLY or TOTDLY",
    "Total delays, except for the reference",
    "Total delays. Except OP71.",
    "P1 is TOTDLY",
    "Galileo values are SYSDLY",
    "Values of 2018 are total delays",
    "These are not INTDLY.",
    "TOTDLY: total delay",
    "Total delays for RO_9",
    "(1) Total delays (TOTDLY).",
    "TOTDLY1",

    "Changes (ns)",
    "Delta INTDLY",

    "The last row is a change from the values entered",
  ])("%s is refused, and a column or --kind settles it", async (words) => {
    const column = /change|differ|delta|correct|minus/i.test(words)
      ? ["Relative", "no", "yes"]
      : ["Kind", "INTDLY", "TOTDLY"];
    for (const around of [(table) => `${words}\n${table}`, (table) => `${table}\n${words}\n`]) {
      const { errors, said } = await outcome(saved(around(TABLE)));
      expect(errors).toEqual([expect.stringMatching(/^ambiguous-kind/)]);
      expect(said).toContain(`Add a ${column[0]} column`);
      expect(await rowsOf(saved(around(TABLE)), { kind: ["INTDLY", "PT09=SYSDLY"] })).toEqual(ROWS("", "SYSDLY"));
      expect(await rowsOf(saved(around(withColumn(...column))))).toEqual(
        ROWS("", column[0] === "Kind" ? "TOTDLY" : "offset"),
      );
    }
  });

  test.each([
    "INTDLY values of the EURAMET leg",
    "Relative calibration of the receivers, 2021",
    "Delays relative to BP21",
    "INTDLY, not total delays",
    "Measured after the antenna change of 3 March, see report 12",
  ])("%s changes nothing", async (words) => {
    expect(await rowsOf(saved(`${words}\n${TABLE}\n${words}`))).toEqual(ROWS(""));
  });

  test.each([
    ["OP71 (1)", "(1) Total delays (TOTDLY), not INTDLY.", "TOTDLY"],
    ["OP71(a)", "a) System delay values", "SYSDLY"],
    ["OP71*", "* Changes with respect to the values entered in the receiver", "offset"],
    ["OP71 (1,3)", "(1) Results are TOTDLY.\n(3) Figures are changes with respect to values entered.", "TOTDLY offset"],
    ["OP71¹", "¹ Results for OP71 are total delays.", "TOTDLY"],
    ["OP71 [2]", "2. SYSDLY", "SYSDLY"],
    ["OP71†*", "† TOTDLY. * Offsets.", "TOTDLY offset"],
    ["OP71 (TOTDLY)", "", "TOTDLY"],
  ])("%s leads to its footnote", async (name, footnotes, nature) => {
    const cell = saved === separators.commas && name.includes(",") ? `"${name}"` : name;
    expect(await rowsOf(`${saved(TABLE).replace("OP71", cell)}\n${footnotes}\n`)).toEqual(ROWS(nature, ""));
  });
});

test.each([
  ["Total delays of the EURAMET leg, April 2021", "TOTDLY"],
  ["Table 2. Final TOTDLY results of 1001-2020 (ns)", "TOTDLY"],
  ["Invented values. GPS system delays", "SYSDLY"],
  ["EURAMET leg 2021 - total delays", "TOTDLY"],
  ["The values below are SYSDLY.", "SYSDLY"],
])("the title %s is applied", async (title, kind) => expect(await rowsOf(`${title}\n\n${TABLE}`)).toEqual(ROWS(kind)));

describe.each(Object.entries(separators))("headings and cells, with %s", (_, saved) => {
  test.each([
    [headed("TOTDLY P1\tTOTDLY P2"), ROWS("TOTDLY")],
    [headed("P1 SYSDLY (ns)\tP2 SYSDLY (ns)"), ROWS("SYSDLY")],
    [headed("TOTDLY(P1)\tTOTDLY_P2"), ROWS("TOTDLY")],
    [headed("GPS total delay P1\tGPS total delay P2"), ROWS("TOTDLY")],
    [headed("P1 offset\tP2 offset"), ROWS("offset")],
    [headed("TOTDLY\t\n\t\tP1\tP2"), ROWS("TOTDLY")],
    [headed("P1\tP2\n\t\tSYSDLY\tSYSDLY"), ROWS("SYSDLY")],
    [`\t\tChanges from the values entered\t\n${TABLE}`, ROWS("offset")],
    [`${headed("P1*\tP2*")}* Total delays`, ROWS("TOTDLY")],
    [withColumn("TOTDLY P1", "400.0", "401.0"), ROWS("")],
    [withColumn("TOTDLY P3", "400.0", "offset −1.2"), ROWS("")],
    [withColumn("Note", "Total delays (TOTDLY)"), ROWS("TOTDLY", "")],
    [withColumn("Remarks", "", "changes from the values entered"), ROWS("", "offset")],
    [withColumn("Note", "TOTDLY", "idem"), ROWS("TOTDLY")],
    [`${TABLE}Table 2. Final total delays of the EURAMET leg.`, ROWS("TOTDLY")],
    [withColumn("Type", "SYSDLY", "INTDLY"), ROWS("SYSDLY", "")],
    [withColumn("TOTDLY?", "no", "yes"), ROWS("", "TOTDLY")],
    [withColumn("Kind", "offset", "SYSDLY offset"), ROWS("offset", "SYSDLY offset")],
    [
      `${withColumn("Notes", "REF", "1, 2")}\n1 Total delays (TOTDLY), not INTDLY.\n2 Offsets from the values entered in the receiver.`,
      ROWS("", "TOTDLY offset"),
    ],
    [`${TABLE.replace("255.4", "255.4*").replace("254.2", "254.2 (a)")}* TOTDLY\n(a) TOTDLY`, ROWS("TOTDLY", "")],
  ])("table %# is read", async (table, rows) => expect(await rowsOf(saved(table))).toEqual(rows));

  test.each([
    [headed("TOTDLY P1\tP2"), "ambiguous-column t.csv:2"],
    [headed("TOTDLY P1\tINTDLY P2"), "ambiguous-column t.csv:2"],
    [`Total delays\n${headed("INTDLY P1\tINTDLY P2")}`, "ambiguous-kind t.csv:1"],
    [`INTDLY results\n${TABLE}\nTotal delays`, "ambiguous-kind t.csv:6"],
    [`Total delays\n${withColumn("Kind", "SYSDLY")}`, "ambiguous-kind t.csv:1"],
    [`Total delays\n${withColumn("Note", "not TOTDLY")}`, "ambiguous-kind t.csv:1"],
    [TABLE.replace("PTB", "Total delays:\nPTB"), "ambiguous-kind t.csv:3"],
    [TABLE.replace("OP\t", "TOTDLY\nOP\t").replace("PTB", "The others\nPTB"), "ambiguous-kind t.csv:2"],
    [`TOTDLY\n${TABLE.replace("PTB", "\nLab\tSystem\tP2\tP1\nPTB")}`, "ambiguous-kind t.csv:1"],

    [withColumn("Note", "TOTDLY in 2018"), "ambiguous-kind t.csv:2"],
    [withColumn("Note", "derived from the total delay"), "ambiguous-kind t.csv:2"],
    [withColumn("Note", "TOTDLY for PT09"), "ambiguous-kind t.csv:2"],
    [withColumn("Previous kind", "TOTDLY"), "ambiguous-kind t.csv:2"],
    [`${TABLE.replace("OP71", "OP71 (1)")}(1) New antenna.\nTotal delays.`, "ambiguous-kind t.csv:5"],
    [TABLE.replace("OP71", "OP71 (1)"), "unknown-footnote t.csv:2"],
    [TABLE.replace("255.4", "255.4²"), "unknown-footnote t.csv:2"],
    [TABLE.replace("255.4", "255.4 (1)"), "unknown-footnote t.csv:2"],
    [withColumn("Notes", "1"), "unknown-footnote t.csv:2"],
    [`${TABLE.replace("OP71", "OP71 (1)")}(1) TOTDLY\n(1) SYSDLY`, "unknown-footnote t.csv:2"],
    [`All values in ps\n${TABLE}`, "ambiguous-number t.csv:1"],
    [headed("P1\tP2\n\t\tprevious\tchange"), "no-header t.csv:1"],
  ])("table %# is refused", async (table, error) => {
    expect((await outcome(saved(table))).errors?.[0]).toContain(error);
  });
});

test("what a footnote or a note says besides becomes the note", async () => {
  const table = `${withColumn("Note", "Moved in May", "TOTDLY, new antenna").replace("OP71", "OP71 (1)").replace("254.2", "254.2*")}
(1) Total delays. The cable is new.
* From two days of data.`;
  expect((await readTable(table)).results).toMatchObject([
    { kind: "TOTDLY", note: "The cable is new. P2: From two days of data. Moved in May" },
    { kind: "TOTDLY", note: "TOTDLY, new antenna" },
  ]);
});

test("a header in cells is not split again at its spaces", async () => {
  expect((await outcome("System\tOld P1\tOld P2\nOP71\t255.4\t254.2")).errors).toEqual(["no-header t.csv:1:1"]);
});

test.each([
  "55.4(3)",
  "55.4(12)",
  "55.4 ± 0.3",
  "55.4±0.3 ns",
  "55.4 +/- 0.3",
  "55.4+-0.3",
  "(55.4 ± 0.3) ns",
  "55.4 (0.3)",
  "55,4 ± 0,3",
  "55.4(3) ns",
])("%s is read without its uncertainty, with a notice", async (value) => {
  for (const gap of ["\t", ";", "  "])
    expect(await outcome(["System", "P1\nOP71", value].join(gap))).toEqual({
      rows: ["OP71 P1=55.4"],
      said: expect.stringMatching(/^uncertainty t.csv:2:2 Cell B2/),
    });
});

test("digits in parentheses are a mark or an uncertainty as the table shows, and else refused", async () => {
  expect(await rowsOf("System P1 P2\nOP71 55.4(3) 54.2 ± 0.3")).toEqual(["OP71 P1=55.4 P2=54.2"]);
  expect(await rowsOf("System;P1;P2\nOP71;55.4(1);54.2\n(1) TOTDLY")).toEqual(["OP71 TOTDLY P1=55.4 P2=54.2"]);
  for (const row of ["OP71;55.4(1);54.2(3)", "OP71 (1);55.4(1);54.2"])
    expect((await outcome(`System;P1;P2\n${row}\n(1) TOTDLY`)).errors).toEqual(["ambiguous-number t.csv:2:2"]);
});

test.each([
  ["Lab System P1 P2 C1 REFDLY\nPTB PT10 - 26.3 -32.8 -24.4", "ambiguous-number t.csv:2:3"],
  ["System P1 P2 C1\nPT10 26.3 − 32.8", "ambiguous-number t.csv:2:3"],
  ["System P1 REFDLY CABDLY\nPT10 26.3 1 545.8", "ambiguous-number t.csv:2:3"],
  ["System P1 P2 C1\nPT10 1 255.4 254.2", "ambiguous-number t.csv:2:2"],
  ["System    P1    P2\nPT09        54.2", "table-syntax t.csv:2:1"],
  ["Lab System Date P1 P2 C1\nPT09 2021.3 55.4 54.2", "table-syntax t.csv:2:1"],
])("spaces that allow two readings are refused: %j", async (table, error) => {
  expect(await outcome(table)).toEqual({ errors: [error], said: expect.stringContaining("ambiguous") });
});

test.each([
  ["Date  System  P1\n21 April 2021  OP71  55.4", "OP71 2021-04-21 P1=55.4"],
  ["System  Note  P1\nOP71  moved to the roof  55.4", "OP71 P1=55.4 moved to the roof"],
  ["lab system p1\nptb demo 55.4", "DEMO P1=55.4"],
  ["No System P1\n1 OP71 55.4", "OP71 P1=55.4"],
])("a row is not taken for a sentence: %j", async (table, row) => expect(await rowsOf(table)).toEqual([row]));

test("columns that line up show which cell is empty", async () => {
  const table = "System     P1     P2  CABDLY\nPT09     55.4           12.0\nOP71            54.2\n";
  expect(await rowsOf(table)).toEqual(["PT09 P1=55.4 CABDLY=12.0", "OP71 P2=54.2"]);
});

test("a Markdown table is read as it shows", async () => {
  const table =
    "| **System** | P1 | P2 |\n|--|--|--|\n| **RO\\_9**<sup>1</sup> | ~~55.1~~ 55.4 | *54.2* |\n| ~~PT09~~ | 1.0 | 2.0 |\n\n1. TOTDLY";
  expect(await outcome(table)).toEqual({
    rows: ["RO_9 TOTDLY P1=55.4 P2=54.2"],
    said: expect.stringContaining('"PT09" is struck out'),
  });
});

test.each([
  ["metres", withColumn("CABDLY (m)", "30", "31"), "ambiguous-number"],
  ["seconds", headed("P1 (s)\tP2 (s)"), "ambiguous-number"],
  ["a column of units", withColumn("Unit", "ps", "ns"), "ambiguous-number"],
  ["GLONASS in a heading", headed("GPS P1\tGLO P2"), "ambiguous-column"],
  ["GLONASS over the headings", `\t\tGLONASS\t\n${TABLE}`, "ambiguous-column"],
  ["GLONASS in a title", `GLONASS delays\n${TABLE}`, "ambiguous-column"],

  ["a short note", withColumn("Note", "delta"), "ambiguous-kind"],

  ["a laboratory's mark", `${TABLE.replace("PTB", "PTB (1)")}(1) Total delays.\n`, "ambiguous-kind"],
  ["words beside a new receiver's figures", `${TABLE}PTB\tDEMO\t255.4 TOTDLY\t254.2 TOTDLY\n`, "not-a-number"],
])("%s does not pass for plain INTDLY in ns", async (_, table, rule) => {
  expect((await outcome(table)).errors[0]).toMatch(new RegExp(`^${rule}`));
});
