import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { SETTLEABLE } from "../../scripts/diagnostics/rules.ts";
import { DelayRecord } from "../../scripts/laboratories/record.ts";
import { siteView } from "../../scripts/laboratories/site-view.ts";
import { explain } from "../../scripts/operations/explain.ts";
import { headerLines, lookUp, lookUpText } from "../../scripts/operations/receiver.ts";
import { verification } from "../../scripts/operations/verify.ts";
import { compile, makeSnapshot } from "../../scripts/pipeline/compile.ts";
import { readFolder } from "../../scripts/project/load.ts";
import { packageRoot } from "../../scripts/system/package.ts";
import { cggtts } from "../support/cggtts.ts";
import { runHere } from "../support/in-process.ts";
import { brief, cellsOf, diagnosticsOf, edited, folderWith, LEG, markdownOf, small, v31 } from "../support/project.ts";

import {
  base,
  INTERIM,
  interim,
  leg,
  moves,
  NEXT,
  open,
  receiverIn,
  report,
  rules,
  verdictOn,
  withInterim,
  withNext,
} from "../support/record.ts";

const scratch = folderWith();

describe("a leg that lacks a code", () => {
  test("ends it, with a notice whose two keys each mend it", () => {
    const files = withNext("A1: { P1: 20.2 }");
    const [found, ...others] = diagnosticsOf(files);
    expect([brief(found), found.message, others]).toEqual([
      "code-ended n.yaml:6:3",
      expect.stringContaining("A1 has no P2"),
      [],
    ]);
    expect(markdownOf(files)).toContain("Its P2 of 1-2032 ends here, for lack of a new result.");
    const [keeps, ends] = found.hint.match(/(ends|keeps): \[P2\]/g).map((key) => withNext(`A1: { P1: 20.2, ${key} }`));
    expect([rules(ends), rules(keeps)]).toEqual([[], []]);
    expect([cellsOf(ends)["1 A1 P2"], cellsOf(keeps)["1 A1 P2"], cellsOf(keeps)["Annex 3 A1 P2"]]).toEqual([
      undefined,
      "21.0",
      undefined,
    ]);
    expect(receiverIn(keeps, "A1").inForce.calIds).toEqual({ P1: "1-2034", P2: "1-2032" });
    expect([moves(files, ends), moves(ends, keeps), moves(keeps, files)]).toEqual([
      [],
      ["A1 P2 in force undefined 21.0"],
      ["A1 P2 in force 21.0 undefined"],
    ]);
    expect(report(base, keeps)).toContain("A1, 1-2034. Its P2 of 1-2032 stays in force.");
    expect(explain(compile(keeps), "1", "A1", "P2")).toMatch(/given in 1-2032.*north\.yaml:6/s);
    expect(() => explain(compile(ends), "1", "A1", "P2")).toThrow(
      expect.objectContaining({
        diagnostics: [expect.objectContaining({ hint: expect.stringContaining("not been in force since 1-2034") })],
      }),
    );
  });

  test("a kept value is the next trip's previous one, and an ended one is still compared in its leg", () => {
    const files = edited(withNext("A1: { P1: 20.3, keeps: all }\nB1: { P1: 40.4, P2: 41.0, ends: all }"), {
      "trips/1-2036/n.yaml": leg("A1: { P1: 20.3, P2: 21.4 }"),
    });
    expect(cellsOf(files)).toMatchObject({ "C.1 B1 dIDP1": "0.1", "D.1 A1 IDP2p": "21.0", "D.1 A1 dIDP2": "0.4" });
    expect(markdownOf(files)).toContain("Its previous values in P2 are from 1-2032, and were kept since.");
  });

  test.each([
    ["", "26.1", ["notice code-ended", "notice code-returns"]],
    ["", "26.0", ["notice code-ended"]],
    [", ends: P2", "26.1", ["notice code-returns"]],
    [", ends: P2", "26.0", []],
  ])("when it comes back%s as %s, it is not compared", (key, value, expected) => {
    const files = edited(withNext(`A1: { P1: 20.1${key} }`), {
      "trips/1-2036/n.yaml": leg(`A1: { P1: 20.1, P2: ${value} }`),
    });
    expect([rules(files), cellsOf(files)["D.1 A1 dIDP2"]]).toEqual([expected, undefined]);
  });
});

