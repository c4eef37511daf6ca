import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { computeDrifts } from "../../scripts/metrology/drift.ts";
import { explain } from "../../scripts/operations/explain.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { renderResults } from "../../scripts/versions/results.ts";
import { parseResults } from "../../scripts/versions/snapshot.ts";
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
const NEXT = "trips/1-2034/north.yaml";
const changes = (...lines) => ({
  "network.yaml": (text) => `${text}changes:\n${lines.map((line) => `  - { ${line} }\n`).join("")}`,
});
const interim = (receivers, keys = "", name = "9-2031") =>
  `interim: ${name}\nwhy: Repaired.\n${keys}${keys && "\n"}receivers:\n  ${receivers}\n`;
const after2030 = (...all) => edited(small, { "trips/1-2030/i.yaml": interim(...all) });
const adjusted = (keys) => edited(small, { [LEG]: ["mean }", `mean, ${keys} }`] });
const found = (files) => diagnosticsOf(files).map((each) => `${each.severity} ${brief(each)}`);

describe("changes in the network", () => {
  test("they leave every word and figure of the earlier trips", () => {
    const files = edited(
      v31,
      changes(
        "from: 1001-2022, laboratory: NTSC, group: 1",
        "from: 1001-2022, receiver: PT09, laboratory: ROA",
        "from: 1001-2024, laboratory: SU, region: euramet",
      ),
    );
    expect(markdownOf(files)).toBe(markdownOf(v31));
  });

  test("from their trip on, they decide the ensemble, the laboratory and the order of the rows", () => {
    const files = edited(small, {
      ...changes("from: 1-2032, laboratory: LG, group: 1", "from: 1-2032, receiver: AONE, laboratory: LC"),
      [LEG]: (text) => `${text}  G1: { P1: 60.8, P2: 61.0 }\n`,
    });
    expect(cellsOf(files)["B.1.1 mean dIDP1"]).toBe("0.30");
    const { trips } = compile(files).results;
    expect(
      trips.map(({ receivers }) => receivers.map(({ name, laboratory }) => `${laboratory} ${name}`).slice(1, 4)),
    ).toEqual([
      ["LA A1", "LA A2", "LB B1"],
      ["LA A2", "LB B1", "LC A1"],
    ]);
    expect(markdownOf(files)).toContain("Its previous calibration was at LA.");
  });

  test.each([
    ["from: 2032, laboratory: LG, group: 1", "bad-name network.yaml:10:13"],
    ["from: 1-2031, laboratory: LG, group: 1", "unknown-trip network.yaml:10:5"],
    ["from: 1-2034, laboratory: LX, group: 1", "unknown-laboratory network.yaml:10:21"],
    ["from: 1-2034, receiver: Z9, laboratory: LA", "unknown-receiver network.yaml:10:21"],
    ["from: 1-2034, laboratory: LG", "missing-key network.yaml:10:5"],
    ["from: 1-2034, laboratory: LG, group: 3", "unknown-value network.yaml:10:44"],
    ["from: 1-2034, laboratory: LA, group: 1", "contradiction network.yaml:10:5"],
    ["from: 1-2034, laboratory: HOME, group: 1", "contradiction network.yaml:10:39"],
    ["from: 1-2034, receiver: A1, laboratory: LB, group: 2", "contradiction network.yaml:10:51"],
  ])("{ %s } is refused in its place", (line, expected) => {
    expect(found(edited(small, changes(line)))).toEqual([`error ${expected}`]);
  });
});

