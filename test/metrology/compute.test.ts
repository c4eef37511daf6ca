import { describe, expect, test } from "vitest";
import { computeDrifts } from "../../scripts/metrology/drift.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import {
  addedDiagnosticsOf,
  brief,
  cellsOf,
  diagnosticsOf,
  edited,
  LEG,
  markdownOf,
  small,
  textOf,
  v31,
} from "../support/project.ts";

const FIRST = "trips/1-2030/first.yaml";
const withA1 = (keys) => edited(small, { [LEG]: ["A1: { P1: 20.1, P2: 21.0 }", `A1: { ${keys} }`] });
const south = (receivers) => `leg: SOUTH\nphase: 2\nreference: REF0\nadjust: none\nreceivers:\n  ${receivers}\n`;
const transfer = (rest) =>
  `transfer: T\nbetween: [REF0, REF1]\nestimator: mean\nperiods:\n  - { from: 1, to: 2, P1: 1.04 }\n  - { from: 3, to: 4, P1: 1.06 }\n${rest}`;

describe("rules", () => {
  test("a mean correction is taken off every receiver, the reference too", () => {
    expect(cellsOf(small)).toMatchObject({
      "B.1.1 mean dIDP1": "0.20",
      "B.1.1 median dIDP1": "0.2",
      "B.1.2 A1 P1": "19.9",
      "Annex 2 REF0 P1": "9.8",
      "Annex 1 REF0 P1": "10.00",
    });
  });

  test("an even median prints as a pair and estimates as its midpoint", () => {
    const files = edited(small, {
      [LEG]: (text) => text.replace("mean", "median").replace("20.1, P2: 21.0", "20.1, P2: 21.0, exclude: Odd."),
    });
    expect(cellsOf(files)).toMatchObject({
      "B.1.1 median dIDP1": "(0.2,0.3)",
      "B.1.1 median dIDP2": "0.0",
      "Annex 2 A1 P1": "19.8",
    });
  });

  test("a Group 2 receiver is corrected but is no member", () => {
    const cells = cellsOf(edited(small, { [LEG]: (text) => `${text}  G1: { P1: 61.5, P2: 61.0 }\n` }));
    expect(cells).toMatchObject({ "B.1.1 G1 dIDP1": "1.5", "B.1.1 mean dIDP1": "0.20", "Annex 2 G1 P1": "61.3" });
  });

  test("a code that only the reference can compare has no column and no correction, and the text says so", () => {
    const files = edited(small, { [LEG]: [/, P2: \d+\.0 }/g, ", P2: 5.0, previous: { only: [P1] } }"] });
    expect(cellsOf(files)["Annex 2 A1 P2"]).toBe("5.0");
    expect(Object.keys(cellsOf(files)).filter((key) => key.includes("dIDP2"))).toEqual([]);
    expect(markdownOf(files)).toContain("No correction is applied in P2, where the ensemble holds only the reference.");
  });

  test("a missing value is not zero", () => {
    const cells = cellsOf(withA1("P1: 20.1"));
    expect(Object.keys(cells).filter((key) => key.startsWith("B.1.1 A1 dID"))).toEqual(["B.1.1 A1 dIDP1"]);
  });

  test.each([
    ["previous: { from: A2, why: Aligned. }", "30.0", "-9.9"],
    ["previous: { P1: 19.5, why: Given. }", "19.5", "0.6"],
    ["previous: { step: { P1: -1.0 }, why: Firmware. }", "19.0", "1.1"],
    ["relative: true, previous: { entered: [P1, P2] }", "0.0", "20.1"],
    ["stated: { P1: 0.2 }", "20.0", "0.2"],
  ])("%s", (keys, previous, change) => {
    expect(cellsOf(withA1(`P1: 20.1, P2: 21.0, ${keys}`))).toMatchObject({
      "B.1.1 A1 IDP1p": previous,
      "B.1.1 A1 dIDP1": change,
    });
  });

  test("the annex takes the earliest leg, unless another adopts", () => {
    const annex = (keys) =>
      cellsOf(edited(small, { "trips/1-2032/a.yaml": south(`A1: { P1: 20.5${keys} }`) }))["Annex 2 A1 P1"];
    expect([annex(""), annex(", adopt: true")]).toEqual(["19.9", "20.5"]);
  });

  test("an absolute value is carried as typed", () => {
    const files = edited(small, {
      "trips/1-2032/t.yaml": transfer("absolute:\n  G1: { P1: 0.75 }\n").replace("REF0", "G1"),
    });
    expect(cellsOf(files)).toMatchObject({ "Annex 2 G1 P1": "0.8", "Annex 2 REF1 P1": "-0.4" });
  });

  test("a transfer carries the rounded estimator in either direction", () => {
    const forth = edited(small, { "trips/1-2032/t.yaml": transfer("") });
    const back = edited(forth, { "trips/1-2032/t.yaml": ["[REF0, REF1]", "[REF1, REF0]"] });
    expect([forth, back].map((files) => cellsOf(files)["Annex 2 REF1 P1"])).toEqual(["8.7", "10.9"]);
  });
});