test.each([
  ["A1: { P1: 20.1, keeps: P2, ends: GPS }", "both keeps and ends P2", "A1: { P1: 20.1, keeps: P2, ends: P1 }"],
  ["A1: { P1: 20.1, P2: 21.0, keeps: P2 }", "keeps P2, yet has a new value", "A1: { P1: 20.1, P2: 21.0 }"],
  ["REF1: { P1: 1.0, ends: [P2] }", "no value in force in P2 to end", "REF1: { P1: 1.0 }"],
  ["REF1: { P1: 1.0, keeps: [P2] }", "no value in force in P2 to keep", "REF1: { P1: 1.0 }"],
  [
    "A1: { kind: TOTDLY, P1: 9.0, unrelated: New., keeps: all }",
    "cannot keep P2",
    "A1: { kind: TOTDLY, P1: 9.0, unrelated: New., ends: all }",
  ],
  [
    "A1: { P1: 20.1, keeps: all, exclude: { P2: Noisy. } }",
    "no result in P2 to exclude",
    "A1: { P1: 20.1, keeps: all }",
  ],
])("%s is a contradiction, in its place", (typed, words, mended) => {
  expect(diagnosticsOf(withNext(typed))).toMatchObject([
    { severity: "error", rule: "contradiction", message: expect.stringContaining(words), place: { line: 6 } },
  ]);
  expect(rules(withNext(mended))).toEqual([]);
});

test("a set-up that a later calibration does not give is named beside the values in force", () => {
  const files = withNext("A1: { P1: 20.1, P2: 21.0 }", edited(base, { [LEG]: ["A1: {", "A1: { CABDLY: 141.0,"] }));
  const words = "Its last recorded set-up, from 1-2032 (CABDLY 141.0 ns), is not in force.";
  expect([receiverIn(files, "A1").remarks, markdownOf(files)]).toEqual([[words], expect.stringContaining(words)]);
});

test("a trip that measured a receiver twice did not pass it over", () => {
  const files = edited(
    withNext(
      "A1: { date: 2034-02-01, P1: 20.1, P2: 21.0 }\nA2: { date: 2034-02-01, P1: 30.2, P2: 31.0 }",
      edited(base, { [LEG]: ["A1: {", "A1: { date: 2032,"] }),
    ),
    {
      "trips/1-2034/s.yaml": leg(
        "A1: { date: 2034-09-01, P1: 20.1, P2: 21.0, adopt: true }",
        "leg: S\nphase: 2\nreference: REF0\nadjust: none",
      ),
    },
  );
  expect(receiverIn(files, "A1", { on: "2034-05-01" })).toMatchObject({ inForce: { calId: "1-2032" }, passedOver: [] });
});

test("a header with a value that was released, and then corrected, is told so", () => {
  const released = readFolder(packageRoot, "out/releases/V3.1");
  const files = edited(new Map([...v31, ...released]), {
    "trips/1001-2020/apmp.yaml": ["P1: -27.6", "P1: -27.4"],
    "memo.yaml": (text) =>
      `${text}  - { version: V3.2, summary: Mended., corrects: [{ receiver: IM15, reason: A slip. }] }\n`,
  });
  const record = { record: new DelayRecord(makeSnapshot(compile(files))) };
  writeFileSync(join(scratch, "x"), cggtts("INT DLY = -27.6 ns (GPS P1) CAL_ID = 1001-2020"));
  expect(verification(record, [join(scratch, "x")], { receiver: "IM15" }).files[0]).toMatchObject({
    verdict: "differs",
    remarks: expect.arrayContaining(["Its P1 was released as −27.6 ns, and corrected in V3.2. A slip."]),
  });
});