describe("a fixed correction", () => {
  test("it replaces the estimate in its codes alone, and both are printed with the reason", () => {
    const files = adjusted("fixed: { P2: 0.5 }, why: Kept");
    expect(cellsOf(files)).toMatchObject({
      "Annex 2 A1 P1": "19.9",
      "Annex 2 A1 P2": "20.5",
      "Annex 2 REF0 P2": "10.5",
    });
    expect(markdownOf(files)).toContain(
      "For NORTH the correction is fixed at +0.5 ns in P2. Kept. The mean of NORTH would have given 0.0 ns in P2.",
    );
    expect(explain(compile(files), "Annex 2", "A1", "P2")).toMatch(
      /correction in P2 .* = 0\.5 {2}\[.*north\.yaml:4\]\n.*fixed, in place of the estimate\. Kept/,
    );
  });

  test("a code overrides its constellation", () => {
    expect(cellsOf(adjusted("fixed: { gps: 0, p2: -0.1 }, why: Kept"))).toMatchObject({
      "Annex 2 A1 P1": "20.1",
      "Annex 2 A1 P2": "21.1",
    });
  });

  test.each([
    ["fixed: { P1: 0 }", "missing-key north.yaml:4:28"],
    ["why: Kept", "missing-key north.yaml:4:28"],
    ["fixed: {}, why: Kept", "empty-value north.yaml:4:28"],
    ["fixed: { P3: 0 }, why: Kept", "unknown-key north.yaml:4:37"],
    ["fixed: { P1: zero }, why: Kept", "not-a-number north.yaml:4:41"],
  ])("%s is refused in its place", (keys, expected) => expect(found(adjusted(keys))).toEqual([`error ${expected}`]));

  test("a correction that moves absolute values gets a notice and a footnote, and following the hint holds them", () => {
    const leg = (adjust) =>
      edited(v31, {
        "trips/1001-2022/a.yaml": `leg: A\nphase: 1\nreference: BP21\nadjust: { estimator: mean${adjust} }\nsettled: { small-ensemble: Few. }\nreceivers:\n  IM15: { P1: -27.4, E1: -26.7, keeps: [all, REFDLY, CABDLY] }\n  BP21: { keeps: CABDLY }\n`,
      });
    const [{ severity, message, hint }] = addedDiagnosticsOf(leg(""));
    expect([severity, message]).toEqual([
      "notice",
      "BP21 was calibrated absolutely in E1, and the correction of A moves it from those values.",
    ]);
    expect(markdownOf(leg("")).split("## Annex 5")[1]).toContain(message);
    const held = leg(`, ${/fixed: .*?"the reason"/.exec(hint)[0]}`);
    expect([addedDiagnosticsOf(held), cellsOf(held)["Annex 5 BP21 E1"], cellsOf(held)["Annex 5 BP21 P1"]]).toEqual([
      [],
      "30.7",
      "28.3",
    ]);
  });
});

