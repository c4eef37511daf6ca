// Tables are held against the record of V3.1. All new values are invented.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { utils, write } from "@e965/xlsx";
import { strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { createProgram } from "../../scripts/commands/program.ts";
import { error, Failure, warning } from "../../scripts/diagnostics/diagnostic.ts";
import { foldRepeats } from "../../scripts/diagnostics/format.ts";
import { askRecord } from "../../scripts/import/check/record.ts";
import { readTable } from "../../scripts/import/read-table.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { runHere } from "../support/in-process.ts";
import { contentsOf, folderWith, read, small, v31, wordsOf } from "../support/project.ts";
import { outcome, summary } from "../support/tables.ts";

const CODES = ["P1", "P2", "C1", "E1", "E5a"];
const ALL = CODES.join(";");
const NEW = {
  OP02: [308.9, 320.5, 309.4],
  OP71: [55.4, 54.2, 56.9, 56.3, 65.0],
  PT09: [57.1, 56.0, 58.4, 57.9, 66.7],
  PT10: [-26.3, -32.8, -24.4, -22.9, -34.1],
  RO_9: [55.8, 54.5, 57.3, 56.4, 65.5],
};
const OLD = {
  OP02: [308.4, 320.2, 309.0],
  OP71: [55.2, 53.8, 56.7, 56.0, 64.8],
  PT09: [56.7, 55.7, 58.1, 57.6, 66.3],
  PT10: [-26.5, -33.2, -24.5, -23.0, -34.4],
  RO_9: [55.5, 54.4, 56.9, 56.2, 65.3],
};
const REF = { OP02: 155.9, OP71: 191.7, PT09: 183.2, PT10: 52.0, RO_9: 451.8 };
const CAB = { OP02: 156.5, OP71: 128.7, PT09: 198.7, PT10: 250.0, RO_9: 59.7 };
const BP21 = [28.4, 27.3, 30.6, 30.7, 30.9];
const NAMES = Object.keys(NEW);

const cell = (value) => (typeof value === "number" ? value.toFixed(1) : (value ?? ""));
const lines = (row, names = NAMES) =>
  names.map((name) => [name, ...row(NEW[name], name)].map(cell).join(";")).join("\n");
const table = (headings, row, names) => `Receiver;${headings}\n${lines(row, names)}\n`;
const mapped = (change) => table(ALL, (values, name) => values.map((value, at) => change(value, name, at)));
const total = (value, name) => value + CAB[name] - REF[name];
const p3 = ([p1, p2]) => 2.5457 * p1 - 1.5457 * p2;
const two = (values) => values.slice(0, 2);

/** The rows that a right reading gives, with so many codes. */
const right = (count = 5, names = NAMES, change = (value, _name, _at) => value) =>
  names.map((name) =>
    [name, ...NEW[name].slice(0, count).map((value, at) => `${CODES[at]}=${cell(change(value, name, at))}`)].join(" "),
  );
const marked = (rows, word) => rows.map((row) => row.replace(" ", ` ${word} `));
const withKey = (key, values) => right(2).map((row, at) => `${row} ${key}=${cell(values[NAMES[at]])}`);
const without = (name) =>
  right(
    5,
    NAMES.filter((each) => each !== name),
  );

const { content } = compile(v31);
const record = askRecord(content, "1001-2020", {});
const reference = { name: "BP21", values: record("BP21").expected.values };

const commandsIn = (hint = "") =>
  [...hint.matchAll(/^ {4}(?:npx )?g1memo (.*)/gm)].map(([, command]) => wordsOf(command));

/** The rows that are read with these flags, or else what the stop says and the flags that it offers. */
async function attempt(text, flags = [], destination = {}) {
  const command = createProgram().commands.find((each) => each.name() === "add-leg");
  command.parseOptions(flags);
  const request = {
    ...command.opts(),
    table: { name: "t.csv", bytes: Buffer.from(text) },
    command: ["g1memo", ...flags],
  };
  try {
    const { results, notices } = await readTable(request, {
      content,
      trip: "1001-2020",
      record,
      reference,
      ...destination,
    });
    return { rows: results.map(summary), said: notices.map(({ message }) => message).join("\n") };
  } catch (cause) {
    if (!(cause instanceof Failure)) throw cause;
    return { said: cause.message, ways: cause.diagnostics.flatMap(({ hint }) => commandsIn(hint)) };
  }
}

function workbook(rows, bookType = "xlsx") {
  return write(utils.book_new(utils.aoa_to_sheet(rows)), { type: "buffer", bookType });
}

const long = (row) =>
  NAMES.flatMap((name) => two(CODES).map((code, at) => [name, code, ...row(name, at)].map(cell).join(";"))).join("\n");

test.each([
  ["uncertainties and counts", table("P1;u(P1);P2;u(P2);N;Days", ([a, b]) => [a, 0.9, b, 1.1, "556", "7"]), right(2)],
  ["combinations", table("P1;P2;Iono-free;P1-P2;P3", (v) => [v[0], v[1], p3(v), v[0] - v[1], p3(v) + 0.4]), right(2)],
  [
    "the old values beside the new",
    table("P1 2018;P2 2018;P1;P2", (v, name) => [...two(OLD[name]), ...two(v)]),
    right(2),
  ],
  ["signals that the project lacks", table("P1;P2;C2", ([a, b]) => [a, b, b + 0.3]), right(2)],
  [
    "a cable's length and the reference",
    table("P1;P2;Length;Reference", (v, name) => [...two(v), CAB[name] / 4.1, "BP21"]),
    right(2),
  ],
  [
    "a new REFDLY everywhere",
    table("P1;P2;REFDLY", (v) => [...two(v), 12.5]),
    right(2).map((row) => `${row} REFDLY=12.5`),
  ],
  ["a change of 3.7 ns", mapped((value) => value + 3.3), right(5, NAMES, (value) => value + 3.3)],
  [
    "one new antenna",
    mapped((value, name) => value + 17.3 * (name === "OP71")),
    right(5, NAMES, (value, name) => value + 17.3 * (name === "OP71")),
  ],
  ["a new antenna alone", table("P1;P2", () => [42.8, 41.6], ["OP71"]), ["OP71 P1=42.8 P2=41.6"]],
  ["two figures that have not changed", "Receiver;P1;P2\nOP71;55.2;53.8", ["OP71 P1=55.2 P2=53.8"]],
  ["a heading in Russian", `Задержки, нс\nПриёмник;P1;P2\n${lines(two).replaceAll(".", ",")}`, right(2)],
  ["no heading over the names", `      P1    P2\n${lines(two).replaceAll(";", "  ")}`, right(2)],
  [
    "a mail",
    `Here are OP71 and PT09, over 7 days.\n\nRx  P1  P2\n${lines(two).replaceAll(";", "  ")}\n\nBest regards`,
    right(2),
  ],
  [
    "one column for each receiver",
    "Risultati\nLab;OP;PTB\n;OP71;PT09\nINTDLY P1;55,4;57,1\nu;0,9;0,9\nP2 (ns);54,2;56,0\nInventati.",
    right(2, ["OP71", "PT09"]),
  ],
  ["the same, with remarks", "Signal;Unit;OP71;Remark\nP1;ns;55.4;checked twice\nP2;ns;54.2;ok", right(2, ["OP71"])],
  [
    "one row for each code",
    `Receiver;Code;INTDLY (ns);u (ns)\n${long((name, at) => [NEW[name][at], 0.3 + at])}`,
    right(2),
  ],
  [
    "the same, under other headings",
    `Station;Signal;System;Valor\n${long((name, at) => ["GPS", NEW[name][at]])}`,
    right(2),
  ],
  [
    "the same, with each name once",
    "Receiver;Code;INTDLY\nOP71;P1;55.4\n;P2;54.2\nPT09;P1;57.1\n;P2;56.0",
    right(2, ["OP71", "PT09"]),
  ],
  [
    "a number format with a language",
    workbook([
      ["Receiver", "P1"],
      ["OP71", { t: "n", v: 55.4, z: "[$-40C]0.0" }],
    ]),
    ["OP71 P1=55.4"],
  ],
  [
    "the dates and the cables under Spanish headings",
    table("Fecha;P1;P2;Retardo cable", (v, name) => ["15/03/2021", ...two(v), CAB[name]]),
    marked(withKey("CABDLY", CAB), "2021-03-15"),
  ],
  [
    "codes named within Korean headings",
    table("날짜;P1지연;P2지연", (v) => ["2021년 3월 15일", ...two(v)]),
    marked(right(2), "2021-03-15"),
  ],
  [
    "the earlier dates beside the new",
    `Receiver;Vorher;Jetzt;P1;P2\nOP71;${record("OP71").expected.date};2021. 3. 15.;55.4;54.2`,
    marked(right(2, ["OP71"]), "2021-03-15"),
  ],
  [
    "a mean under an unknown word",
    "Lab;Receiver;P1;P2\nOP;OP71;55,4;54,2\nPTB;PT09;57,1;56,0\n;Gemiddelde;56,25;55,1",
    right(2, ["OP71", "PT09"]),
  ],
  ["a row under another word", `${table("P1;P2", two)}Scarto;0.2;0.3`, right(2)],
  [
    "old and new by code",
    `Récepteur;Signal;Ancien;Nouveau\n${long((name, at) => [OLD[name][at], NEW[name][at]])}`,
    right(2),
  ],
  ["RINEX names", table("P1;P2;C/A;E1 (C1C);E5a (C5Q)", (v) => v), right()],
  [
    "a name for a code that the record lacks",
    "Receiver;P1;E1 (C1C);u(E5a)\nOP02;308.9;309.9;0.9",
    ["OP02 P1=308.9 E1=309.9"],
  ],
  ["names that are hard to type", table("L1P, нс;L2P, нс", two), right(2)],
  [
    "a code that equals a combination by chance",
    "Receiver;Kind;L1 P;L2 P;E1;E5a\nUSN8;TOTDLY;199.8;196.6;202.0;203.8",
    ["USN8 TOTDLY P1=199.8 P2=196.6 E1=202.0 E5a=203.8"],
  ],
])("a table with %s is read without a stop", async (_, text, rows) => {
  expect(await attempt(text)).toMatchObject({ rows });
});

const TOTALS = marked(right(5, NAMES, total), "TOTDLY");
const SYSTEM = marked(
  right(5, NAMES, (value, name) => value + CAB[name]),
  "SYSDLY",
);
const change = (value, name, at) => value - OLD[name][at];
const OFFSETS = marked(right(5, NAMES, change), "offset");
const oneTotal = (value, name) => (name === "OP71" ? total(value, name) : value);

describe("a stop names the cause, and its first command gives the right figures", () => {
  test.each([
    [
      "a suffix",
      table("INTDLY P1;INTDLY P2;INTDLY P1 new;INTDLY P2 new", (v, name) => [...two(OLD[name]), ...two(v)]),
      /"INTDLY P1" holds the values of 1001-2018/,
      right(2),
    ],
    [
      "other names",
      table("P1;P2;L1P;L2P", (v, name) => [...two(OLD[name]), ...two(v)]),
      /"L2P" is not read, but fits P2/,
      right(2),
    ],
    [
      "old columns first",
      table("P1;P2;P1;P2", (v, name) => [...two(OLD[name]), ...two(v)]),
      /Column B \("P1"\) holds the values of 1001-2018/,
      right(2),
    ],
    [
      "new columns first",
      table("P1;P2;P1;P2", (v, name) => [...two(v), ...two(OLD[name])]),
      /D1.*holds the values of 1001-2018/,
      right(2),
    ],
    [
      "a heading over the old ones",
      `;Previous;;New;\n${table("P1;P2;P1;P2", (v, name) => [...two(OLD[name]), ...two(v)])}`,
      /"Previous"/,
      right(2),
    ],
    [
      "two new sets",
      table("P1;P2;P1 definitivo;P2 definitivo", (v) => [v[0] + 0.7, v[1] + 0.7, ...two(v)]),
      /fits P1/,
      right(2),
    ],
    [
      "old and new rows",
      table(";P1;P2", (v, name) => ["old", OLD[name][0], `${cell(OLD[name][1])}\n`, "new", ...two(v)]),
      /already has those of 1001-2018/,
      right(2),
    ],
    [
      "two tables",
      `${table(ALL, (v) => v)}\nVorher\n${table(ALL, (_, name) => OLD[name])}`,
      /already has those of 1001-2018/,
      right(),
    ],
    ["old and new, transposed", "Receiver;OP71;OP71\nP1;55.2;55.4\nP2;53.8;54.2", /1001-2018/, right(2, ["OP71"])],
    [
      "old Galileo values",
      mapped((value, name, at) => (at > 2 ? OLD[name][at] : value)),
      /E1 and E5a .* are the values of 1001-2018/,
      right(3),
    ],
    [
      "one old row",
      mapped((value, name, at) => (name === "PT09" ? OLD[name][at] : value)),
      /of PT09 are the values of/,
      without("PT09"),
    ],
    ["differences", mapped((value, _, at) => value - BP21[at]), /differences from the reference, BP21/, right()],
    ["total delays", `Gesamtlaufzeit\n${mapped(total)}`, /total delays/, TOTALS],
    [
      "a note on one row that means all",
      mapped(total).replace("E5a", "E5a;Note").replace("310.0", "310.0;;;All values are TOTDLY"),
      /total delays/,
      TOTALS,
    ],
    [
      "a word on another sheet",
      write(
        {
          SheetNames: ["Notes", "Data"],
          Sheets: {
            Notes: utils.aoa_to_sheet([["All values are total delays."]]),
            Data: utils.aoa_to_sheet(
              mapped(total)
                .split("\n")
                .map((line) => line.split(";")),
            ),
          },
        },
        { type: "buffer" },
      ),
      /total delays/,
      TOTALS,
    ],
    [
      "one total delay",
      mapped(oneTotal).replace("E5a", "E5a;Delay type").replace(";2.0", ";2.0;Total"),
      /of OP71 fit the record as total/,
      right().with(1, TOTALS[1]),
    ],
    ["the cable included", `INTDLY + CABDLY\n${mapped((value, name) => value + CAB[name])}`, /system delays/, SYSTEM],
    ...[
      "Corrections to be added to the current INTDLY",
      "New minus old (ns)",
      "Differences from the previous trip",
      "To be added to those in the receiver",
      "rel",
    ].map((title) => [title, `${title}\n${mapped(change)}`, /offsets/, OFFSETS]),
    ...[
      ["Abs/Rel", "rel", "abs"],
      ["Note", "To be added to those in the receiver", ""],
    ].map(([heading, own, other]) => [
      `an offset that only the column ${heading} marks`,
      `Receiver;P1;P2;${heading}\nOP71;0.2;0.4;${own}\nPT09;57.1;56.0;${other}`,
      /offsets/,
      [`OP71 offset P1=0.2 P2=0.4${heading === "Note" ? ` ${own}` : ""}`, "PT09 P1=57.1 P2=56.0"],
    ]),
    [
      "a kind left unsaid",
      "Receiver;P1\nUSN7;204.9\nNISG;30.5",
      /USN7 fit the record as total/,
      ["USN7 TOTDLY P1=204.9", "NISG P1=30.5"],
    ],
    ["ps", `Delays / ps\n${mapped((value) => value * 1000)}`, /in ps/, right()],
    [
      "ps in the headings",
      table("P1 [ps];P2 [ps];CABDLY", (v, name) => [v[0] * 1000, v[1] * 1000, CAB[name]]),
      /unit as ps/,
      withKey("CABDLY", CAB),
    ],
    [
      "ps in one column",
      table("P1;P2;CABDLY", (v, name) => [...two(v), CAB[name] * 1000]),
      /CABDLY .* in ps/,
      withKey("CABDLY", CAB),
    ],
    ["ps for a new receiver", "Lab;Receiver;P1\nPTB;DEMO;31000", /unlike any delay/, ["DEMO P1=31.0"]],
    ["tenths of a ns", mapped((value) => (value * 10).toFixed()), /in 0.1ns/, right()],
    [
      "seconds",
      workbook([
        ["Receiver", "P1"],
        ["OP71", 5.54e-8],
      ]),
      /in s\./,
      ["OP71 P1=55.4"],
    ],
    [
      "swapped codes that lie close",
      table("P1;P2;C1", ([a, b, c]) => [b, a, c], ["OP71", "PT09", "RO_9"]),
      /P1 holds P2/,
      right(3, ["OP71", "PT09", "RO_9"]),
    ],
    ["rotated codes", table("P1;P2;C1", ([a, b, c]) => [c, a, b]), /P1 holds C1/, right(3)],
    ["a combination under a code", table("P1;P2", (v) => [v[0], p3(v)]), /P2 holds P3/, right(1)],
    [
      "a swapped set-up",
      table("P1;P2;CABDLY;REFDLY", (v, name) => [...two(v), REF[name], CAB[name]]),
      /REFDLY holds CABDLY/,
      withKey("REFDLY", REF).map((row, at) => `${row} CABDLY=${cell(CAB[NAMES[at]])}`),
    ],
    ["a lost sign", mapped(Math.abs), /PT10 has 26.3 in P1, .* where the record has -26.5, /, without("PT10")],
    [
      "a swap in one row",
      table(ALL, (v, name) => (name === "PT10" ? [v[1], v[0], ...v.slice(2)] : v)),
      /-32.8 in P1 and -26.3 in P2, where the record has -26.5 and -33.2/,
      without("PT10"),
    ],
    [
      "a neighbour's figures",
      table(ALL, (v, name) => (name === "PT09" ? NEW.PT10 : v)),
      /These figures fit PT10/,
      without("PT09"),
    ],
    [
      "a cell that has slipped left",
      `Receiver;${ALL}\nOP71;55.4;54.2;56.3;65.0;\n${lines((v) => v, ["PT09"])}`,
      /65.0 in E1, where the record has 56.0/,
      right(5, ["PT09"]),
    ],
    [
      "a lost decimal sign",
      mapped((value) => value).replace("55.4", "554"),
      /554 in P1, where the record has 55.2/,
      without("OP71"),
    ],
    [
      "zeros for no value",
      table(ALL, (v) => CODES.map((_, at) => v[at] ?? 0)),
      /0.0 may stand for a missing value/,
      right(),
    ],
    [
      "a code that the record lacks",
      "Receiver;P1;E1 misurato;u(E5a)\nOP02;308.9;309.9;0.9",
      /may be E1/,
      ["OP02 P1=308.9 E1=309.9"],
    ],
    ["an unknown name", table("P1;P2;Civil;E1;E5a", (v) => v), /"Civil" is not read, but fits C1/, right()],
    [
      "a changed REFDLY beside the old one",
      table("P1;P2;REF DLY alt;REF DLY neu", (v, name) => [...two(v), REF[name], 12.5]),
      /"REF DLY neu" is not read.*"REF DLY alt" holds the values of the record/,
      right(2).map((row) => `${row} REFDLY=12.5`),
    ],
    [
      "the same, with no word to go by",
      "Receiver;旧;新\nOP71;128.7;141.0\nPT09;198.7;30.2",
      /"新" is not read, but may be CABDLY/,
      ["OP71 CABDLY=141.0", "PT09 CABDLY=30.2"],
    ],
    [
      "a code that equals its old value by chance",
      "Receiver;P1 misurato;P2\nOP71;55.2;54.0",
      /"P1 misurato" is not read, but fits P1/,
      ["OP71 P1=55.2 P2=54.0"],
    ],
    [
      "headings that are hard to type",
      table("Ф1, нс;Ф2, нс", two),
      /Column B \("Ф1, нс"\) is not read, but fits P1/,
      right(2),
    ],
    [
      "unknown headings and a change of all delays",
      table("Erste;Zweite;Dritte", (v) => v.slice(0, 3).map((each) => each + 1.3), ["OP71", "PT09"]),
      /cannot tell/,
      right(3, ["OP71", "PT09"], (value) => value + 1.3),
    ],
    [
      "a changed REFDLY beside the cable",
      "Receiver;P1;Kabel;Takt\nOP71;55.4;128.7;91.7",
      /"Takt" is not read, but may be REFDLY/,
      ["OP71 P1=55.4 REFDLY=91.7 CABDLY=128.7"],
    ],
    [
      "two columns of dates",
      table("Inizio;Fine;P1;P2", (v) => ["15/03/2021", "22/03/2021", ...two(v)]),
      /"Inizio" is not read, but fits the dates.*"Fine"/s,
      marked(right(2), "2021-03-15"),
    ],
    [
      "exchanged names",
      "Receiver;P1;P2\nOP71;57.1;56.0\nPT09;55.4;54.2\nPT10;-26.3;-32.8",
      /OP71 and PT09 fit each other's names/,
      right(2, ["PT10"]),
    ],
    [
      "a copied row",
      table("P1;P2;C1", (v, name) => (name === "RO_9" ? NEW.OP71 : v).slice(0, 3)),
      /OP71 and RO_9 have the same figures/,
      right(3, ["OP02", "PT09", "PT10"]),
    ],
    ["a cable in metres", "Receiver;P1;P2;CABDLY\nPT09;57.1;56.0;50.0", /length in metres/, right(2, ["PT09"])],
    [
      "a slip in a year",
      table("Datum;P1;P2", (v, name) => [name === "PT09" ? "2031-03-15" : "2021-03-15", ...two(v)]),
      /PT09 is dated 2031-03-15/,
      marked(right(2, NAMES.toSpliced(2, 1)), "2021-03-15"),
    ],
    [
      "three faults at once",
      table("P1;P2;Civil;CABDLY", (v, name) => [name === "PT10" ? -v[0] : v[0], v[1], v[2], CAB[name] * 1000]),
      /^(?=.*fits C1)(?=.*in ps)(?=.*26.3 in P1)/s,
      right(3, NAMES.toSpliced(3, 1)).map((row) => `${row} CABDLY=${cell(CAB[row.slice(0, 4)])}`),
    ],
    ["no header", lines((v) => v.slice(0, 3)), /Column D is not read, but fits C1/, right(3)],
    [
      "the reference under System",
      `System;Visited;P1;P2\n${lines(two).replace(/^/gm, "BP21;")}`,
      /fits the receivers' names/,
      right(2),
    ],
    [
      "raised marks",
      `${mapped((value) => value).replace("55.4", "55.41")}1 Two days only.`,
      /No row carries footnote 1/,
      right().with(1, `${right()[1]} P1: Two days only.`),
    ],
  ])("%s", async (_, text, cause, rows) => {
    const { said, ways } = await attempt(text);
    expect(said).toMatch(cause);
    expect(await attempt(text, ways[0])).toMatchObject({ rows });
    // Every other command is taken too, and leads to figures or to the next question.
    for (const flags of ways.slice(1)) {
      const next = await attempt(text, flags);
      expect(next.rows?.length ?? next.ways.length, next.said).toBeGreaterThan(0);
    }
  });
});

test.each([
  [mapped((_, name, at) => OLD[name][at]), /are the values of 1001-2018/, "P1=308.4"],
  ["Receiver;P1;P2;C1\nOP02;309.0;320.9;309.6\nOP71;55.7;54.4;57.1", /are the values of 1001-2016/, "P1=309.0"],
  [mapped((value) => value * 0.3), /over 10 ns from the record/, "P1=92.7"],
])("table %# can only be read with --as-is, and a notice then says so", async (text, cause, figure) => {
  expect(await attempt(text)).toEqual({ said: expect.stringMatching(cause), ways: [["--as-is"]] });
  const { rows, said } = await attempt(text, ["--as-is"]);
  expect([rows[0], said]).toEqual([expect.stringContaining(figure), expect.stringMatching(cause)]);
});

test("no shipped leg would have been stopped by the record before it", async () => {
  for (const { id, legs } of content.trips.slice(1))
    for (const leg of legs) {
      const keys = [...CODES, "REFDLY", "CABDLY"];
      const rows = leg.receivers
        .filter(({ value }) => value.values.size > 0)
        .map(({ name, value }) =>
          [
            name,
            value.kind ?? "INTDLY",
            value.relative ? "yes" : "no",
            ...keys.map((key) => (value.values.get(key) ?? value[key])?.digits ?? ""),
          ].join(";"),
        );
      const destination = {
        trip: id,
        record: askRecord(content, id, { replaced: leg }),
        reference: { name: leg.reference, values: new Map() },
      };
      const { rows: found, said } = await attempt(
        [`Receiver;Kind;Relative;${keys.join(";")}`, ...rows].join("\n"),
        [],
        destination,
      );
      expect(found, said).toHaveLength(rows.length);
    }
});

test("old values that differ a little from the record are not offered before the new ones", async () => {
  const text = table("P1 a;P1 b;P2 a;P2 b", ([p1, p2], name) => [OLD[name][0] + 0.1, p1, OLD[name][1] - 0.1, p2]);
  const { ways } = await attempt(text);
  expect((await attempt(text, ways[0])).rows).toEqual(right(2));
  expect((await attempt(text, ways[1])).rows[0]).toBe("OP02 P1=308.5 P2=320.1");
});

test("a column that is headed as another signal is offered with a caution", async () => {
  const { said } = await attempt(table("P1;E1;E5b", (values) => [values[0], values[3], values[4]]));
  expect(said).toMatch(/"E5b" is not read.*another signal than E5a/);
});

test.each([
  ["OP71\nINT DLY = 55.4 ns (GPS P1), 54.2 ns (GPS P2)\nCAB DLY = 128.7 ns", /a CGGTTS header.*verify/],
  ["Receiver;Date;P1\nOP71;03/04/2021;55.4\nINT DLY = internal delay, in ns", /ambiguous-date.*--date-order/s],
  ["Receiver;P1\nOP71;55.4\nPT09;57.1\nNEW1;0.2", /--lab NEW1=.*without NEW1:\s+--rows 2,3$/ms],
  ["CGGTTS     GENERIC DATA FORMAT VERSION = 2E\nRCVR = OP71\nCAB DLY = 128.7 ns", /a CGGTTS header.*verify/],
  ["Receiver;Data;P1\nOP71;15 ottobre 2021;55.4", /"Data" is not read, but fits the dates/],
])("the stop for %j says what to do", async (text, said) => expect((await outcome(text)).said).toMatch(said));

test.each([
  [`Receiver;${ALL}\nOP71;55.2;53.8;56.7;56.4;64.8`, /P1, P2, C1 and E5a of OP71 are the values/],
  [mapped((_, name, at) => OLD[name][at]).replace(";56.0;", ";56.4;"), /but for E1 of OP71, are the values/],
  [`Receiver;Date;P1\nOP71;${record("OP71").expected.date};55.4`, /as an earlier calibration is/],
])("only what repeats the record is said to, in table %#", async (text, said) => {
  expect((await attempt(text)).said).toMatch(said);
});

test("figures that fit the record once converted are not said to be unlike it", async () => {
  expect(await attempt(mapped(total), ["--kind", "TOTDLY"])).toEqual({
    rows: TOTALS,
    said: expect.not.stringContaining("nothing like"),
  });
});

test("a set-up that only its heading names is not read unasked", async () => {
  expect((await attempt("Receiver;ΔREFDLY\nPT09;7.2")).said).toContain("is not read, but may be REFDLY");
});

test("a cable that is far off is said to be taken for a new one", async () => {
  expect((await attempt("Receiver;P1;CABDLY\nPT09;57.1;120.0")).said).toMatch(
    /120.0 in CABDLY, and 198.7 .* new cable/,
  );
});

test("figures that are too few to stop for are still said to be unchanged", async () => {
  expect((await attempt("Receiver;P1;P2\nOP71;55.2;53.8")).said).toContain("equal those of 1001-2018");
});

describe("headings that name different units", () => {
  const table = "Lab,Receiver,CABDLY (us),P1 (ps),P2 (ps)\nPTB,DEMO,0.2054,31200,29900";
  const rows = ["DEMO P1=31.2 P2=29.9 CABDLY=205.4"];

  test.each([[[]], [["--unit", "ps"]], [["--unit", "us"]]])(
    "each keep their own, after a stop under %j",
    async (flags) => {
      const { ways } = await attempt(table, flags);
      expect(await attempt(table, ways[0])).toMatchObject({ rows });
    },
  );

  test.each([[[]], [["--unit", "ps"]]])("each keep their own in two blocks, after a stop under %j", async (flags) => {
    const blocks = "Lab,Receiver,P1 (ps)\nPTB,DEMO,31200\n\nLab,Receiver,P1 (us)\nPTB,DEM2,0.0299";
    const { ways } = await attempt(blocks, flags);
    expect(await attempt(blocks, ways[0])).toMatchObject({
      rows: ["DEMO P1=31.2", "DEM2 P1=29.9"],
      said: expect.stringContaining("in ps and us"),
    });
  });

  test("--unit ns overrules them all", async () => {
    const wrong = "Lab,Receiver,P1 (us),P2 (ps)\nPTB,DEMO,31.2,29.9";
    expect(await attempt(wrong, ["--unit", "ns"])).toMatchObject({ rows: ["DEMO P1=31.2 P2=29.9"] });
  });
});

test.each([
  ["two placeholders", "Receiver;P1;P2\nOP71;55.4;0\nPT09;57.1;999.9", []],
  ["a placeholder in another unit", "Receiver;P1;P2\nOP71;55400;999900\nPT09;57100;", ["--unit", "ps"]],
])("the offered --missing mends %s", async (_, table, flags) => {
  const { ways } = await attempt(table, flags);
  expect(await attempt(table, ways[0])).toMatchObject({ rows: ["OP71 P1=55.4", "PT09 P1=57.1"] });
});

test("a new receiver's kind and unit are said to be assumed", async () => {
  expect((await attempt("Lab;Receiver;P1\nPTB;DEMO;31.0\nOP;OP71;55.4")).said).toMatch(
    /cannot check DEMO: taken as INTDLY, in ns/,
  );
});

test.each([
  [
    ["--rows", "new"],
    ["OP71 P1=55.4", "PT09 P1=57.1"],
  ],
  [
    ["--rows", "3-4"],
    ["OP71 P1=55.4", "PT09 P1=57.1"],
  ],
  [["--rows", "pt09", "--column", "Set=Note"], ["PT09 P1=57.1 new"]],
])("%j chooses rows", async (flags, rows) => {
  expect(await attempt("Receiver;Set;P1\nOP71;old;55.2\nOP71;new;55.4\nPT09;new;57.1", flags)).toMatchObject({ rows });
});

test.each([
  [["--column", "P7=P1"], /no column "P7"/],
  [["--column", "B=P7"], /not a meaning/],
  [["--column", "P1"], /not a meaning/],
  [["--column", "u=none"], /Several columns/],
  [["--kind", "PT09=TOTDLY"], /PT09, which has no row/],
  [["--kind", "total"], /kind of delay/],
  [["--unit", "m"], /a unit/],
  [["--rows", "9"], /no row of results/],
])("the answer %j is refused", async (flags, said) => {
  expect(await attempt("Receiver;P1;u;u\nOP71;55.4;0.9;0.9", flags)).toEqual({
    said: expect.stringMatching(said),
    ways: [],
  });
});

test("a stop writes nothing, under --update and --force too, and its command runs as printed", async () => {
  const folder = folderWith(small);
  const file = join(folder, "their table.csv");
  writeFileSync(file, "Rx;P1;P2;P1 neu;P2 neu\nA1;20.0;21.0;20.4;21.2\nA2;30.0;31.0;30.5;31.3\n");
  const before = contentsOf(folder);
  const stops = [];
  for (const flag of ["--dry-run", "--force", "--update"])
    stops.push(
      await runHere(folder, ["add-leg", "1-2032", "NORTH", file, flag, ...(flag === "--dry-run" ? ["--force"] : [])]),
    );
  expect([stops.map(({ code }) => code), contentsOf(folder)]).toEqual([[1, 1, 1], before]);
  expect(await runHere(folder, commandsIn(stops[2].stderr)[0])).toMatchObject({ code: 0 });
  expect(parse(read(folder, "content/trips/1-2032/north.yaml")).receivers).toMatchObject({
    A2: { P1: 30.5, P2: 31.3 },
    B1: { P1: 40.3 },
  });
});

describe("add-interim", () => {
  async function add(text, ...flags) {
    const folder = folderWith(new Map([...small, ["t.csv", text]]));
    const again = () => runHere(folder, ["add-interim", "11-2033", "t.csv", "--why", "New: antenna.", ...flags]);
    return {
      ...(await again()),
      again,
      file: (trip = "1-2032") => parse(read(folder, `content/trips/${trip}/11-2033.yaml`)),
    };
  }

  test("writes into the latest trip, with the table's date, and never over a file", async () => {
    const { stdout, file, again } = await add(
      "Lab;System;Date;P1;CABDLY\nLA;A1;15/03/2033;34,2;\nLA;A3;15/03/2033;12,0;99,0\n",
    );
    expect(file()).toEqual({
      interim: "11-2033",
      date: "2033-03-15",
      why: "New: antenna.",
      receivers: { A1: { P1: 34.2 }, A3: { P1: 12, CABDLY: 99 } },
    });
    expect(stdout).toMatch(/Registered .* A3 \(LA\).*A1 +P1 +19\.9 → 34\.2/s);
    expect(await again()).toMatchObject({ code: 1, stderr: expect.stringContaining("[exists]") });
  });

  test("takes a trip, a date, a re-base, and a new cable alone", async () => {
    expect(
      (await add("System;P1\nREF0;10.8", "--rebase", "--date", "2031-02-01", "--trip", "1-2030")).file("1-2030"),
    ).toMatchObject({ rebase: true, date: "2031-02-01" });
    expect((await add("System;CABDLY\nA1;140.0")).file().receivers).toEqual({ A1: { CABDLY: 140 } });
  });

  test("says that the kind changes", async () => {
    const { stdout } = await add("System;Kind;P1\nA1;SYSDLY;160.0");
    expect(stdout).toContain("19.9 → 160.0 (the kind changes from INTDLY to SYSDLY)");
  });

  test("holds the table against the values in force", async () => {
    const { code, stderr, file } = await add("System;P1;P2\nA1;19.9;21.0\nA2;30.0;31.0");
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/are the values of 1-2032.*add-interim 11-2033 .* --why "New: antenna." --as-is/s),
    ]);
    expect(file).toThrow("ENOENT");
  });
});

