import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { patchYaml } from "../../scripts/content/yaml/patch.ts";
import { planLeg } from "../../scripts/import/write/plan-leg.ts";
import { describeImport } from "../../scripts/import/write/report.ts";
import { brief, diagnosticsOf, edited, LEG, markdownOf, small, textOf, v31 } from "../support/project.ts";

const BY_HAND = `# Reduced in May.
leg: NORTH
phase: 1
reference: REF0
against: { P1: 10.00, P2: 11.00 } # from the report
adjust: { estimator: mean, fixed: { P2: 0 }, why: Kept. }
reports: [{ link: first.pdf, title: First report }]
settled: { small-ensemble: Few. }
receivers:
  # New antenna.
  AONE: { P1: 20.1, P2: 21.0, exclude: &odd Odd., CABDLY: 5.0 } # to check
  A2:
    P1: 30.2 # raw
    P2: 31.0
    note: >-
      Two
      lines.
  B1: { P1: 40.3, P2: 41.0, exclude: *odd }
`;
const project = edited(small, { [LEG]: BY_HAND });

async function added(table, options, files = project) {
  const request = { trip: "1-2032", leg: "north", table: { name: "t.csv", bytes: Buffer.from(table) }, ...options };
  const plan = await planLeg({ root: "", files }, request);
  return { text: textOf(plan.files, LEG), report: describeImport(plan, false) };
}

test("--update changes the cells that the table gives, and nothing else", async () => {
  const { text, report } = await added("System,P1,P2,REFDLY\nA1,20.4,21.0,\nA2,30.1,,3.0\nC1,50.2,51.0,\n", {
    update: true,
    report: ["second.pdf"],
  });
  expect(text).toBe(
    `${BY_HAND.replace("20.1", "20.4").replace("30.2", "30.1").replace("lines.\n", "lines.\n    REFDLY: 3.0\n").replace("report }]", "report }, second.pdf]")}  C1: { P1: 50.2, P2: 51.0 }\n`,
  );
  expect(report).toMatch(
    /Changed:.*A1 +P1 +20\.1 → 20\.4\n +A2 +P1 +30\.2 → 30\.1\n +A2 +REFDLY +\(none\) → 3\.0\n +C1 +P1/s,
  );
  expect(report).toMatch(/Kept, though not in the table:\n +A1 +exclude, CABDLY\n +A2 +P2, note/);
  expect(report).not.toContain("Dropped");
});

test("--force keeps what was added by hand to the receivers still there, and names what it drops", async () => {
  const { text, report } = await added("System,P1\nA2,30.2\nB1,40.5\n", { force: true });
  expect(parse(text).receivers).toEqual({ A2: { P1: 30.2, note: "Two lines." }, B1: { P1: 40.5, exclude: "Odd." } });
  expect(text.split("receivers:")[0]).toBe(BY_HAND.split("receivers:")[0]);
  expect(report).toMatch(
    /Dropped:\n +A1 +P1: 20\.1; P2: 21\.0; exclude: Odd\.; CABDLY: 5\.0\n +A2 +P2: 31\.0\n +B1 +P2: 41\.0\n/,
  );
  expect(report).toContain("the mean of NORTH, which is +0.1 ns in P1");
});

test.each(["update", "force"])("--%s keeps `ends`, `keeps` and `exclude` by code", async (flag) => {
  const files = edited(small, {
    [LEG]: (text) =>
      text
        .replace("20.1, P2: 21.0", "20.1, keeps: [P2]")
        .replace("30.2, P2: 31.0", "30.2, ends: [P2]")
        .replace("40.3, P2: 41.0", "40.3, P2: 41.0, exclude: { P2: Noisy. }"),
  });
  const { text } = await added("System,P1,P2\nA1,20.3,\nA2,30.4,\nB1,40.5,41.2\n", { [flag]: true }, files);
  expect(parse(text).receivers).toMatchObject({
    A1: { P1: 20.3, keeps: ["P2"] },
    A2: { P1: 30.4, ends: ["P2"] },
    B1: { P1: 40.5, P2: 41.2, exclude: { P2: "Noisy." } },
  });
});

test("a name that has passed to another receiver is held against that one's record, and merged into its entry", async () => {
  const files = edited(small, {
    "network.yaml": (text) => `${text}changes:\n  - { from: 1-2032, receiver: A2, aka: [AONE] }\n`,
  });
  const { text } = await added("System,P1,P2\nAONE,30.4,31.1\n", { update: true }, files);
  expect(parse(text).receivers).toMatchObject({ A1: { P1: 20.1 }, A2: { P1: 30.4 } });
});

test("options change the adjustment, and leave the rest of it", async () => {
  const { text } = await added("System,P1\nA2,30.2\n", { update: true, adjust: "median", hold: ["gps"] });
  expect(parse(text).adjust).toEqual({
    estimator: "median",
    fixed: { GPS: 0 },
    why: "Kept. GPS is held at the reference’s values.",
  });
});

test("a file with Windows line ends keeps them", async () => {
  const crlf = BY_HAND.replace(/\n/g, "\r\n");
  expect((await added("System,P1\nA2,30.3\n", { update: true }, edited(small, { [LEG]: crlf }))).text).toBe(
    crlf.replace("30.2", "30.3"),
  );
});