describe("interim values", () => {
  test("they are the next trip's previous values, and leave their annex as it was", () => {
    const files = after2030("AONE: { P1: 19.6, CABDLY: 7.0 }");
    const annex = (cells) => Object.entries(cells).filter(([key]) => key.startsWith("Annex 1 "));
    expect(annex(cellsOf(files))).toEqual(annex(cellsOf(small)));
    expect(cellsOf(files)).toMatchObject({
      "Annex 1a A1 P1": "19.6",
      "Annex 1a A1 Cal_Id": "9-2031",
      "B.1.1 A1 dIDP1": "0.5",
      "B.1.1 A1 IDP2p": "21.0",
    });
    expect(markdownOf(files)).toContain("Its previous values in P1 are from 9-2031. Repaired.");
    expect(explain(compile(files), "annex 1a", "aone", "P1")).toContain("[content/trips/1-2030/i.yaml:4]");
  });

  test("results.json has all that is then in force, each with its Cal_Id, and reads back", () => {
    const { results } = compile(after2030("A1: { P1: 19.6, CABDLY: 7.0 }", "date: 2031-02-03", "2031"));
    const json = renderResults(results);
    expect(JSON.parse(json).trips[0].interims).toMatchObject([
      {
        id: "2031",
        date: "2031-02-03",
        why: "Repaired.",
        receivers: [
          { name: "A1", values: { P1: 19.6, P2: 21 }, CABDLY: 7, calIds: { P1: "2031", P2: "1-2030", CABDLY: "2031" } },
        ],
      },
    ]);
    expect(parseResults("V1", json)).toEqual(JSON.parse(JSON.stringify(results)));
  });

  test("another kind keeps no earlier value, and a notice says so where the kind is only implied", () => {
    const files = edited(after2030("A1: { P1: 19.6 }"), { [FIRST]: ["A1: {", "A1: { kind: TOTDLY,"] });
    expect(cellsOf(files)["B.1.1 A1 IDP2p"]).toBeUndefined();
    expect(found(files)).toContain("notice kind-changed i.yaml:4:3");
  });

  test("files apply in the order of their dates, whatever their names", () => {
    const files = edited(small, {
      "trips/1-2030/a.yaml": interim("A1: { P1: 19.8 }", "date: 2031-06-01", "A"),
      "trips/1-2030/b.yaml": interim("A1: { P1: 19.6, P2: 21.1 }", "date: 2031.1", "B"),
    });
    expect(cellsOf(files)).toMatchObject({
      "B.1.1 A1 IDP1p": "19.8",
      "B.1.1 A1 IDP2p": "21.1",
      "Annex 1a A1 P1": "19.6",
      "Annex 1a A1:A P1": "19.8",
    });
  });

  test("a new receiver can be the next reference", () => {
    const files = edited(after2030("REF1: { P1: 5.0, P2: 6.0 }"), { [LEG]: ["REF0", "REF1"] });
    expect(cellsOf(files)["Annex 2 REF1 P1"]).toBe("4.8");
  });

  const two = (a, b) =>
    edited(small, {
      "trips/1-2030/a.yaml": interim("A1: { P1: 20.0 }", a, "A"),
      "trips/1-2030/b.yaml": interim(...b, "B"),
    });
  test.each([
    [
      "no reason",
      edited(small, { "trips/1-2030/i.yaml": interim("A1: { P1: 1 }").replace(/why.*\n/, "") }),
      "error missing-key i.yaml:1:1",
    ],
    ["no value", after2030("A1: { note: X }"), "error empty-value i.yaml:4:7"],
    ["a key of a leg", after2030("A1: { P1: 20.0, exclude: X }"), "error unknown-key i.yaml:4:19"],
    ["a leg's name", after2030("A1: { P1: 20.0 }", "", "first"), "error duplicate-leg i.yaml:1:1"],
    ["no order", two("date: 2031", ["A1: { P2: 21.0 }", ""]), "error missing-key b.yaml:1:1"],
    [
      "no order beside a re-base",
      two("", ["REF0: { P2: 11.1 }", "rebase: true\ndate: 2031"]),
      "error missing-key a.yaml:1:1",
    ],
    [
      "a re-base of two",
      after2030("A1: { P1: 20.1 }\n  A2: { P1: 30.1 }", "rebase: true"),
      "error bad-rebase i.yaml:6:3",
    ],
    [
      "a re-base with no value in force",
      after2030("REF1: { P1: 1.0 }", "rebase: true"),
      "error bad-rebase i.yaml:5:15",
    ],
    [
      "a re-base of offsets",
      after2030("REF1: { relative: true, P1: 1.0 }", "rebase: true"),
      "error bad-rebase i.yaml:5:3",
    ],
    [
      "a trip of its own",
      edited(small, { "trips/1-2034/i.yaml": interim("A1: { P1: 20.0 }") }),
      "error missing-file i.yaml:1:1",
    ],
    ["a text", edited(after2030("A1: { P1: 20.0 }"), { "trips/1-2030/i.md": "Lost." }), "error stray-file i.md:1:1"],
    [
      "a step typed as the value",
      edited(small, { "trips/1-2032/i.yaml": interim("A1: { P1: 0.8 }", "rebase: true") }),
      "warning large-step i.yaml:3:1",
    ],
    [
      "the wrong folder",
      edited(after2030("A1: { P1: 20.0 }", "date: 2033-01-05"), { [LEG]: ["A1: {", "A1: { date: 2032.5,"] }),
      "warning interim-order i.yaml:3:1",
    ],
  ])("%s is reported in its place", (_, files, expected) => expect(found(files)).toEqual([expected]));

  test("dates that leave the order open are refused", () => {
    expect(found(two("date: 2031", ["A1: { P2: 21.0 }", "date: 2031-05-06"]))).toEqual([
      "error bad-date a.yaml:3:1",
      "error bad-date b.yaml:3:1",
    ]);
  });
});

