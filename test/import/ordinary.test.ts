// Tables as laboratories and their programs write them, through the command itself. All values are invented.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { utils, write } from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { compile } from "../../scripts/pipeline/compile.ts";
import { listInputs } from "../../scripts/versions/inputs.ts";
import { runHere } from "../support/in-process.ts";
import { brief, diagnosticsOf, edited, folderWith, read, replaceIn, textOf, v31, wordsOf } from "../support/project.ts";
import { outcome, rowsOf } from "../support/tables.ts";

const LEG = "content/trips/1001-2020/leg.yaml";
const OP71 = { P1: 55.6, P2: 54.1 };
const PT10 = { P1: -26.9, P2: -33.5 };
const BOTH = { OP71, PT10 };

function workbook(sheets) {
  const book = utils.book_new();
  for (const [name, text] of Object.entries(sheets))
    utils.book_append_sheet(book, utils.aoa_to_sheet(text.split("\n").map((line) => line.split(";"))), name);
  return write(book, { type: "buffer", bookType: "xlsx" });
}

const folder = folderWith(v31);

/** Runs a command, and returns the receivers of the leg that it would write and the commands that it offers. */
async function follow(words, where = folder) {
  const { code, stdout, stderr } = await runHere(where, words);
  const [, file = ""] = /^Would write .*\n\n((?:.+\n)+)/.exec(stdout) ?? [];
  const commands = [...(stderr + stdout).matchAll(/^ +(?:npx )?g1memo (add-.*)/gm)].map(([, line]) => wordsOf(line));
  return { code, said: stderr, receivers: parse(file)?.receivers, commands };
}

function add(table, ...flags) {
  writeFileSync(join(folder, "t.txt"), table);
  return follow(["add-leg", "1001-2020", "LEG", "t.txt", "--dry-run", ...flags]);
}

test.each([
  ["printf", "System    P1    P2\nOP71    55.6  54.1\nPT02   305.1 320.4", { OP71, PT02: { P1: 305.1, P2: 320.4 } }],
  ["Fortran", " RECEIVER        P1          P2\n OP71  5.5600E+01  5.4100E+01\n PT10 -2.6900E+01 -3.3500E+01", BOTH],
  ["numpy", "# receiver P1 P2\nOP71 55.60 54.10\nPT10 -26.90 -33.50", BOTH],
  ["Octave", "% Empfänger P1 P2\nOP71 55.6 54.1\nPT10 -26.9 -33.5", BOTH],
  ["R, with row numbers", '"Receiver"\t"P1"\t"P2"\n"1"\t"OP71"\t55.6\t54.1\n"2"\t"PT10"\t-26.9\t-33.5', BOTH],
  ["R's print", "  Receiver    P1    P2\n1     OP71  55.6  54.1\n2     PT10 -26.9 -33.5", BOTH],
  ["pandas' print", "Receiver    P1    P2    E1\n    OP71  55.6  54.1   NaN\n    PT10 -26.9 -33.5   NaN", BOTH],
  ["R, with quotes", '"Receiver" "P1" "P2"\n"1" "OP71" 55.6 54.1\n"2" "PT10" -26.9 -33.5', BOTH],
  [
    "MATLAB",
    "  Receiver   P1_ns   P2_ns\n  ________   _____   _____\n  {'OP71'}    55.6    54.1\n  {'PT10'}   -26.9   -33.5",
    BOTH,
  ],
  [
    "pandas, with two indexes",
    "                P1    P2\nlab receiver\nOP  OP71      55.6  54.1\nPTB PT09      56.3  55.2\n    PT10     -26.9 -33.5",
    { ...BOTH, PT09: { P1: 56.3, P2: 55.2 } },
  ],
  ["Fortran, with nines for no value", "RCVR P1 P2 E1\nOP71 55.60 54.10 9999.90\nPT10 -26.90 -33.50 -9999.99", BOTH],
  ["a PDF, with dashes for no value", "System C1 P1 P2\nOP71 – 55.6 54.1\nPT10 – −26.9 −33.5", BOTH],
  ["the same, with hyphens", "System C1 E1 P1 P2 E5a\nOP71 - - 55.6 54.1 -\nPT10 - - -26.9 -33.5 -", BOTH],
  [
    "LaTeX",
    String.raw`\begin{tabular}{l|rr}\toprule
& \multicolumn{2}{c}{GPS} \\ \cmidrule(lr){2-3}
\textbf{Receiver} & P1 & P2 \\ \hline
OP71 & $55.6 \pm 0.9$ & 54.1 \\ % checked
RO\_8 & $-22.2$ & -- \\[2pt]
\end{tabular}`,
    { OP71, RO_8: { P1: -22.2 } },
  ],
  ["a mail, lined up with tabs", "Receiver\tP1\tP2\nOP71\t\t55.6\t54.1\nPT10\t\t-26.9\t-33.5", BOTH],
  [
    "a PDF, over two pages",
    " System    C1     P1     P2\n OP71           55.6   54.1\n\n              7\nReport 1001-2020    May 2021\n System    C1     P1     P2\n PT10          -26.9  -33.5",
    BOTH,
  ],
  [
    "a PDF, with wrapped headings",
    "5. Results\nSystem INTDLY\nP1\nINTDLY\nP2\nOP71 55.6 54.1\nPT10 −26.9 −33.5\nPage 9 of 12",
    BOTH,
  ],
  [
    "a sheet with two levels",
    "Receiver;P1;;P2;\n;value;u;value;u\nOP71;55.6;0.3;54.1;0.3\nPT10;-26.9;0.3;-33.5;0.4",
    BOTH,
  ],
  [
    "a list whose Receiver is the model",
    "Station;Receiver;P1;P2\nOP71;PolaRx4;55.6;54.1\nPT10;GTR51;-26.9;-33.5",
    BOTH,
  ],
  [
    "a workbook with old and new columns",
    workbook({
      Data: "Receiver;P1 old;P1 new;ΔP1;P2 old;P2 new\nOP71;55.2;55.6;0.4;53.8;54.1\nPT10;-26.5;-26.9;-0.4;-33.2;-33.5",
    }),
    BOTH,
  ],
  [
    "a workbook with an old sheet",
    workbook({
      2018: "Receiver;P1;P2\nOP71;55.2;53.8\nPT10;-26.5;-33.2",
      2020: "Receiver;P1;P2\nOP71;55.6;54.1\nPT10;-26.9;-33.5",
    }),
    BOTH,
  ],
])("a table from %s is read", async (_, table, receivers) => {
  const result = await add(table);
  expect(result.receivers, result.said).toEqual(receivers);
  expect(result.code).toBe(0);
});