test("--force mends a file that cannot be read, and says that nothing of it is kept", async () => {
  const request = {
    trip: "1-2032",
    leg: "NORTH",
    reference: "REF0",
    force: true,
    table: { name: "t.csv", bytes: Buffer.from("System,P1\nA2,30.2\n") },
  };
  const plan = await planLeg({ root: "", files: edited(small, { [LEG]: "leg: [" }) }, request);
  expect(plan.diagnostics.map(({ message }) => message).join()).toContain("nothing of it is kept");
  expect(parse(textOf(plan.files, LEG)).receivers).toEqual({ A2: { P1: 30.2 } });
});

test.each([
  ["another kind for some codes only", "System,Kind,P1\nA2,TOTDLY,130.2\n", { update: true }, "contradiction"],
  ["a leg that is not there", "System,P1\nA2,30.2\n", { update: true, leg: "NORHT" }, "unknown-leg"],
  ["an unknown constellation", "System,P1\nA2,30.2\n", { update: true, hold: ["Galileo"] }, "unknown-value"],
])("%s is refused", async (_, table, options, rule) => {
  await expect(added(table, options)).rejects.toMatchObject({ diagnostics: [{ rule }] });
});

test("a patch changes its own keys and no others, whatever the file's layout", () => {
  const files = ["trips/1001-2016/apmp.yaml", "trips/1001-2018/euramet.yaml", "trips/1001-2020/apmp.yaml"].map((path) =>
    textOf(v31, path),
  );
  const read = (text) => JSON.parse(JSON.stringify(parse(text, { schema: "failsafe" })));
  const edit = fc.record({
    receiver: fc.nat(),
    key: fc.constantFrom("P1", "C1", "CABDLY", "note", "exclude", "E9", "previous.entered", ""),
    remove: fc.boolean(),
  });
  const property = fc.property(fc.constantFrom(...files), fc.array(edit, { maxLength: 12 }), (text, edits) => {
    const expected = read(text);
    const names = Object.keys(expected.receivers);
    const patches = [];
    for (const { receiver, key, remove } of edits) {
      const path = ["receivers", names[receiver % names.length], ...key.split(".").filter(Boolean)];
      if (
        patches.some((other) => other.path[1] === path[1] && (other.path[2] === path[2] || !other.path[2] || !path[2]))
      )
        continue;
      if (remove && path.length > 3) continue;
      patches.push({ path, value: remove ? undefined : "1.5" });
      const owner = path
        .slice(0, -1)
        .reduce((map, step) => Object.assign(map, { [step]: map[step] ?? {} })[step], expected);
      if (remove) delete owner[path.at(-1)];
      else owner[path.at(-1)] = "1.5";
    }
    expect(read(patchYaml(text, patches))).toEqual(expected);
  });
  fc.assert(property, { seed: 20210315, numRuns: 60 });
});

test("a joint ensemble has its table, and a partner that does not take it is named", () => {
  const south =
    "leg: SOUTH\nphase: 2\nreference: REF0\nadjust: { estimator: mean, legs: [NORTH, SOUTH] }\nreceivers:\n  REF1: { P1: 20.8, previous: { from: A1, why: Aligned. } }\n";
  const files = edited(small, { "trips/1-2032/s.yaml": south });
  const [{ hint }] = diagnosticsOf(files);
  expect(diagnosticsOf(files).map(brief)).toEqual(["joint-ensemble s.yaml:4:1"]);
  expect(markdownOf(files)).toMatch(
    /joint ensemble NORTH\+SOUTH \(Table B\.2\.3\).*Not every leg.*which is \+0\.3 ns in P1.*\*\*Table B\.2\.3\.\*\* Changes and their statistics for NORTH\+SOUTH/s,
  );
  const joined = edited(files, { [LEG]: [/adjust.*/, /"(adjust.*?)"/.exec(hint)[1]] });
  expect([diagnosticsOf(joined), markdownOf(joined).match(/statistics for NORTH\+SOUTH/g).length]).toEqual([[], 1]);
});

test("headings that say INTDLY do not pass for the kind in the file", async () => {
  const total = edited(project, { [LEG]: ["B1: {", "B1: { kind: TOTDLY, unrelated: New.,"] });
  await expect(added("System,INTDLY P1,INTDLY P2\nB1,4.0,5.0\n", { update: true }, total)).rejects.toThrow(
    "the headings say INTDLY, and the leg's file says TOTDLY",
  );
  const { text } = await added("System,Kind,INTDLY P1,INTDLY P2\nB1,INTDLY,4.0,5.0\n", { update: true }, total);
  expect(parse(text).receivers.B1).toMatchObject({ kind: "INTDLY", P1: 4 });
});

test("comments inside `adjust` stay, and one that goes with its line is named", async () => {
  const block = "adjust:\n  estimator: mean # agreed\n  fixed:\n    P2: 0 # by hand\n  why: Kept.";
  const files = edited(project, { [LEG]: [/^adjust.*/m, block] });
  const { text, report } = await added("System,P1,P2\nA2,30.2,31.0\n", { force: true, adjust: "median" }, files);
  expect(text).toContain(block.replace("mean", "median"));
  expect(report).toMatch(/Comments dropped with their lines:\n +# to check\n\n/);
});