test("a re-base, with the later results shifted alike, moves no change and no correction", () => {
  const tenths = fc.integer({ min: -90, max: 90 });
  const ns = (value) => (value / 10).toFixed(1);
  const lived = (noise, estimator, [s1, s2], rebased) => {
    const pair = (p1, p2, at) => `P1: ${ns(p1 + noise[at] + s1)}, P2: ${ns(p2 + noise[at + 1] + s2)}`;
    const leg = (rows) =>
      `leg: NORTH\nphase: 1\nreference: REF0\nadjust: { estimator: ${estimator} }\nreceivers:\n${rows.map((row) => `  ${row}\n`).join("")}`;
    const base = { REF0: [100, 110], G1: [600, 610] }[rebased];
    return compile(
      edited(small, {
        [FIRST]: (text) =>
          text
            .replace("A2: { P1: 30.0, P2: 31.0", "A2: { relative: true, P1: 0.3, P2: 0.1")
            .replace("C1: {", "C1: { kind: TOTDLY,"),
        ...(rebased && {
          "trips/1-2030/i.yaml": interim(
            `${rebased}: { P1: ${ns(base[0] + s1)}, P2: ${ns(base[1] + s2)} }`,
            "rebase: true",
          ),
        }),
        [LEG]: leg([
          `A1: { ${pair(200, 210, 0)} }`,
          `A2: { relative: true, ${pair(0, 0, 2)}, previous: { entered: [P1] } }`,
          `REF1: { ${pair(200, 210, 4)}, previous: { from: A1, why: Aligned. } }`,
        ]),
        // B1 and C1 miss a trip, and take the step with them.
        [NEXT]: leg([
          `A1: { ${pair(200, 210, 1)} }`,
          `B1: { ${pair(400, 410, 3)}, previous: { step: { P1: 0.4 }, why: Firmware. } }`,
          `C1: { kind: TOTDLY, ${pair(500, 510, 4)} }`,
        ]),
      }),
    ).computation;
  };
  const exact = (values) => [...values].map(([name, { value }]) => `${name} ${value.toFraction()}`);
  const figures = (computation) => [
    computation.trips.flatMap(({ legs }) =>
      legs.map((leg) => [exact(leg.corrections), leg.entries.map((entry) => exact(entry.changes))]),
    ),
    exact(computation.trips[0].annex.get("A1").values),
    computeDrifts(computation).map(({ runs }) => [...runs.values()].flat(2).map(({ total }) => total.toFraction())),
  ];
  const property = fc.property(
    fc.array(tenths, { minLength: 6, maxLength: 6 }),
    fc.constantFrom("mean", "median"),
    fc.tuple(tenths, tenths),
    fc.constantFrom("REF0", "G1"),
    (noise, estimator, step, rebased) => {
      const [plain, moved] = [lived(noise, estimator, [0, 0]), lived(noise, estimator, step, rebased)];
      expect(figures(moved)).toEqual(figures(plain));
      const final = ({ trips }) => trips[2].annex.get("B1").values.get("P1").value;
      expect(final(moved).sub(final(plain)).mul(10).valueOf()).toBe(step[0]);
    },
  );
  fc.assert(property, { seed: 20240201, numRuns: 25 });
});

test("after a re-base a value given outright stays as typed", () => {
  const files = edited(after2030("REF0: { P1: 10.5 }", "rebase: true"), {
    [LEG]: ["A1: {", "A1: { previous: { P1: 20.0, why: Given. },"],
  });
  expect(cellsOf(files)).toMatchObject({
    "B.1.1 A1 IDP1p": "20.0",
    "B.1.1 A2 IDP1p": "30.5",
    "B.1.1 A2 IDP2p": "31.0",
    "Annex 1a step:9-2031 P1": "0.5",
  });
  expect(markdownOf(files)).toContain("The previous values allow for the re-base 9-2031 (+0.5 ns in P1).");
});

