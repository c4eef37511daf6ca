import { read as readWorkbook, utils } from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { siteView } from "../../scripts/laboratories/site-view.ts";
import { makeWorkbook } from "../../scripts/laboratories/workbook.ts";
import { computeDrifts } from "../../scripts/metrology/drift.ts";
import { explain } from "../../scripts/operations/explain.ts";
import { headerLines, lookUp, lookUpText } from "../../scripts/operations/receiver.ts";
import { compile, makeSnapshot } from "../../scripts/pipeline/compile.ts";
import { writeTogether } from "../../scripts/system/files.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import { brief, cellsOf, diagnosticsOf, edited, folderWith, LEG, markdownOf } from "../support/project.ts";
import {
  INTERIM,
  interim,
  leg,
  moves,
  NEXT,
  open,
  receiverIn,
  report,
  rules,
  base as undated,
  verdictOn,
  withNext,
} from "../support/record.ts";

skipPrinting();

const base = edited(undated, { [LEG]: ["A1: {", "A1: { date: 2032-05-01, REFDLY: 50.0, CABDLY: 100.0,"] });
const withInterim = (receivers, more, files = base) => edited(files, { [INTERIM]: interim(receivers, more) });
const later = (receivers, date = "2033-09-01") => leg(receivers, `interim: Later\ndate: ${date}\nwhy: Back.`);
const A1 = "A1: { date: 2034-05-01, P1: 20.1, P2: 21.0, REFDLY: 50.0, CABDLY: 100.0 }";
const sheetOf = (files, name) =>
  utils.sheet_to_json(readWorkbook(makeWorkbook(makeSnapshot(compile(files)))).Sheets[name], { range: 2 });
const siteOf = (files, older = base) => siteView(makeSnapshot(compile(files)), compile(older).results);
const onSite = (files, name) =>
  siteOf(files).laboratories.flatMap(({ name: home, receivers }) =>
    receivers.filter((each) => each.name.startsWith(name)).map((each) => ({ ...each, home })),
  )[0];
// MJD 63657 is 2033-03-01, the day of the interim file.
const verdict = (files, day, lines) => verdictOn(files, `GZAONE63.${day}`, lines).files[0];
const header = (p2, calId = "1-2032") => `INT DLY = 20.1 ns (GPS P1), ${p2} ns (GPS P2) CAL_ID = ${calId}`;