test.each([
  [
    "above",
    "Do not use PT10.\n\nReceiver  P1  P2\nOP71  55.6  54.1\nPT10  -26.9  -33.5\nBest regards",
    /Line 1: Do not use PT10.\n +Line 6: Best/,
  ],
  [
    "between",
    "Receiver;P1;P2\nOP71;55.6;54.1\nP2 of OP71 should be 54.3\nPT10;-26.9;-33.5",
    /Line 3: P2 of OP71 should be 54.3/,
  ],
  [
    "in a column",
    'Receiver,P1,P2,Comment\nOP71,55.6,54.1,\nPT10,-26.9,-33.5,"bad cable, do not use"',
    /do not use" \(PT10\)/,
  ],
  ["after a row", "Receiver P1 P2\nOP71 55.6 54.1 only 2 days\nPT10 -26.9 -33.5", /"only 2 days" \(OP71\)/],
  ["as a laboratory", "Lab;Receiver;P1;P2\nLNE-SYRTE;OP71;55.6;54.1\nPTB;PT10;-26.9;-33.5", /"LNE-SYRTE" \(OP71\)/],
  [
    "on another sheet",
    workbook({ Notes: "Skip PT10", Data: "Receiver;P1;P2\nOP71;55.6;54.1\nPT10;-26.9;-33.5" }),
    /"Notes": Skip PT10/,
  ],
])("words %s are shown, in one notice", async (_, table, words) => {
  const { receivers, said } = await add(table);
  expect([receivers, said.match(/\[unread-text\]/g), said]).toEqual([
    BOTH,
    ["[unread-text]"],
    expect.stringMatching(words),
  ]);
});

test.each([
  ["INTDLY + CABDLY\nLab;Receiver;P1\nPTB;DEMO;231.0", "Line 1: INTDLY + CABDLY"],
  [";;INTDLY + CABDLY\nLab;Receiver;P1\nPTB;DEMO;231.0", "Line 1: INTDLY + CABDLY"],
  ["Lab;Receiver;Delay type;P1\nPTB;DEMO;Total;231.0", 'Column Delay type: "Total"'],
])("words on a new receiver's kind that are not understood are shown: %j", async (table, words) => {
  expect((await add(table)).said).toContain(words);
});