test("Excel's built-in date formats for East Asia are dates", async () => {
  const parts = unzipSync(
    workbook([
      ["System", "Date", "P1"],
      ["OP71", { t: "n", v: 44270, z: "m/d/yy" }, 55.4],
    ]),
  );
  const styles = Buffer.from(parts["xl/styles.xml"]).toString();
  expect(styles).toContain('numFmtId="14"');
  for (const id of [27, 31, 57]) {
    const book = zipSync({ ...parts, "xl/styles.xml": strToU8(styles.replace('numFmtId="14"', `numFmtId="${id}"`)) });
    expect((await outcome(book)).rows).toEqual(["OP71 2021-03-15 P1=55.4"]);
  }
});

const ods = (rows) =>
  zipSync({ "content.xml": strToU8(`<office:spreadsheet><table:table>${rows}</table:table></office:spreadsheet>`) });

test.each([
  [zipSync({ "word/document.xml": strToU8("<w:document/>") }), /a Word document.*paste/],
  ["%PDF-1.7", /a PDF.*paste/],
  ["{\\rtf1 Receiver;P1\\par", /an RTF document.*paste/],
  [
    ods(
      '<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="16000"><text:p>1</text:p></table:table-cell></table:table-row>',
    ),
    /^limit/,
  ],
  ['<table><tr><td rowspan="9999" colspan="9999">1</td></tr></table>', /^limit/],
  ["\n".repeat(100_000).concat("a,b"), /^limit/],
])("file %# is refused for what it is", async (file, said) => expect((await outcome(file)).said).toMatch(said));