describe("an interim file", () => {
  test("retires a receiver, which keeps its history and has no header lines", () => {
    const files = withInterim("A1: { ends: all }");
    const record = open(files);
    const found = lookUp(record, "A1");
    const since = "It has had no value in force since 9-2033 (2033-03-01). Repaired.";
    expect([rules(files), found.receiver.inForce, found.receiver.history.length]).toEqual([[], undefined, 3]);
    for (const text of [
      lookUpText(record, found),
      markdownOf(files),
      JSON.stringify(siteView(makeSnapshot(compile(files)))),
    ])
      expect(text).toContain(since);
    expect(() => headerLines(record, found, "cggtts")).toThrow(since);
    expect(verdictOn(files, "x", "INT DLY = 20.1 ns (GPS P1) CAL_ID = 1-2032", { receiver: "A1" }).files).toMatchObject(
      [{ verdict: "superseded", reason: expect.stringContaining("All its values end here.") }],
    );
    expect([moves(base, files), moves(files, base)]).toEqual([
      [],
      ["A1 P1 in force undefined 20.1", "A1 P2 in force undefined 21.0"],
    ]);
    expect(cellsOf(withNext("A1: { P1: 70.0 }\nB1: { P1: 40.3, P2: 41.0 }", files))["C.1 A1 dIDP1"]).toBeUndefined();
  });

  test("gives a set-up alone to a receiver that has no code in force, and every output has it", () => {
    const files = withInterim("REF1: { CABDLY: 80.0 }");
    expect([cellsOf(files)["1 REF1 CABDLY"], receiverIn(files, "REF1").inForce.CABDLY]).toEqual(["80.0", "80.0"]);
  });

  test("gives other hardware the old name, with no change and no large step", () => {
    const files = withInterim("A1: { ends: all, P1: 70.0 }");
    expect([rules(files), receiverIn(files, "A1").inForce]).toMatchObject([
      [],
      { values: { P1: "70.0" }, changes: {} },
    ]);
    expect(cellsOf(files)["Annex 2a A1 status"]).toBe("replaces");
    expect(Object.keys(receiverIn(files, "A1").inForce.values)).toEqual(["P1"]);
  });

  test("is withdrawn: what it replaced or ended is back, and a header that cites it fails", () => {
    const receivers = "A1: { P1: 25.0 }\nB1: { ends: all }";
    const [before, files] = [
      withInterim(receivers),
      withInterim(receivers, "\nwithdrawn: The wrong file was reduced."),
    ];
    expect(cellsOf(files)).toMatchObject({
      "1 A1 P1": "20.1",
      "1 B1 P1": "40.3",
      "Annex 2a A1 P1": "25.0",
      "Annex 2a A1 status": "withdrawn",
    });
    expect(receiverIn(files, "A1").history.at(-1)).toMatchObject({ setAside: "withdrawn", values: { P1: "25.0" } });
    expect(verdictOn(files, "x", "INT DLY = 25.0 ns (GPS P1) CAL_ID = 9-2033", { receiver: "A1" })).toMatchObject({
      ok: false,
      files: [{ verdict: "withdrawn", reason: expect.stringContaining("The wrong file was reduced.") }],
    });
    expect(moves(before, files)).toEqual([
      "A1 P1 25.0 undefined",
      "B1 P1 in force undefined 40.3",
      "B1 P2 in force undefined 41.0",
    ]);
    expect(moves(files, before)).toContain("A1 P1 in force 20.1 25.0");
    expect(report(before, files)).toMatch(/9-2033 +A1 +P1 +25\.0 +withdrawn/);
    // A reader of the first format, which takes each receiver's last row, must not meet these values.
    expect(compile(files).results).toMatchObject({ format: 2, trips: [{}, { interims: [{ receivers: [] }] }] });
  });
});

test("a code is excluded with its combination and difference, and the receiver stays a member in the others", () => {
  const files = edited(small, {
    [LEG]: (text) => text.replace("P2: 51.0", "P2: 58.0, exclude: { P2: Noisy. }"),
    "trips/1-2032/north.md": "{{table statistics}}\n",
  });
  // P1 has the mean of 0, 0.1, 0.2, 0.3 and 0.4; P3 has that of the first four, times 2.546.
  expect(cellsOf(files)).toMatchObject({
    "B.1.2 mean dIDP1": "0.20",
    "B.1.2 mean dIDP2": "0.00",
    "B.1.2 mean dIDP3": "0.38",
    "B.1.1 count dID(P1-P2)": "4",
    "B.1.1 count dIDP1": "5",
    "Annex 2 C1 P2": "58.0",
  });
  expect(rules(files)).toEqual(["warning small-ensemble"]);
  expect(markdownOf(files)).toMatch(
    /\+0\.4 \| 51\.0 \| \(\+7\.0\).*Excluded from the ensemble in P2 and P3\. Noisy\./s,
  );
  expect(explain(compile(files), "B.1.2", "mean", "dIDP2")).toContain("left out: C1. Noisy.");
});