describe("a code's other names", () => {
  const SIGNALS = textOf(v31, "signals.yaml");
  const withNames = (aka) => edited(v31, { "signals.yaml": SIGNALS.replace("Galileo:", `  aka: ${aka}\nGalileo:`) });

  test.each([
    ["C1C;C1W;C2W", "P1=2 P2=3 C1=1"],
    ["C1C;C5Q;x", "E1=1 E5a=2"],
    ["GPS C1C;GAL C1C;C5X", "C1=1 E1=2 E5a=3"],
    ["C1C;C1W;E1 (C1X)", "P1=2 C1=1 E1=3"],
    ["C1W;P1;P2", "P1=2 P2=3"],
  ])("%s are known to a project that lists none", async (headings, values) => {
    expect(SIGNALS).not.toContain("aka");
    expect(await rowsOf(`Receiver;${headings}\nOP71;1;2;3`)).toEqual([`OP71 ${values}`]);
  });

  test.each(["C1C", "C1C;C1W;C5Q"])("C1C is asked about where %s leave its constellation open", async (headings) => {
    const { said } = await outcome(`Receiver;${headings}\nOP71;${headings.replace(/\w+/g, "1")}`);
    expect(said).toContain('"C1C" may be C1 or E1');
  });

  test("those in signals.yaml count, and are no input of a release", async () => {
    const [{ content }, before] = [compile(withNames("{ P1: [Eins], P2: [] }")), compile(v31).content];
    expect(await rowsOf("Receiver;eins;C2W\nOP71;1;200", { content })).toEqual(["OP71 P1=1"]);
    const values = (each) => listInputs(each).map(({ key, value }) => [key, value]);
    expect(values(content)).toEqual(values(before));
  });

  test("a name for no code is refused", () => {
    expect(diagnosticsOf(withNames("{ P7: [X] }")).map(brief)).toEqual(["bad-signal signals.yaml:6:10"]);
  });
});