test.each(["xlsx", "ods"])(
  "a sheet of raw data past the limit does not keep the results of an .%s from being read",
  async (bookType) => {
    const Sheets = {
      Raw: utils.aoa_to_sheet(Array(2010).fill(Array(bookType === "ods" ? 25 : 1).fill("x"))),
      Data: utils.aoa_to_sheet([
        ["System", "P1"],
        ["OP71", 55.4],
      ]),
    };
    const book = write({ SheetNames: Object.keys(Sheets), Sheets }, { type: "buffer", bookType });
    expect((await outcome(book)).rows).toEqual(["OP71 P1=55.4"]);
    expect((await outcome(write(utils.book_new(Sheets.Raw), { type: "buffer", bookType }))).said).toMatch(/^limit/);
  },
);

test("many errors of one kind become a few and a count, and warnings stay", () => {
  const many = (make) =>
    Array.from({ length: 1900 }, (_, at) => make("rule", { file: "t.csv", line: at + 1, column: 1 }, `Number ${at}.`));
  expect(foldRepeats([...many(error), error("other", undefined, "Other.")]).map(({ message }) => message)).toEqual([
    "Number 0.",
    "Number 1.",
    "Number 2.",
    "There are 1897 more errors of this kind.",
    "Other.",
  ]);
  expect(foldRepeats(many(warning))).toHaveLength(1900);
  expect(foldRepeats(many(error).map(({ place, ...inNoFile }) => inNoFile))).toHaveLength(1900);
});