test("a name passes to another receiver from one trip on", () => {
  const files = edited(v31, {
    "network.yaml": (text) =>
      `${text.replace("PT10]", "PT10, PT13]")}changes:\n  - { from: 1001-2022, receiver: PT13, aka: [PTBB] }\n`,
    "trips/1001-2022/e.yaml": leg(
      "PTBB: { date: 2022-05-02, P1: 31.0, P2: 30.0 }\nPT02: { date: 2022-05-02, P1: 305.7, P2: 320.7, C1: 306.1 }",
      "leg: E\nphase: 1\nreference: BP21\nadjust: none",
    ),
  });
  const annexes = (cells) => Object.entries(cells).filter(([key]) => /^(Annex [1-4]|[B-D])/.test(key));
  expect(annexes(cellsOf(files))).toEqual(annexes(cellsOf(v31)));
  expect(cellsOf(files)).toMatchObject({ "Annex 5 PT13 P1": "31.0", "E.1 PT02 dIDP1": "0.2" });
  expect(markdownOf(files)).toContain("From this trip on, the name PTBB means PT13.");
  expect(receiverIn(files, "ptbb")).toMatchObject({
    name: "PT13",
    remarks: [expect.stringContaining("now called PT02")],
  });
  expect(receiverIn(files, "PTBB", { on: "2020-01-01" })).toMatchObject({
    id: "PTBB",
    inForce: { values: { P1: "305.5" } },
  });
  expect(["2022-05-01", "2022-05-02"].map((on) => receiverIn(files, "PTBB", { on }).id)).toEqual(["PTBB", "PT13"]);
  const old = "INT DLY = 305.5 ns (GPS P1) CAL_ID = 1001-2018";
  expect(["GZPTBB58.600", "GZPTBB59.900"].map((name) => verdictOn(files, name, old).files[0])).toMatchObject([
    { receiver: "PT02", verdict: "agrees" },
    { receiver: "PT13", verdict: "not covered" },
  ]);
  expect(moves(v31, files)).toEqual([]);
  const undone = edited(files, { "network.yaml": [/changes:.*/s, ""], "trips/1001-2022/e.yaml": [/ {2}PT02.*\n/, ""] });
  expect(moves(files, undone)).toContain("PT13 P1 31.0 undefined");
});