test.each([
  ["unlike kinds", withA1("kind: TOTDLY, P1: 20.1"), "unlike-results north.yaml:6:3"],
  ["relative against whole", withA1("relative: true, P1: 0.1"), "unlike-results north.yaml:6:3"],
  [
    "a code that `previous` leaves unsettled",
    withA1("kind: SYSDLY, P1: 20.1, P2: 21.0, previous: { P1: 20.0, why: X }"),
    "unlike-results north.yaml:6:3",
  ],
  [
    "two relative results",
    edited(withA1("relative: true, P1: 20.1"), { [FIRST]: ["A1: {", "A1: { relative: true,"] }),
    "relative-twice north.yaml:6:3",
  ],
  ["a stated value beyond rounding", withA1("P1: 20.1, stated: { P1: 0.3 }"), "stated-gap north.yaml:6:33"],
  ["a stated value with nothing to replace", withA1("P1: 20.1, stated: { P2: 0.0 }"), "stated-gap north.yaml:6:33"],
  ["previous values without a reason", withA1("P1: 20.1, previous: { P1: 20.0 }"), "missing-key north.yaml:6:29"],
  ["a reference with no previous value", edited(small, { [LEG]: ["REF0", "REF1"] }), "no-previous north.yaml:3:1"],
  [
    "values for the reference",
    edited(small, { [LEG]: (text) => `${text}  REF0: { P1: 10.0 }\n` }),
    "reference-values north.yaml:10:3",
  ],
  [
    "a combination given beside its codes",
    withA1("P1: 20.1, P2: 21.0, previous: { P3: 1.0, why: X }"),
    "contradiction north.yaml:6:45",
  ],
  [
    "a combination given for entered codes",
    withA1("relative: true, P1: 0.1, P2: 0.1, previous: { P3: 1.0, only: [P3], entered: [P1, P2], why: X }"),
    "contradiction north.yaml:6:59",
  ],
  [
    "a transfer onto a value of a later leg",
    edited(withA1("P2: 21.0"), {
      "trips/1-2032/s.yaml": south("A1: { P1: 20.1 }"),
      "trips/1-2032/t.yaml": transfer("").replace("REF1", "A1"),
    }),
    "bad-transfer t.yaml:2:1",
  ],
  ["no adjust", edited(small, { [LEG]: [/adjust.*\n/, ""] }), "missing-key north.yaml:3:1"],
  [
    "adjust naming a missing leg",
    edited(small, { [LEG]: ["mean }", "mean, legs: [NORHT] }"] }),
    "unknown-leg north.yaml:4:35",
  ],
  [
    "two legs that adopt",
    edited(withA1("P1: 20.1, adopt: true"), { "trips/1-2032/s.yaml": south("A1: { P1: 20.1, adopt: true }") }),
    "adopted-twice s.yaml:6:19",
  ],
  [
    "two legs in one phase",
    edited(small, { "trips/1-2032/s.yaml": south("A1: { P1: 20.1 }").replace("2", "1") }),
    "duplicate-leg s.yaml:2:1",
  ],
  [
    "a transfer where both have the value",
    edited(small, { "trips/1-2032/t.yaml": transfer("absolute:\n  REF1: { P1: 3.0 }\n") }),
    "bad-transfer t.yaml:2:1",
  ],
  [
    "a transfer where neither has it",
    edited(small, { "trips/1-2032/t.yaml": transfer("").replace("REF0", "G1") }),
    "bad-transfer t.yaml:2:1",
  ],
])("error: %s", (_, files, expected) => {
  expect(diagnosticsOf(files).map(brief)).toEqual([expected]);
});