test("row (e) of the supplement leaves out only changes measured from another receiver's calibration", () => {
  const leftOut = (files) =>
    markdownOf(files)
      .split("## Supplement")[1]
      .match(/(?<=^2\. ).*/gm);
  expect(leftOut(v31)).toEqual(["Leaves out NC01.", "No receiver is affected.", "Leaves out TLT3, BJNM and IM21."]);
  const APMP = "trips/1001-2020/apmp.yaml";
  const told = textOf(v31, APMP)
    .replace("{ P1: -35.7", "{ from: TLT3, P1: -35.7")
    .replace("{ P1: -30.9", "{ from: NC01, P1: -30.9");
  expect(leftOut(edited(v31, { [APMP]: told })).at(-1)).toBe("Leaves out NC5G, BJNM and IM21.");
});

describe("slips between trips", () => {
  const REBASE = (date) => interim("REF0: { P1: 11.0 }", `date: ${date}\nrebase: true`, "Absolute");
  const later = (receivers) => `leg: NORTH\nphase: 1\nreference: REF0\nadjust: none\nreceivers:\n  ${receivers}\n`;

  test("a re-base is held against the date of every receiver in its codes", () => {
    const dated = (date) =>
      edited(small, { [LEG]: ["B1: {", "B1: { date: 2032-05-03,"], "trips/1-2032/r.yaml": REBASE(date) });
    expect(diagnosticsOf(dated("2032-02-01"))).toMatchObject([
      {
        rule: "interim-order",
        message: expect.stringContaining("B1 in 1-2032"),
        hint: expect.stringContaining("old base"),
      },
    ]);
    expect(found(dated("2032-06-01"))).toEqual([]);
  });

  test("an entered code is measured from the step, although a leg in between left it out", () => {
    const files = edited(small, {
      "trips/1-2032/r.yaml": REBASE("2033"),
      [NEXT]: later("A1: { relative: true, P2: 0.1, previous: { entered: [P2] } }"),
      "trips/1-2036/north.yaml": later("A1: { relative: true, P1: 1.3, previous: { entered: [P1] } }"),
    });
    // The reference stood at 9.8 after the correction of 1-2032, so the step is 1.2.
    expect(cellsOf(files)).toMatchObject({ "D.1 A1 IDP1p": "1.2", "D.1 A1 dIDP1": "0.1" });
  });

  test("a Cal_Id gives a receiver one set of values", () => {
    const file = (name) => interim("A1: { P1: 20.5 }", "", name);
    for (const name of ["1-2030", "9-2031"])
      expect(found(edited(after2030("A1: { P1: 20.3 }"), { "trips/1-2032/j.yaml": file(name) }))).toEqual([
        "error duplicate-key j.yaml:1:1",
      ]);
  });

  test.each(["-20.2", "202"])("P1: %s for 20.2 gets a notice", (typed) => {
    const files = edited(small, { "trips/1-2032/i.yaml": interim(`A1: { P1: ${typed} }`) });
    expect(found(files)).toEqual(["notice large-step i.yaml:4:13"]);
  });

  test("a note says whose latest trip it means, and which codes", () => {
    const aligned = "A1: { P1: 60.1, previous: { from: G1, why: Aligned. } }";
    const known = "G1: { P1: 60.2, P2: 61.2, previous: { P1: 60.1, why: Known. } }";
    const textWith = (receivers) => markdownOf(edited(small, { [NEXT]: later(receivers) }));
    expect(textWith(aligned)).toContain("Its previous values are from 1-2030, the last earlier trip to measure G1.");
    expect(textWith(known)).toContain(
      "Its previous values in P2 are from 1-2030, the last earlier trip to measure it. Its previous values in P1 were specified",
    );
    expect(textWith(`${aligned}\n  ${known}`)).toContain(
      "Source of the previous values: for A1, 1-2030; for G1, 1-2030 in P2.",
    );
  });
});

test("an author's text cannot hide a change in the network or a fixed correction", () => {
  const text = markdownOf(
    edited(adjusted("fixed: { P1: 0.1 }, why: Kept"), {
      ...changes("from: 1-2032, laboratory: LG, group: 1"),
      "trips/1-2032/part.md": "Our trip.\n",
      "trips/1-2032/north.md": "Our leg.\n",
    }),
  );
  expect(text).toContain("Our trip.\n\nFrom this trip on, LG is in Group 1.");
  expect(text).toMatch(/Our leg\.\n\nIn P1 the correction is fixed, as explained under Table.B\.1\.2/);
});