describe("with no new key", () => {
  const south = (receivers, reference = "REF0") =>
    leg(receivers, `leg: SOUTH\nphase: 2\nreference: ${reference}\nadjust: none`);

  test("a second visit is in the history, and each leg's text says which one holds", () => {
    const files = edited(base, { "trips/1-2032/s.yaml": south("A1: { P1: 20.5, P2: 21.0 }") });
    expect(diagnosticsOf(files)).toMatchObject([
      { rule: "second-visit", hint: expect.stringContaining("adopt: true") },
    ]);
    expect(receiverIn(files, "A1").history.slice(1)).toMatchObject([
      { leg: "SOUTH", setAside: "other visit" },
      { leg: "NORTH" },
    ]);
    expect(markdownOf(files)).toMatch(
      /also measured in SOUTH; Annex.2 adopts the values of this leg.*also part of the NORTH leg; Annex.2 adopts the values of that leg/s,
    );
    expect(
      verdictOn(files, "x", "INT DLY = 20.5 ns (GPS P1) CAL_ID = 1-2032", { receiver: "A1" }).files[0].slip,
    ).toContain("SOUTH leg");
    for (const path of [LEG, "trips/1-2032/s.yaml"])
      expect(rules(edited(files, { [path]: ["A1: {", "A1: { adopt: true,"] }))).toEqual([]);
    expect(rules(edited(files, { "trips/1-2032/s.yaml": ["A1: {", "A1: { ends: all,"] }))).toEqual([
      "error contradiction",
    ]);
  });

  test("an older result that replaces a newer one is a warning, and its hint puts the newer in force", () => {
    const files = withNext(
      "A1: { date: 2034-05-01, P1: 20.3, P2: 21.0 }",
      edited(base, { [LEG]: ["A1: {", "A1: { date: 2035-02-01,"] }),
    );
    expect(diagnosticsOf(files).map(brief)).toEqual(["older-result n.yaml:6:9"]);
    const settled = edited(files, {
      [NEXT]: ["A1: {", "A1: { settled: { older-result: Shipping was late. },"],
      "trips/1-2034/i.yaml": leg("A1: { P1: 20.1 }", "interim: Again\ndate: 2035-02-01\nwhy: Measured last."),
    });
    expect([rules(settled), cellsOf(settled)["1 A1 P1"]]).toEqual([[], "20.1"]);
  });

  test("a reference's successor starts from its final values of an earlier leg, and is no member", () => {
    const files = edited(small, {
      [LEG]: (text) => `${text}  REF1: { P1: 5.0, P2: 6.0 }\n`,
      "trips/1-2032/s.yaml": leg(
        "A1: { P1: 20.6, P2: 21.0, adopt: true }",
        "leg: SOUTH\nphase: 2\nreference: REF1\nagainst: { P1: 4.8 }\nadjust: { estimator: mean }\nsettled: { small-ensemble: One. }",
      ),
    });
    expect([rules(files), cellsOf(files)]).toMatchObject([
      [],
      { "B.2.1 mean dIDP1": "0.60", "B.2.2 REF1 P1": "4.2", "Annex 2 REF1 P1": "4.8" },
    ]);
  });

  const rebased = edited(base, { [INTERIM]: interim("REF0: { P1: 11.5 }", "\nrebase: true") });

  test("previous values typed across a re-base stay as typed, and the notice's step mends that", () => {
    const typed = (more) =>
      withNext(`A1: { P1: 21.6, P2: 21.0, previous: { P1: 20.0, why: Reported.${more} } }`, rebased);
    const { rule, message, hint } = diagnosticsOf(typed("")).at(-1);
    expect([rule, message, cellsOf(typed(""))["C.1 A1 dIDP1"]]).toEqual([
      "previous-base",
      expect.stringContaining("+1.5 ns in P1"),
      "1.6",
    ]);
    const mended = typed(`, ${/step: \{.*?\}/.exec(hint)[0]}`);
    expect([rules(mended), cellsOf(mended)["C.1 A1 dIDP1"]]).toEqual([[], "0.1"]);
  });

  test("a change of kind gets its previous values ready to paste, steps included", () => {
    const files = edited(rebased, { [LEG]: ["A1: {", "A1: { CABDLY: 100.0, REFDLY: 30.0,"] });
    const typed = (more) => withNext(`A1: { kind: TOTDLY, P1: 91.7, P2: 91.0, ends: [REFDLY, CABDLY]${more} }`, files);
    const [{ hint }] = diagnosticsOf(typed(""));
    expect(hint).toMatch(/only for the same set-up.*P1: 91\.6, P2: 91\.0/s);
    const mended = typed(`, ${/previous: \{.*\}/.exec(hint)[0]}`);
    expect([rules(mended), cellsOf(mended)["C.1 A1 dIDP1"]]).toEqual([[], "0.1"]);
  });
});

describe("a standard text says only what the data show", () => {
  test("a correction does not move a reference whose annex row is from another leg", () => {
    const files = edited(v31, {
      "trips/1001-2020/e.yaml": leg(
        "OP71: { E1: 56.4, keeps: all }",
        "leg: E\nphase: 2\nreference: BP21\nadjust: { estimator: mean }",
      ),
    });
    expect(cellsOf(files)["Annex 4 BP21 E1"]).toBe("30.7");
    expect(markdownOf(files)).not.toContain("moves it from");
    expect(markdownOf(files)).toContain("Its values in the annex are those of the APMP leg.");
  });

  test("a study and a caption name the trip before only if every change is measured from it", () => {
    const study = (files) =>
      markdownOf(edited(withNext("A1: { P1: 20.3, P2: 21.0 }", files), { "trips/1-2034/part.md": "{{study}}\n" }));
    expect(study(base)).toMatch(/1-2034 minus 1-2032.*delays from 1-2032 to 1-2034/s);
    expect(study(withInterim("A1: { P1: 20.2 }"))).not.toMatch(/minus 1-2032|from 1-2032 to/);
  });

  test("a fixed correction is stated whatever the prose says, and prose that calls it the mean is flagged", () => {
    const files = edited(small, {
      [LEG]: ["estimator: mean", "estimator: mean, fixed: { P1: 0 }, why: Held."],
      "trips/1-2032/north.md": "The antenna is fixed to the roof.\nThe correction is the mean change.\n",
    });
    expect(markdownOf(files)).toContain("In P1 the correction is fixed, as explained under");
    expect(diagnosticsOf(files).map(brief)).toEqual(["fixed-in-prose north.md:2:1"]);
  });

  test("an interim calibration is never called a leg", () => {
    const files = withInterim("A1: { P1: 20.2 }");
    const { reason } = verdictOn(files, "x", "INT DLY = 40.3 ns (GPS P1) CAL_ID = 9-2033", { receiver: "B1" }).files[0];
    expect(`${reason} ${lookUpText(open(files), lookUp(open(files), "A1"))}`).not.toMatch(/\bleg\b/);
  });
});