describe("warnings", () => {
  test.each([
    ["outlier north.yaml:6:3", withA1("P1: 23.0, P2: 21.0"), "A1: {"],
    ["date-far north.yaml:6:9", withA1("date: 2036.1, P1: 20.1, P2: 21.0"), "A1: {"],
    ["small-ensemble north.yaml:4:1", edited(small, { [LEG]: [/ {2}A2.*\n/, ""] })],
    [
      "unapplied-change north.yaml:4:1",
      edited(small, { [LEG]: (text) => text.replace("{ estimator: mean }", "none").replace(/1\.0 }/g, "1.7 }") }),
    ],
    ["large-correction north.yaml:4:1", edited(small, { [LEG]: [/1\.0 }/g, "4.0 }"] })],
    ["stale-against north.yaml:5:1", edited(small, { [LEG]: ["receivers:", "against: { P1: 10.1 }\nreceivers:"] })],
  ])("%s, until it is settled", (expected, files, inReceiver) => {
    expect(diagnosticsOf(files).map((each) => `${each.severity} ${brief(each)}`)).toEqual([`warning ${expected}`]);
    const settled = `settled: { ${expected.split(" ")[0]}: Checked. }`;
    expect(
      diagnosticsOf(
        edited(files, {
          [LEG]: inReceiver ? [inReceiver, `${inReceiver} ${settled},`] : ["phase", `${settled}\nphase`],
        }),
      ),
    ).toEqual([]);
  });

  test("a code that the annex would lack, and an entered value that no trip gave", () => {
    const later = south("A1: { P1: 20.0, P2: 21.0 }\n  REF1: { relative: true, P1: 0.1, previous: { entered: [P1] } }");
    const files = edited(small, {
      [LEG]: (text) => text.replace(", P2: 21.0", "").replace("{ estimator: mean }", "none"),
      "trips/1-2032/s.yaml": later,
    });
    expect(diagnosticsOf(files).map(brief)).toEqual([
      "code-ended north.yaml:6:3",
      "unlisted-code s.yaml:6:3",
      "second-visit s.yaml:6:3",
      "never-calibrated s.yaml:7:48",
    ]);
  });

  test("NIS3 would be an outlier, and two cables jump and come back", () => {
    const data = new Map([...v31].filter(([path]) => path.endsWith(".yaml")));
    // The larger correction that it causes comes back, reversed, in the next trip.
    const files = edited(data, {
      "trips/1001-2016/sim.yaml": [/ +exclude.*\n/, ""],
      "trips/1001-2016/apmp.yaml": ["cabdly-jump", "date-far"],
    });
    expect(addedDiagnosticsOf(files).map(({ rule, message }) => `${rule} ${/IMEU|BJNM|NIS3/.exec(message)}`)).toEqual([
      "cabdly-jump IMEU",
      "cabdly-jump BJNM",
      "outlier NIS3",
      "unapplied-change null",
    ]);
  });
});