describe("one stop names every cause, and each command that it prints works", () => {
  const dated = (date) => ({ OP71: { date, ...OP71 } });
  const PER_LAB = { OP: "Receiver;P1;P2\nOP71;55.6;54.1", PTB: "Receiver;P1;P2\nPT10;-26.9;-33.5" };
  const PER_CODE = { One: "Receiver;P1\nOP71;55.6\nPT10;-26.9", Two: "Receiver;P2\nOP71;54.1\nPT10;-33.5" };

  test.each([
    [
      "Receiver,Cal date,C1W,C2W\nOP71,8/10/2021,55.6,54.1",
      ["ambiguous-date"],
      [dated("2021-10-08"), dated("2021-08-10")],
    ],
    [
      ",station,mjd_start,mjd_end,int_dly_p1,u_p1,int_dly_p2\n0,op71,59464,59470,55.6,0.4,54.1",
      ["unread-column", "unread-column"],
      [dated("2021-09-07"), dated("2021-09-13"), { OP71 }],
    ],
    [workbook(PER_LAB), ["ambiguous-sheet"], [BOTH]],
    [workbook(PER_CODE), ["ambiguous-sheet"], [BOTH]],
    [
      workbook({ ...PER_LAB, ROA: "Receiver;P1;P2\nRO_9;558;54.5" }),
      ["ambiguous-sheet", "unfit-figures"],
      [BOTH, expect.anything()],
    ],
    [
      "Lab;Receiver;P1;P2\nLNE;OP71;55.6;54.1\nPTB BS;PT10;-26.9;-33.5\nPTB BS;DEMO;31.0;29.5",
      ["unknown-laboratory"],
      [{ ...BOTH, DEMO: { P1: 31, P2: 29.5 } }],
    ],
    [
      "Receiver,Date,P1,P2,C1\nOP71,2012-09-07,55.6,54.1,57.0\nNISG,2021-09-07,36.0,29.1,33.1\nPT10,,-26.9,-33.5,",
      ["unfit-figures", "unfit-figures"],
      [{ PT10 }, expect.objectContaining({ NISG: expect.objectContaining({ P1: 36 }) })],
    ],
    [
      "Receiver;Date;P1;P2\nOP71;3/4/2021;55600;54100\nPT9;3/4/2021;57100;56000\nPT10;3/4/2021;-26900;n.v.",
      ["ambiguous-date", "unfit-figures", "unknown-receiver", "not-a-number"],
      [dated("2021-04-03"), dated("2021-03-04")],
    ],
    [
      "Receiver;P1_new;P2_new\nOP71;55.2;54.1\nPT10;-26.5;-33.5",
      ["unread-column"],
      [{ OP71: { P1: 55.2, P2: 54.1 }, PT10: { P1: -26.5, P2: -33.5 } }, expect.anything()],
    ],
    ["Receiver;P1;P2\nPT10;-26.9;-33.5\nPT13;31.0;29.5", ["unknown-receiver"], [{ PT10, PT13: { P1: 31, P2: 29.5 } }]],
    [
      "Receiver & P1 & P2 \\\\\nOP71 & 55.6 & 54.1 \\\\\nPT10 & \\sout{-26.9} & -33.5 \\\\",
      ["not-a-number"],
      [{ OP71 }],
    ],
    ["Receiver;P1;P2\nOP71;55.6;54.1\nPT10 (after the move);-26.9;-33.5", ["unknown-receiver"], [{ OP71 }]],
  ])("table %#", async (table, rules, outcomes) => {
    const { code, said, commands } = await add(table);
    expect([code, [...said.matchAll(/error: .* \[(.*)\]$/gm)].map(([, rule]) => rule)]).toEqual([1, rules]);
    const found = [];
    for (const words of commands.filter((each) => !each.includes("--save-table"))) found.push(await follow(words));
    expect(found.map(({ receivers }) => receivers)).toEqual(outcomes);
    expect(found.filter((each) => each.code !== 0)).toEqual([]);
  });

  test.each([
    ["Receiver;P1;P2\nOP71;55.6;45.1\nPT10;-26.9;-33.5", "OP71 has 45.1 in P2, where the record has 53.8."],
    ["Receiver;P1;P2;CABDLY\nRO_7;55.3;54.2;59.7\nRO_9;55.2;54.1;89.9", "RO_7 and RO_9 have each other's cables."],
  ])("a doubt alone is a notice, since such a table was always imported: %j", async (table, words) => {
    expect(await add(table)).toMatchObject({ code: 0, said: expect.stringContaining(words) });
  });

  test.each([
    ["PT07;;-36.6;-24.3", "PT07: { P1: -36.6, P2: -24.3"],
    ["USN6;TOTDLY;-7.0;-9.6", "USN6: { kind: TOTDLY, P1: -7.0, P2: -9.6"],
  ])("after an offset, each line that is offered for %s mends the leg", async (row, start) => {
    const own = folderWith(new Map([...v31, ["t.csv", `Receiver;Kind;P1;P2\n${row}`]]));
    const { code, said } = await follow(["add-leg", "1001-2020", "LEG", "t.csv", "--adjust", "none"], own);
    const lines = [...said.matchAll(/^ {4}(\w+: .*)/gm)].map(([, line]) => line);
    expect([code, said.match(/error:/g).length, lines.length]).toEqual([1, 1, 3]);
    const text = read(own, LEG);
    for (const line of lines) {
      writeFileSync(join(own, LEG), text.replace(start, `${start}, ${line}`));
      expect((await runHere(own, ["check"])).code, line).toBe(0);
    }
  });
});