test("a settled reason prints in the tables that the registry names", () => {
  const files = edited(base, {
    [LEG]: ["P1: 50.4", "P1: 59.0, settled: { outlier: A new antenna. }"],
    "trips/1-2032/north.md": "{{table statistics}}\n{{table finals}}\n",
  });
  const printing = () =>
    compile(files)
      .memorandum.sections.flatMap(({ blocks }) => blocks)
      .flatMap(({ table }) => (table?.footnotes.join().includes("A new antenna.") ? table.id.split("/")[1] : []));
  expect(printing().sort()).toEqual(SETTLEABLE.outlier.printedIn.toSorted());
});

describe("the age of a value", () => {
  const record = open(v31);

  test("the record says first where it ends, and which receivers were passed over", () => {
    expect(lookUpText(record, lookUp(record, "NIST"))).toMatch(
      /^Calibrations are recorded up to 2020-10-31; anything later is not included\./,
    );
    expect(["SEPA", "TLT2", "OP71", "BP0R"].map((name) => lookUp(record, name).receiver.passedOver)).toEqual([
      ["1001-2016", "1001-2018", "1001-2020"],
      ["1001-2020"],
      [],
      [],
    ]);
    const undated = edited(v31, {
      "trips/1001-2020/i.yaml": leg("OP71: { P1: 55.0 }", "interim: Later\nwhy: Repaired."),
    });
    expect(open(undated).record.end.text).toContain("Later has no date");
  });

  test.each([
    ["OP71", "2019-01-16", "1001-2016", 0],
    ["OP71", "2019-01-17", "1001-2018", 0],
    ["PTBB", "2016-10-20", "1001-2014", 1],
    ["NISS", "2019-03-01", "1001-2016", 1],
    ["IM21", "2020-09-20", "1001-2020", 0],
    ["OP71", "2013-01-01", undefined, 0],
  ])("%s on %s has the values of %s", (name, on, calId, doubts) => {
    const found = lookUp(record, name, { on });
    expect([found.receiver.inForce?.calId, found.doubts.length]).toEqual([calId, doubts]);
  });

  test("--on works in every format", async () => {
    const folder = folderWith(v31);
    for (const format of ["text", "json", "cggtts", "r2cggtts"]) {
      const { stdout } = await runHere(folder, ["receiver", "OP71", "--on", "2018-01-01", "--format", format]);
      expect([stdout.includes("55.7"), stdout.includes("55.2")], format).toEqual([true, false]);
    }
    expect((await runHere(folder, ["receiver", "OP71", "--on", "01/02/2018"])).stderr).toContain("[bad-date]");
  });
});