describe("growth", () => {
  const leg =
    "leg: SIM\nphase: 2\nreference: BP21\nadjust: { estimator: mean }\nreceivers:\n  NIS4: { P1: -9.4, P2: -21.0, C1: -9.0 }\n";

  test("one file adds a leg with its text, tables and annex rows", () => {
    const files = edited(v31, { "trips/1001-2020/sim.yaml": leg });
    expect(cellsOf(files)).toMatchObject({
      "D.2.1 NIS4 dIDP1": "0.4",
      "D.2.1 mean dIDP1": "0.20",
      "D.2.1 median dIDP1": "(0.0,0.4)",
      "D.2.2 NIS4 P1": "-9.6",
      "Annex 4 NIS4 P1": "-9.6",
    });
    expect(markdownOf(files)).toContain(
      "### D.2 The SIM leg of 1001-2020\n\nThis leg calibrated one Group 1 receiver, at NIST.",
    );
  });

  test("the author's text replaces the standard one, and keeps the tables", () => {
    const markdown = markdownOf(
      edited(v31, {
        "trips/1001-2020/sim.yaml": leg,
        "trips/1001-2020/sim.md": "## Mine\n\nSee {{ref table finals}}.",
      }),
    );
    expect(markdown).toContain("### D.2 Mine\n\nSee Table D.2.2.\n\n**Table D.2.1.**");
  });

  test("a new folder adds a part and an annex, in the order of the years", () => {
    const files = edited(v31, { "trips/0999-2022/sim.yaml": leg });
    expect(cellsOf(files)).toMatchObject({ "E.1.1 NIS4 IDP1p": "-9.8", "Annex 5 BP21 P1": "28.2" });
  });

  test("a constellation is an edit of signals.yaml alone", () => {
    const beidou = (text) =>
      `${text}BeiDou:\n  codes: { B1C: 1575.42, B2a: 1176.45 }\n  combinations: { B3: [B1C, B2a] }\n`;
    expect(cellsOf(edited(v31, { "signals.yaml": beidou }))).toEqual(cellsOf(v31));
    const both = (path, values) => textOf(small, path).replace("A1: {", `A1: { ${values},`);
    const files = edited(small, {
      "signals.yaml": beidou,
      [FIRST]: both(FIRST, "B1C: 1.0, B2a: 1.0"),
      [LEG]: both(LEG, "B1C: 2.0, B2a: 1.0"),
    });
    expect(cellsOf(files)).toMatchObject({ "B.1.1 A1 dIDB1C": "1.0", "B.1.1 A1 dIDB3": "2.3" });
  });
});

test("the supplement's variants, worked by hand", () => {
  const files = edited(small, {
    [LEG]: (text) =>
      text
        .replace("A2: { P1: 30.2", "A2: { previous: { P1: 29.0, why: X }, P1: 30.2")
        .replace("C1: {", "C1: { kind: SYSDLY,"),
    [FIRST]: ["C1: {", "C1: { kind: SYSDLY,"],
  });
  // The changes in P1 are 0, 0.1, 1.2, 0.3 and 0.4. Those in P2 are all 0.
  expect(cellsOf(files)).toMatchObject({
    "S1 whole-trip DIDP1": "0.40",
    "S1 median DIDP1": "0.30",
    "S1 median shift(P1)": "-0.10",
    "S1 per-laboratory DIDP1": "0.34",
    "S1 median-combined DIDP1": "0.30",
    "S1 median-combined DIDP2": "0.00",
    "S1 median-combined DIDP3": "0.76",
    "S1 intdly-only count": "4",
    "S1 own-previous-only DIDP1": "0.20",
    "S1 without-one shift(P1)": "-0.20",
  });
});

test("accumulated change follows the final values, and breaks with continuity", () => {
  const drifts = computeDrifts(compile(v31).computation);
  const runs = (name) =>
    drifts
      .find(({ receiver }) => receiver.name === name)
      .runs.get("P1")
      .map((run) => run.map(({ total }) => total.valueOf()));
  expect(runs("OPMT")).toEqual([[0, -1.21, -1.81]]);
  expect(runs("IMEU")).toEqual([
    [0, -1.83],
    [0, 0.2],
  ]);
});