describe("--save-table", () => {
  const HEADER = "\ufeffLab,Receiver,Date,Kind,P1,P2,C1,E1,E5a,REFDLY,CABDLY";

  /** Runs the command that a stop offers, in a project of its own. */
  async function save(table, leg = "LEG") {
    const own = folderWith(new Map([...v31, ["t.txt", table]]));
    const stop = await follow(["add-leg", "1001-2020", leg, "t.txt", "--dry-run", "--decimal", "point"], own);
    const saved = await follow(stop.commands.at(-1), own);
    expect([stop.code, saved.code]).toEqual([1, 0]);
    const again = () => follow(stop.commands.at(-1), own);
    return {
      own,
      again,
      lines: readFileSync(join(own, "table.csv"), "utf8").trimEnd().split("\n"),
      next: () => follow(saved.commands[0], own),
    };
  }

  test("marks the doubtful cells, and what is mended imports", async () => {
    const { own, lines, next, again } = await save(
      "Rx;Datum;P1;P2;Note\nOP71;2021-03-15;556;54.1;=new, roof\nPT1O;2021-04-06;-26.9;-33.5x;",
    );
    expect(lines).toEqual([
      `${HEADER},Entered,Note`,
      'OP,OP71,2021-03-15,,CHECK: 556,54.1,,,,,,," =new, roof"',
      ",CHECK: PT1O,2021-04-06,,-26.9,CHECK: -33.5x,,,,,,,",
    ]);
    expect((await next()).said.match(/is still marked/g)).toHaveLength(3);
    for (const [from, to] of Object.entries({ 556: "55.6", PT1O: "PT10", "-33.5x": "-33.5" }))
      replaceIn(own, "table.csv", `CHECK: ${from}`, to);
    expect((await next()).receivers).toEqual({
      OP71: { date: "2021-03-15", ...OP71, note: "=new, roof" },
      PT10: { date: "2021-04-06", ...PT10 },
    });
    const mended = read(own, "table.csv");
    expect([(await again()).said, read(own, "table.csv")]).toEqual([expect.stringContaining("[exists]"), mended]);
    expect(existsSync(join(own, LEG))).toBe(false);
  });

  test.each([
    ["a row that spaces leave open", "Receiver P1 P2\nOP71 55.6", "OP,OP71,,,CHECK: OP71 55.6,,"],
    ["another constellation", "GLONASS\nReceiver;P1;P2\nOP71;55.6;54.1", "OP,OP71,,,CHECK: 55.6,CHECK: 54.1,"],
    [
      "a date that cannot be read",
      "Receiver;Data;P1\nOP71;15 ottobre 2021;55.6\nPT9;;57.1",
      "OP,OP71,,,55.6,,,,,,,,,15 ottobre",
    ],
    ["two kinds", "Total delays\nReceiver;INTDLY P1\nOP71;55.6", "OP,OP71,,CHECK: INTDLY,55.6,"],
  ])("keeps the doubt about %s", async (_, table, row) => {
    const { lines, next } = await save(table);
    expect([lines[1].slice(0, row.length), (await next()).code]).toEqual([row, 1]);
  });

  test.each(["NIST: P1 = -72.7 ns, P2 = -71.8 ns\nNISG: P1 = 30.6 ns, P2 = 29.1 ns, C1 = 33.1 ns", "%PDF-1.7"])(
    "gives the leg's receivers to fill in where %j is not understood",
    async (table) => {
      const { own, lines, next } = await save(table, "SIM");
      expect([lines[0], lines[1], lines.at(-1)]).toEqual([HEADER, "NIST,NIST,,,,,,,,,", "USNO,USN8,,,,,,,,,"]);
      replaceIn(own, "table.csv", "NISG,,,,", "NISG,,,30.6,29.1");
      expect((await next()).receivers).toEqual({ NISG: { P1: 30.6, P2: 29.1 } });
    },
  );

  test("a heading that is still marked stops", async () => {
    expect((await outcome("Receiver,P1,CHECK: P1 neu\nOP71,55.2,55.6")).errors).toEqual(["table-syntax t.csv:1:3"]);
  });

  test("joins the sheets of a workbook, and keeps a cell that it cannot read", async () => {
    const sheets = { OP: "Receiver;Date;P1\nOP71;spring;55.6", PTB: "Receiver;P1\nPT10;-26.9" };
    const own = folderWith(new Map([...v31, ["t.xlsx", workbook(sheets)]]));
    await follow(["add-leg", "1001-2020", "LEG", "t.xlsx", "--save-table", "new.csv"], own);
    expect(read(own, "new.csv")).toMatch(/^OP,OP71,CHECK: spring,,55.6,.*\nPTB,PT10,,,-26.9,/m);
  });

  test("needs no table for a form, and add-interim has it too", async () => {
    const own = folderWith(new Map([...v31, ["t.txt", "Receiver CABDLY\nOP71 130.5"]]));
    const { commands } = await follow(["add-leg", "1001-2020", "COOMET", "--save-table", "form.csv"], own);
    expect([commands, read(own, "form.csv")]).toEqual([
      [["add-leg", "1001-2020", "COOMET", "form.csv"]],
      expect.stringContaining("SU,SU31,,"),
    ]);
    await follow(["add-interim", "X", "t.txt", "--why", "Cable.", "--save-table=new.csv"], own);
    expect(read(own, "new.csv")).toContain("OP,OP71,,,,,,,,,130.5");
    expect((await runHere(own, ["add-leg", "1001-2020", "COOMET"])).code).toBe(2);
  });
});