describe("verify on an archive", () => {
  const record = open(v31);
  const int = (p1, p2, calId, rest = "") =>
    `INT DLY = ${p1} ns (GPS P1), ${p2} ns (GPS P2)${calId ? ` CAL_ID = ${calId}` : ""}\n${rest}`;
  const swapped = int(53.8, 55.2, "1001-2018");

  test.each([
    [
      "GZOP7158.700",
      int(55.2, 53.8, "1001-2018", "CAB DLY = 191.7 ns\nREF DLY = 128.7 ns"),
      "differs",
      "CAB DLY and REF DLY are swapped",
    ],
    [
      "GZOP7158.700",
      int(55.2, 53.8, "1001-2018", "CAB DLY = 188.0 ns\nREF DLY = 128.7 ns"),
      "differs",
      "CAB DLY and REF DLY are swapped",
    ],
    [
      "GZOP7158.700",
      int(55.2, 53.8, "1001-2018", "CAB DLY = 128.7 ns\nREF DLY = 128.7 ns"),
      "agrees",
      "REFDLY is 128.7",
    ],
    ["GZOP7158.700", int(55.2, 53.8, "1001-2018", "\nCAB DLY = 128.7 ns\nREF DLY ="), "agrees", "no REFDLY"],
    ...["hdop7158.845", "op712001.p3", "CZBOP7158.845", "hdOP7100FRA58.845"].map((name) => [
      name,
      swapped,
      "differs",
      "are swapped",
    ]),
    ["op711705.p3", int(55.7, 54.4, "1001-2016"), "agrees", ""],
    ["op711901.p3", int(55.7, 54.4, "1001-2016"), "superseded", "too coarse"],
    ["GZOP7157.900", int(55.7, 54.4, "1001-2016"), "agrees", ""],
    ["GZOP7158.000", int(55.2, 53.8, "1001-2018"), "agrees", "reprocessed"],
    ["GZRO_658.300", int(56.7, 55.4, "1001-2016"), "agrees", "Table C.3"],
    ["GZRO_658.600", int(56.7, 55.4, "1001-2016"), "superseded", "Table C.3"],
    ["GZIM0658.600", int(-31.8, -18.4, "1001-2018"), "agrees", "Table D.1"],
    ["GZTLT358.600", int(-35.7, -32.2, "1001-2018"), "agrees", "Table D.1"],
    ["GZOP7158.701", int(55.2, 53.8), "not covered", "match those of 1001-2018, which were in force"],
    ["GZOP7158.701", int(55.5, 53.8), "not covered", "+0.3 ns in P1"],
  ])("%s with %j: %s", (name, lines, verdict, words) => {
    writeFileSync(join(scratch, name), cggtts(lines));
    const [found] = verification(record, [join(scratch, name)], {}).files;
    expect([found.verdict, JSON.stringify(found)]).toEqual([verdict, expect.stringContaining(words)]);
  });

  test.each([
    ["TLT3", int(-35.6, -32.2, "1001-2020")],
    ["NC01", int(218.3, 222.3, "1001-2018")],
    ["NC4C", int(212.4, 210.8, "1001-2016")],
  ])("the published value of %s gets its row's note, and no guess", (receiver, lines) => {
    writeFileSync(join(scratch, "noted"), cggtts(lines));
    const [{ verdict, slip, remarks }] = verification(record, [join(scratch, "noted")], { receiver }).files;
    expect([verdict, slip, remarks[0]]).toEqual([
      "differs",
      undefined,
      expect.stringContaining("The memorandum notes"),
    ]);
  });

  test("--strict fails unless all agree, a run that compared nothing says so, and a program's habit is said once", async () => {
    const short = (text) =>
      text.replace(/CKSUM = (\w\w)/, (_, sum) => `CKSUM = ${((Number.parseInt(sum, 16) + 224) % 256).toString(16)}`);
    const headers = ["58.700", "58.702"].map((day) => [`in/GZOP71${day}`, short(cggtts(int(55.2, 53.8)))]);
    const folder = folderWith(new Map([...v31, ...headers]));
    const { code, stdout } = await runHere(folder, ["verify", "in"]);
    expect([code, stdout.match(/sbf2cggtts|is wrong|Nothing was compared/g)]).toEqual([
      0,
      ["sbf2cggtts", "Nothing was compared"],
    ]);
    expect((await runHere(folder, ["verify", "in", "--strict"])).code).toBe(1);
  });

  test("paramCGGTTS.dat gets no key that R2CGGTTS lacks", () => {
    const beidou = open(
      edited(base, {
        "signals.yaml": (text) => `${text}BeiDou:\n  codes: { B1I: 1561.098, B3I: 1268.52 }\n`,
        [INTERIM]: interim("REF1: { B1I: 1.0, B3I: 2.0 }"),
      }),
    );
    const { text, cautions } = headerLines(beidou, lookUp(beidou, "REF1"), "r2cggtts");
    expect([text.match(/B\dI/g), cautions[0]]).toEqual([["B1I"], expect.stringContaining("no key for BeiDou B3I")]);
  });
});

test("a notice heads a command's output once, and then only closes it, while check always has it", async () => {
  const folder = folderWith(withNext("A1: { P1: 20.2 }"));
  const said = async (...args) => (await runHere(folder, args)).stderr;
  expect(await said("build", "--no-pdf")).toContain("A1 has no P2");
  expect(await said("build", "--no-pdf")).toBe("1 earlier notice (code-ended) still stands: see g1memo check.\n");
  expect(await said("check")).toContain("A1 has no P2");
});

test("a release that is repeated does not make old notices print again", async () => {
  const folder = folderWith(withNext("A1: { P1: 20.2 }"));
  const said = async (...args) => (await runHere(folder, args)).stderr;
  expect(await said("release")).toContain("A1 has no P2");
  await said("release");
  const later = await said("build", "--no-pdf");
  expect(later).toContain("1 earlier notice (code-ended) still stands");
  expect(later).not.toContain("A1 has no P2");
});