describe("a step", () => {
  const files = withInterim("A1: { step: { P2: 2.9 } }");

  test("moves one value, which keeps its Cal_Id, in every output", () => {
    const record = open(files);
    const found = lookUp(record, "A1");
    expect(rules(files)).toEqual([]);
    expect(cellsOf(files)).toMatchObject({
      "1 A1 P1": "20.1",
      "1 A1 P2": "23.9",
      "1 A1 CABDLY": "100.0",
      "1 A1 Cal_Id": "1-2032",
      "Annex 2 A1 P2": "21.0",
      "Annex 2a A1 P2": "23.9",
      "Annex 2a A1 status": "steps",
    });
    expect(headerLines(record, found, "cggtts").text).toContain("23.9 ns (GPS P2)     CAL_ID = 1-2032");
    expect(headerLines(record, found, "r2cggtts").text).toMatch(/REFERENCE\n1-2032\n.*P2 GPS \(in ns\)\n23\.9/s);
    expect(lookUpText(record, found)).toMatch(/9-2033 +2033-03-01 +step +23\.9\n +change +\+2\.9/);
    expect(["2033-02-28", "2033-03-01"].map((on) => receiverIn(files, "A1", { on }).inForce.values.P2)).toEqual([
      "21.0",
      "23.9",
    ]);
    for (const sheet of ["In force", "Annex 2a"])
      expect(sheetOf(files, sheet).find(({ Receiver }) => Receiver === "A1")).toMatchObject({
        Cal_Id: "1-2032",
        P2: 23.9,
        Notes: expect.stringContaining("+2.9 ns in P2"),
      });
    expect(onSite(files, "A1")).toMatchObject({ calId: "1-2032", news: "new" });
    expect(siteOf(files)).toMatchObject({ added: [], events: [{ text: expect.stringContaining("21.0 to 23.9") }] });
    expect(explain(compile(files), "1", "A1", "P2")).toMatch(
      /stepped in 9-2033.*in force \+ step.*2\.9 {2}\[.*i\.yaml:5/s,
    );
    expect(report(base, files)).toContain("A1, 9-2033. A step of +2.9 ns in P2 (from 21.0 to 23.9 ns);");
    expect(compile(files).results).toMatchObject({
      format: 3,
      trips: [
        {},
        { interims: [{ receivers: [{ values: { P2: "23.9" }, calIds: { P2: "1-2032" }, step: { P2: "2.9" } }] }] },
      ],
    });
  });

  test("is in the next trip's previous value, is not borrowed, and is no drift", () => {
    const next = withNext(A1.replace("21.0", "24.0"), files);
    const { computation } = compile(next);
    expect(cellsOf(next)).toMatchObject({ "C.1 A1 IDP2p": "23.9", "C.1 A1 dIDP2": "0.1" });
    expect(computation.trips[2].legs[0].entries.at(-1).borrowed.size).toBe(0);
    const { runs } = computeDrifts(computation).find(({ receiver }) => receiver.name === "A1");
    expect(runs.get("P2").map((run) => run.map(({ total }) => total.toString()))).toEqual([["0", "0", "0.1"]]);
    expect(markdownOf(next)).not.toContain("1-2034 minus 1-2032");
  });

  test.each([
    [656, header(21.0), "agrees", undefined],
    [657, header(23.9), "agrees", undefined],
    [657, header(21.0), "differs", "These values lack the step of 9-2033 (2033-03-01)."],
    [656, header(23.9), "differs", expect.stringContaining("came after the file's day")],
  ])("verify on day %i takes %s", (day, lines, expected, slip) => {
    const found = verdict(files, day, lines);
    expect([found.verdict, found.slip]).toEqual([expected, slip]);
  });

  test("verify takes either value where the date is too coarse, and tells which Cal_Id to cite", () => {
    const coarse = edited(files, { [INTERIM]: ["2033-03-01", "2033"] });
    expect([21.0, 23.9].map((value) => verdict(coarse, 700, header(value)).verdict)).toEqual(["agrees", "agrees"]);
    expect(verdict(files, 700, header(23.9, "9-2033")).remarks.join()).toContain("The Cal_Id to cite is 1-2032.");
  });

  test("is guarded once released, and so is the value under it", () => {
    const movesAfter = (change) => moves(files, edited(files, change));
    expect(moves(base, files)).toEqual([]);
    expect(movesAfter({ [INTERIM]: ["2.9", "3.0"] })).toEqual(["A1 P2 23.9 24.0", "A1 step in P2 2.9 3.0"]);
    expect(movesAfter({ [INTERIM]: ["step: { P2: 2.9 }", "P2: 23.9"] })).toEqual(["A1 step in P2 2.9 undefined"]);
    expect(movesAfter({ [INTERIM]: null })).toContain("A1 P2 23.9 undefined");
    expect(movesAfter({ [LEG]: ["P2: 21.0", "P2: 21.1"] })).toEqual(["A1 P2 21.0 21.1", "A1 P2 23.9 24.0"]);
  });

  test("that is withdrawn moves nothing, and is still on record", () => {
    const withdrawn = withInterim("A1: { step: { P2: 2.9 } }", "\nwithdrawn: A slip.");
    expect(cellsOf(withdrawn)["1 A1 P2"]).toBe("21.0");
    expect(moves(withdrawn, files)).toEqual(["A1 step in P2 undefined 2.9"]);
    expect(markdownOf(withdrawn)).toContain("This entry, a step of +2.9 ns in P2, is withdrawn");
  });
});

describe("a move", () => {
  const lent = withInterim("A1: { laboratory: lb, REFDLY: 33.0, CABDLY: 180.35 }");
  const BACK = "A1: { laboratory: LA, REFDLY: 50.0, CABDLY: 100.0 }";

  test("puts the receiver there from its date, in every output", () => {
    const where = "It was calibrated at LA, and has been at LB since 2033-03-01.";
    expect(rules(lent)).toEqual([]);
    expect(["2033-02-28", "2033-03-01"].map((on) => receiverIn(lent, "A1", { on }).laboratory)).toEqual(["LA", "LB"]);
    expect(lookUp(open(lent), "LB").laboratory.receivers.map(({ name }) => name)).toEqual(["A1", "B1"]);
    expect(markdownOf(lent)).toMatch(/\| LB \| A1 \(AONE\) .*Moved from LA to LB\./s);
    expect(sheetOf(lent, "In force").find(({ Receiver }) => Receiver === "A1")).toMatchObject({
      Lab: "LB",
      Cal_Id: "1-2032",
    });
    expect(onSite(lent, "A1")).toMatchObject({ home: "LB", notes: expect.arrayContaining([where]) });
    expect(verdict(lent, 700, header(21.0))).toMatchObject({
      verdict: "agrees",
      remarks: expect.arrayContaining([where]),
    });
    expect(explain(compile(lent), "1", "A1", "P1")).toContain(where);
    expect(report(base, lent)).toContain("A1, 9-2033. Moved from LA to LB.");
  });

  test("verify takes the cables of the site that it has left for superseded", () => {
    const lines = `${header(21.0)}\nCAB DLY = 100.0 ns\nREF DLY = 50.0 ns`;
    expect([656, 657].map((day) => verdict(lent, day, lines).verdict)).toEqual(["agrees", "superseded"]);
  });

  test("prints a set-up with the digits typed, everywhere", () => {
    expect(cellsOf(lent)).toMatchObject({ "1 A1 CABDLY": "180.35", "Annex 2a A1 CABDLY": "180.35" });
  });

  test("holds in later trips until it moves again, and a return is no jump of the cable", () => {
    const away = withNext(A1.replace("100.0", "180.3"), lent);
    const back = edited(away, { "trips/1-2034/back.yaml": later(BACK, "2035-01-01") });
    expect(compile(away).results.trips[2].receivers.at(-1)).toMatchObject({ name: "A1", laboratory: "LB" });
    expect(markdownOf(away)).toContain("Its previous calibration was at LA.");
    expect([rules(back), receiverIn(back, "A1").laboratory, moves(away, back)]).toEqual([[], "LA", []]);
    expect(rules(edited(lent, { "trips/1-2032/back.yaml": later(BACK) }))).toEqual([]);
  });

  test("and a line of changes are one sequence", () => {
    const line = (to) => ({
      "network.yaml": (text) => `${text}changes: [{ from: 1-2034, receiver: A1, laboratory: ${to} }]\n`,
    });
    const home = withNext("B1: { P1: 40.3, P2: 41.0 }", edited(lent, line("LA")));
    expect([rules(home), receiverIn(home, "A1").passedOver, onSite(home, "A1").home]).toEqual([[], [], "LA"]);
    expect(receiverIn(home, "A1").remarks).toEqual(["Its REFDLY and CABDLY were recorded at LB."]);
    expect(diagnosticsOf(edited(lent, line("LB")))).toMatchObject([
      { rule: "contradiction", message: "A1 is already at LB before 1-2034, since 9-2033." },
    ]);
  });

  test("a trip passes a receiver over only where it then stood", () => {
    expect(receiverIn(withNext("B1: { P1: 40.3, P2: 41.0 }", lent), "A1").passedOver).toEqual(["1-2034"]);
    expect(receiverIn(withNext("A2: { P1: 30.2, P2: 31.0 }", lent), "A1").passedOver).toEqual([]);
  });

  test("with the old site's set-up gets a notice, and both of its keys mend it", () => {
    const [{ rule, hint }] = diagnosticsOf(withInterim("A1: { laboratory: LB }"));
    const mended = hint.match(/(ends|keeps): \[.*?\]/g).map((key) => withInterim(`A1: { laboratory: LB, ${key} }`));
    expect([rule, ...mended.map(rules), ...mended.map((files) => cellsOf(files)["1 A1 CABDLY"])]).toEqual([
      "assumed",
      [],
      [],
      undefined,
      "100.0",
    ]);
  });

  test("is guarded once released, and so are the trips after it", () => {
    expect(moves(lent, edited(lent, { [INTERIM]: ["lb", "LC"] }))).toEqual(["A1 laboratory LB LC"]);
    expect(moves(edited(lent, { [INTERIM]: ["why", "withdrawn: A slip.\nwhy"] }), lent)).toContain(
      "A1 laboratory LA LB",
    );
    expect(moves(lent, base)).toContain("A1 laboratory LB undefined");
    expect(moves(withNext(A1, base), withNext(A1, lent))).toEqual(["A1 laboratory LA LB"]);
  });
});

describe("absolute values", () => {
  const files = withInterim("REF1: { absolute: true, P1: 5.0, P2: 6.0 }");
  const corrected = (first) =>
    edited(first, {
      [NEXT]: leg(
        "B1: { P1: 40.7, P2: 41.0 }",
        "leg: N\nphase: 1\nreference: REF1\nadjust: { estimator: mean }\nsettled: { small-ensemble: One. }",
      ),
    });

  test("are marked, and a correction that moves them gets its notice", () => {
    const words = "Its P1 and P2 come from an absolute calibration.";
    const plain = withInterim("REF1: { P1: 5.0, P2: 6.0 }");
    expect([rules(corrected(files)), rules(corrected(plain))]).toEqual([["notice absolute-moved"], []]);
    expect(cellsOf(files)["Annex 2a REF1 status"]).toBe("absolute");
    for (const text of [
      markdownOf(files),
      receiverIn(files, "REF1").remarks,
      onSite(files, "REF1").notes,
      sheetOf(files, "Annex 2a")[0].Notes,
      explain(compile(files), "1", "REF1", "P1"),
      report(base, files),
      verdictOn(files, "x", "INT DLY = 5.0 ns (GPS P1) CAL_ID = 9-2033", { receiver: "REF1" }).files[0].remarks,
    ])
      expect(text).toContain(words);
    expect(moves(files, plain)).toEqual(["REF1 absolute yes no"]);
  });
});

describe("a laboratory that leaves", () => {
  const leaving = (more = "") => ({
    "network.yaml": (text) => `${text}changes:\n  - { from: 1-2034, laboratory: LC, group: none }\n${more}`,
  });
  const files = edited(base, leaving());
  const words = "LC takes no part in the trips from 1-2034 on.";

  test("keeps its values, and every output says that it has left", () => {
    expect([rules(files), cellsOf(files)["1 C1 P1"]]).toEqual([[], "50.4"]);
    for (const text of [
      markdownOf(files),
      receiverIn(files, "C1").remarks,
      onSite(files, "C1").notes,
      sheetOf(files, "In force").find(({ Receiver }) => Receiver === "C1").Notes,
      explain(compile(files), "1", "C1", "P1"),
      verdictOn(files, "x", "INT DLY = 50.4 ns (GPS P1) CAL_ID = 1-2032", { receiver: "C1" }).files[0].remarks,
    ])
      expect(text).toContain(words);
    expect(report(base, files)).toContain("LC takes no part from 1-2034 on.");
    expect(markdownOf(withNext(A1, files))).toContain("From this trip on, LC takes no part.");
  });

  test("is measured again only after it has come back", () => {
    const visit = { "trips/1-2036/n.yaml": leg("C1: { P1: 50.4, P2: 51.0 }") };
    const [{ rule, hint }] = diagnosticsOf(edited(withNext(A1, files), visit));
    const back = edited(withNext(A1, edited(base, leaving(`  ${/- \{.*/.exec(hint)[0]}\n`))), visit);
    expect([rule, rules(back), receiverIn(back, "C1").remarks]).toEqual(["contradiction", [], []]);
  });

  test("is guarded once that trip is released", async () => {
    const folder = folderWith(withNext(A1, files));
    await succeedHere(folder, ["release"]);
    writeTogether(folder, base);
    expect((await runHere(folder, ["check"])).stderr).toMatch(/LC in Group 1 in 1-2034.*past-rewritten/);
  });
});

test.each([
  ["REF1: { step: { P1: 1.0 } }", "contradiction i.yaml:5:23", "as a value of P1", "REF1: { P1: 1.0 }"],
  ["A1: { P2: 23.9, step: { P2: 2.9 } }", "contradiction i.yaml:5:31", "remove the value", "A1: { step: { P2: 2.9 } }"],
  ["A1: { ends: P2, step: { P2: 2.9 } }", "contradiction i.yaml:5:31", "Remove the step", "A1: { ends: P2 }"],
  ["A1: { relative: true, step: { P2: 2.9 } }", "contradiction i.yaml:5:37", '"relative"', "A1: { step: { P2: 2.9 } }"],
  ["A1: { step: 2.9 }", "wrong-type i.yaml:5:15", "step: { P1: 2.9 }", "A1: { step: { P1: 2.9 } }"],
  [
    "A1: { previous: { step: { P2: 2.9 } } }",
    "unknown-key i.yaml:5:9",
    "step: { P2: 2.9 }",
    "A1: { step: { P2: 2.9 } }",
  ],
  ["B1: { laboratory: LX }", "unknown-laboratory i.yaml:5:9", "Did you mean", "B1: { laboratory: LC }"],
  ["B1: { laboratory: LB }", "contradiction i.yaml:5:9", 'Correct "laboratory"', "B1: { laboratory: LC }"],
  ["B1: { lab: LC }", "unknown-key i.yaml:5:9", '"laboratory: NAME"', "B1: { laboratory: LC }"],
  ["B1: { retired: true }", "unknown-key i.yaml:5:9", "ends: all", "B1: { ends: all }"],
  ["REF1: { absolute: true, CABDLY: 1 }", "empty-value i.yaml:5:11", 'remove "absolute"', "REF1: { CABDLY: 1 }"],
  [
    "REF0: { absolute: true, P1: 10.5 }",
    "bad-rebase i.yaml:5:11",
    "ends: [P1]",
    "REF0: { absolute: true, P1: 10.5, ends: [P1] }",
  ],
])("%s is refused in its place, with a hint that mends it", (typed, expected, hint, mended) => {
  const found = diagnosticsOf(withInterim(typed));
  expect([found.map(brief), found[0].hint]).toEqual([[expected], expect.stringContaining(hint)]);
  expect(rules(withInterim(mended))).toEqual([]);
});

test.each(["step: { P1: 1.0 }", "laboratory: LC"])("%s needs a date", (key) => {
  const files = edited(withInterim(`B1: { ${key} }`), { [INTERIM]: [/date.*\n/, ""] });
  expect(diagnosticsOf(files).map(brief)).toEqual(["missing-key i.yaml:4:9"]);
});

describe("no value leaves unannounced", () => {
  test("an offset in one code ends all else, and the hint names the step", async () => {
    const files = withInterim("A1: { relative: true, P2: 2.9 }");
    const [{ rule, message, hint }] = diagnosticsOf(files);
    expect([rule, message]).toEqual(["code-ended", expect.stringContaining("P1, REFDLY and CABDLY")]);
    expect(rules(withInterim(`A1: { ${/step: \{.*?\}/.exec(hint)[0]} }`))).toEqual([]);
    expect(rules(withInterim(`A1: { relative: true, P2: 2.9, ${/ends: all/.exec(hint)[0]} }`))).toEqual([]);
    const listed = "No longer in force (ns)\n  A1, from 9-2033 on: P1 20.1, REFDLY 50.0, CABDLY 100.0";
    expect(report(base, files)).toContain(listed);
    const folder = folderWith(base);
    await succeedHere(folder, ["release"]);
    writeTogether(folder, files);
    const { stdout } = await succeedHere(folder, ["release", "V2", "--summary", "X", "--date", "2034-01-01"]);
    expect(stdout.replace("):", ")")).toContain(listed);
  });

  test("a trip's first leg ends the reference's CABDLY, and each key of the hint mends that", () => {
    const cabled = edited(base, { [LEG]: (text) => `${text}  REF0: { CABDLY: 140.8 }\n` });
    const [found] = diagnosticsOf(withNext(A1, cabled));
    expect([brief(found), found.message]).toEqual([
      "code-ended n.yaml:3:1",
      expect.stringContaining("REF0 has no CABDLY"),
    ]);
    const mended = found.hint
      .match(/(ends|keeps): \[CABDLY\]/g)
      .map((key) => withNext(`${A1}\nREF0: { ${key} }`, cabled));
    expect(mended.map((files) => [rules(files), cellsOf(files)["1 REF0 CABDLY"]])).toEqual([
      [[], "140.8"],
      [[], undefined],
    ]);
  });

  test("a hint keeps what the key already lists", () => {
    const [{ hint }] = diagnosticsOf(withNext("A1: { P1: 20.1, keeps: all }", base));
    expect(rules(withNext(`A1: { P1: 20.1, ${/keeps: \[.*?\]/.exec(hint)[0]} }`, base))).toEqual([]);
  });
});

test("nothing typed vanishes: a later leg's set-up of the reference is on record, and the hint puts it in force", () => {
  const second = (keys) => ({
    "trips/1-2032/s.yaml": leg(
      `REF0: { ${keys} }\nG1: { P1: 60.0, P2: 61.0 }`,
      "leg: S\nphase: 2\nreference: REF0\nadjust: none",
    ),
  });
  const files = edited(base, second("CABDLY: 140.8"));
  const [{ rule, hint }] = diagnosticsOf(files);
  expect(receiverIn(files, "REF0")).toMatchObject({
    history: [{}, { leg: "S", CABDLY: "140.8" }, {}],
    remarks: ["Its last recorded set-up, from the S leg of 1-2032 (CABDLY 140.8 ns), is not in force."],
  });
  const mended = edited(files, { [LEG]: (text) => `${text}  ${/REF0: \{.*?\}/.exec(hint)[0]}\n` });
  expect([rule, rules(mended), cellsOf(mended)["1 REF0 CABDLY"]]).toEqual(["second-visit", [], "140.8"]);
  expect(rules(edited(base, second("CABDLY: 140.8, adopt: false")))).toEqual([]);
  expect(receiverIn(edited(base, second("date: 2032-08-01")), "REF0").history[1].date).toBe("2032-08-01");
});

describe("a new value meets the last one", () => {
  const retired = withInterim("B1: { ends: all }");

  test("after a retirement, as a notice, and previous.from compares the two", () => {
    expect(diagnosticsOf(withNext("B1: { P1: -40.3 }", retired))).toMatchObject([
      { severity: "notice", rule: "code-returns", message: expect.stringContaining("was 40.3 ns in 1-2032") },
    ]);
    expect(rules(withNext("B1: { P1: -40.3, unrelated: Rebuilt. }", retired))).toEqual([]);
    const compared = withNext("B1: { P1: 40.5, previous: { from: B1, why: The same hardware. } }", retired);
    expect([rules(compared), cellsOf(compared)["C.1 B1 dIDP1"]]).toEqual([[], "0.2"]);
    expect(receiverIn(compared, "B1").inForce.changes).toEqual({ P1: "0.2" });
  });

  test.each([
    ["in an interim file after a retirement", retired, "B1: { P1: 46.0 }", ["notice code-returns"]],
    ["with a lost sign under 20 ns", withInterim("REF1: { P1: -9.7 }"), "REF1: { P1: 9.7 }", ["notice large-step"]],
    ["as a whole delay under step", base, "REF0: { step: { P1: 12.9 } }", ["notice large-step"]],
    ["after an ordinary repair", base, "B1: { P1: 27.3 }", []],
  ])("%s", (_, files, receivers, expected) => {
    expect(rules(edited(files, { "trips/1-2032/j.yaml": later(receivers) }))).toEqual(expected);
  });
});

test("a withdrawn file names the correction that still rests on it", () => {
  const files = (fixed) =>
    edited(withInterim("B1: { P1: 39.5 }", "\nwithdrawn: A slip."), {
      [NEXT]: leg(
        "B1: { P1: 40.3, P2: 41.0 }",
        `leg: N\nphase: 1\nreference: REF0\nadjust: { estimator: mean, fixed: { ${fixed} }, why: Kept. }`,
      ),
    });
  // With the file, the mean of 0 and 0.8 is 0.4.
  expect(markdownOf(files("P1: 0.4"))).toContain("The correction of N in 1-2034 still rests on these values in P1");
  for (const other of ["P1: 0.1", "P2: 0"]) expect(markdownOf(files(other))).not.toMatch(/still rests|changes nothing/);
});
