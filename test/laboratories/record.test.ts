import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { read as readWorkbook, utils } from "@e965/xlsx";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseHeader } from "../../scripts/laboratories/cggtts/header.ts";
import { makeWorkbook } from "../../scripts/laboratories/workbook.ts";
import { openRecord } from "../../scripts/operations/open-record.ts";
import { headerLines, lookUp } from "../../scripts/operations/receiver.ts";
import { verification } from "../../scripts/operations/verify.ts";
import { compile, makeSnapshot } from "../../scripts/pipeline/compile.ts";
import { cggtts } from "../support/cggtts.ts";
import { runHere } from "../support/in-process.ts";
import { edited, folderWith, LEG, run, small, v31 } from "../support/project.ts";

/** V3.1, and two invented events after it. */
const files = edited(v31, {
  "trips/1001-2020/a.yaml":
    "interim: 1101-2021\ndate: 2021-05-03\nwhy: Antenna replaced.\nreceivers:\n  IM15: { P1: -27.0, P2: -38.0, C1: -26.0, CABDLY: 200.0 }\n",
  "trips/1001-2020/b.yaml":
    "interim: Absolute 2021\ndate: 2021-06-07\nrebase: true\nwhy: Absolute.\nreceivers:\n  BP21: { E1: 31.5 }\n",
});
const open = openRecord({ root: "", files });
const scratch = folderWith();
const linesOf = (name, format = "cggtts", constellation = undefined) =>
  headerLines(open, lookUp(open, name), format, constellation);

function verdictOn(bytes, name, options = {}) {
  writeFileSync(join(scratch, name), bytes);
  return verification(open, [join(scratch, name)], options).files[0];
}
const judged = (receiver, lines) => verdictOn(cggtts(lines), `GZ${receiver}59.600`);
const OP71 =
  "INT DLY =   55.2 ns (GPS P1),  53.8 ns (GPS P2)     CAL_ID = 1001-2018\nCAB DLY =  128.7 ns\nREF DLY =  191.7 ns";

describe("receiver", () => {
  test("any name finds the values in force, each with its Cal_Id, and the changes", () => {
    const { receiver, released } = lookUp(open, "im15");
    expect(released).toBe(false);
    expect(receiver.inForce).toMatchObject({
      calId: "1101-2021",
      date: "2021-05-03",
      values: { P1: "-27.0", E1: "-27.1" },
      calIds: { P1: "1101-2021", E1: "1001-2020", REFDLY: "1001-2020" },
      changes: { P1: "0.6", P2: "0.3", C1: "0.5", CABDLY: "-12.4" },
    });
    expect(receiver.rebases).toEqual([{ calId: "Absolute 2021", steps: { E1: "0.8" } }]);
    expect(lookUp(open, "BP21").receiver.rebases).toEqual([]);
    expect(lookUp(open, "pt02").receiver.history.map(({ calId, changes }) => [calId, changes.P1])).toEqual([
      ["1001-2014", undefined],
      ["1001-2016", "0.61"],
      ["1001-2018", "1.0"],
    ]);
  });

  test("offsets, another kind and unrelated results have no change", () => {
    expect(["PT07", "IMEJ", "TLT0"].map((name) => lookUp(open, name).receiver.inForce.changes)).toEqual([{}, {}, {}]);
  });

  test("the command prints a laboratory's receivers, and says that this is a draft", async () => {
    const folder = folderWith(files);
    expect((await runHere(folder, ["receiver", "usno"])).stdout).toMatch(
      /USN6 +1001-2018 +2019-04-11 +TOTDLY offset +-7\.4.*USN8.*not a released version/s,
    );
    expect((await runHere(folder, ["receiver", "nist"])).stdout).toMatch(
      /^Calibrations are recorded up to 2021-06-07; .*\n\nNIST, at NIST.*In force.*History.*laboratory NIST.*NISG/s,
    );
    const json = await runHere(folder, ["receiver", "OP71", "--format", "json"]);
    expect([JSON.parse(json.stdout).receiver.inForce.CABDLY, json.stderr]).toEqual([
      "128.7",
      expect.stringContaining("[not-released]"),
    ]);
    expect(await runHere(folder, ["receiver", "OP17"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("OP71"),
    });
    expect(await runHere(folder, ["receiver", "PT07", "--format", "cggtts"])).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("is an offset"),
    });
    expect((await runHere(folder, ["receiver", "OP71", "--format", "cggtts"])).stderr).toContain(
      "CABDLY and REFDLY are as recorded in 1001-2018",
    );
  });

  test.each([
    [
      "OP71",
      "gal",
      "INT DLY =   56.0 ns (GAL E1),  64.8 ns (GAL E5a)     CAL_ID = 1001-2018\nCAB DLY =  128.7 ns\nREF DLY =  191.7 ns",
    ],
    ["NC4S", "Galileo", "SYS DLY =  278.2 ns (GAL E1), 278.4 ns (GAL E5a)     CAL_ID = 1001-2020\nREF DLY =  315.7 ns"],
    ["TLT1", undefined, "TOT DLY =  415.0 ns (GPS P1), 423.8 ns (GPS P2), 414.7 ns (GPS C1)     CAL_ID = 1001-2020"],
    ["NISS", undefined, "INT DLY =   46.0 ns (GPS P1),  46.4 ns (GPS P2),  47.9 ns (GPS C1)     CAL_ID = 1001-2018"],
    [
      "OPM8",
      undefined,
      "INT DLY =  270.8 ns (GPS P1), 274.0 ns (GPS P2), 272.2 ns (GPS C1)     CAL_ID = 1001-2014\nCAB DLY =    0.0 ns\nREF DLY =  124.6 ns",
    ],
    [
      "IM15",
      "Galileo",
      "INT DLY =  -27.1 ns (GAL E1), -36.4 ns (GAL E5a)     CAL_ID = 1001-2020\nCAB DLY =  200.0 ns\nREF DLY =  119.4 ns",
    ],
  ])("the header lines of %s", (name, constellation, expected) =>
    expect(linesOf(name, "cggtts", constellation).text).toBe(expected),
  );

  test("paramCGGTTS.dat gets the same, or a reason", () => {
    expect(linesOf("OP71", "r2cggtts", "Galileo").text.split("\n")).toEqual([
      "CALIBRATION REFERENCE",
      "1001-2018",
      "INT DELAY E1 GAL (in ns)",
      "56.0",
      "INT DELAY E5a GAL (in ns)",
      "64.8",
      "ANT CAB DELAY (in ns)",
      "128.7",
      "CLOCK CAB DELAY XP+XO (in ns)",
      "191.7",
    ]);
    expect(linesOf("NISS", "r2cggtts")).toMatchObject({
      text: expect.not.stringContaining("CAB"),
      cautions: expect.arrayContaining([expect.stringContaining("No CABDLY or REFDLY is in force")]),
    });
    expect(() => linesOf("TLT1", "r2cggtts")).toThrow("internal delays only");
    expect(() => linesOf("IM15", "r2cggtts")).toThrow("GPS from 1101-2021 and Galileo from 1001-2020");
    expect(() => linesOf("OPMT", "cggtts", "Galileo")).toThrow("no values in force for Galileo");
  });
});

test.each([
  [
    "INT DLY = 1.5 ns (Galileo E1),  0.0 ns (GAL E5), -2.5 ns (GAL E5a)     CAL_ID = ",
    "GAL E1 1.5, GAL E5 0.0, GAL E5a -2.5",
  ],
  ["INT DLY = 7.0 ns GPS C1, 8.0 ns GPS P2     CAL_ID = none", "GPS C1 7.0, GPS P2 8.0"],
  ["INT DLY =        046.5 ns", "46.5"],
  ["SYS DLY = 000.0 ns (GPS C1)     CAL_ID = NA\nCAB DLY = 000.0 ns", "GPS C1 0.0"],
  [
    "TOT DLY = 3.1 ns (BDS B1I),-104.2 ns (BDS B2a)  CAL_ID = 9-2030\nTOT DLY = +5 ns (BDS B3I)",
    "BDS B1I 3.1 9-2030, BDS B2a -104.2 9-2030, BDS B3I 5 9-2030",
  ],
])("%j is read", (lines, expected) => {
  const { delays } = parseHeader("f", cggtts(lines));
  expect(
    delays.map(({ system, code, digits, calId }) => [system, code, digits, calId].filter(Boolean).join(" ")).join(", "),
  ).toBe(expected);
});

describe("verify", () => {
  const int = (p1, p2, calId = "1001-2018", rest = "") =>
    `INT DLY = ${p1} ns (GPS P1), ${p2} ns (GPS P2)     CAL_ID = ${calId}\n${rest}`;

  test.each([
    ["OP71", OP71, "agrees"],
    ["op02", int(308.4, 320.2), "agrees"],
    ["RO_6", int("54.70", 53.5), "agrees"],
    ["TLT1", int(415.0, 423.8, "1001-2020", "CAB DLY = 0.0 ns\nREF DLY = 0.0 ns"), "agrees"],
    ["TLT1", int(315.0, 323.8, "1001-2020", "CAB DLY = 130.0 ns\nREF DLY = 30.0 ns"), "agrees"],
    ["OP71", "SYS DLY = 183.9 ns (GPS P1)  CAL_ID = 1001-2018\nCAB DLY = 128.7 ns\nREF DLY = 191.7 ns", "agrees"],
    ["OP71", "TOT DLY = -7.8 ns (GPS P1)  CAL_ID = 1001-2018", "agrees"],
    ["NC4S", "TOT DLY = -38.3 ns (GPS P1)  CAL_ID = 1001-2020", "agrees"],
    ["IM15", "INT DLY = -27.1 ns (GAL E1)  CAL_ID = 1001-2020", "agrees"],
    ["IM15", int(-27.6, -38.3, "1001-2020"), "superseded", "1101-2021 (2021-05-03) is later"],
    ["OP71", int(55.7, 54.4, "1001-2016"), "superseded", "1001-2018"],
    ["OP71", int(53.8, 55.2), "differs", "P1 and P2 are swapped"],
    ["NIST", int(73.2, -72.1), "differs", "sign of P1"],
    ["OP71", int(55.7, 54.4), "differs", "values of 1001-2016"],
    ["OP71", int(-7.8, -9.2), "differs", "total delay (TOTDLY) is entered as INT DLY"],
    [
      "TLT1",
      int(415.0, 423.8, "1001-2020", "CAB DLY = 130.0 ns\nREF DLY = 30.0 ns"),
      "differs",
      "total delay (TOTDLY) is entered as INT DLY",
    ],
    ["OP71", int(56.7, 55.7), "differs", "values of PT09"],
    ["OP71", int(55.2, "0.0"), "differs", "P2 was left at zero"],
    ["ZZ99", OP71, "not covered", "no receiver ZZ99"],
    ["OP71", int(55.2, 53.8, "Unknown"), "not covered", "no Cal_Id"],
    ["OP71", int(55.2, 53.8, "1001-2022"), "not covered", "no trip or interim calibration 1001-2022"],
    ["OP71", int(55.2, 53.8, "1001-2020"), "not covered", "no result for OP71 under 1001-2020"],
    ["PT07", int("0.0", -0.3), "not covered", "only an offset"],
    ["OP71", "INT DLY = 1.0 ns (GLO P1)  CAL_ID = 1001-2018", "not covered", "no GLO P1"],
    ["OP71", "INT DLY = 55.2 ns  CAL_ID = 1001-2018", "not covered", "without its code"],
    ["NISS", "TOT DLY = 46.0 ns (GPS P1)  CAL_ID = 1001-2018", "not covered", "the record has no CABDLY"],
  ])("%s with %j: %s", (receiver, lines, verdict, words = "") => {
    const found = judged(receiver, lines);
    expect([found.verdict, found.slip ?? found.reason ?? ""]).toEqual([verdict, expect.stringContaining(words)]);
  });

  test("a difference has its code, both values and the gap", () => {
    expect(judged("OP71", OP71.replace("53.8", "53.5")).differences).toEqual([
      { code: "P2", kind: "INTDLY", header: "53.5", record: "53.8", gap: "-0.3" },
    ]);
  });

  test("other codes, a checksum and a new set-up are remarks", () => {
    const text = cggtts(OP71.replace("P2)", "P2),   0.0 ns (GPS L5)").replace("191.7", "150.0")).replace(
      "INVENTED",
      "EDITED",
    );
    expect(verdictOn(text, "GZOP7158.600")).toMatchObject({
      verdict: "agrees",
      remarks: [
        expect.stringContaining("GPS L5"),
        expect.stringMatching(/REFDLY is 150.0.*191.7/),
        expect.stringContaining("checksum"),
      ],
    });
  });

  test.each([
    ["Windows line ends", cggtts(OP71, "\r\n")],
    ["old Mac line ends", cggtts(OP71, "\r")],
    ["a byte-order mark", `\ufeff${cggtts(OP71)}`],
    ["UTF-16", Buffer.from(`\ufeff${cggtts(OP71)}`, "utf16le")],
    ["gzip", gzipSync(cggtts(OP71))],
    ["a long header", cggtts(`${"COMMENTS = INVENTED\n".repeat(400)}${OP71}`)],
  ])("%s changes nothing", (_, bytes) =>
    expect(verdictOn(bytes, "GZOP7158.600")).toMatchObject({ verdict: "agrees", remarks: [] }),
  );

  test.each([
    [cggtts(OP71.replace("55.2", "55,2")), 5, "point"],
    [cggtts(OP71.replace("55.2", "−55.2")), 5, "ASCII"],
    [cggtts(OP71.replace("55.2", "5 5.2")), 5, "written as"],
    [cggtts(`${OP71}\nCAB DLY = 3.0 ns`), 8, "Keep one"],
    [cggtts("CAB DLY = 3.0 ns"), 1, "prints the lines"],
    [cggtts(OP71).slice(0, 160), 1, "Copy the file again"],
    ["", 1, "unpack"],
  ])("fault %# is an error in its place", (text, line, hint) => {
    expect(verdictOn(text, "GZOP7158.600")).toMatchObject({
      verdict: "unreadable",
      problem: { place: { line }, hint: expect.stringContaining(hint) },
    });
  });

  test("it agrees with whatever `receiver` prints, and differs once any digit of a delay is changed", () => {
    const printable = open.record.receivers.filter(({ inForce }) => inForce && !inForce.relative);
    const blocks = printable.flatMap(({ name }) =>
      linesOf(name)
        .text.split("\n\n")
        .map((lines) => [name, lines]),
    );
    const on = (name, lines) => verdictOn(cggtts(lines), "any.txt", { receiver: name });
    expect(blocks.length).toBeGreaterThan(50);
    for (const [name, lines] of blocks) expect(on(name, lines).verdict, name).toBe("agrees");
    const property = fc.property(
      fc.constantFrom(...blocks),
      fc.nat(),
      fc.integer({ min: 1, max: 9 }),
      ([name, lines], at, by) => {
        const digits = [...lines.matchAll(/\d(?=[\d.]* ns \()/g)];
        const { 0: digit, index } = digits[at % digits.length];
        expect(on(name, lines.slice(0, index) + ((Number(digit) + by) % 10) + lines.slice(index + 1)).verdict).toBe(
          "differs",
        );
      },
    );
    fc.assert(property, { seed: 58600, numRuns: 400 });
  });

  test("any bytes give a verdict or a clear error", () => {
    const whole = Buffer.from(cggtts(OP71));
    const splice = fc.tuple(
      fc.nat(whole.length),
      fc.nat(8),
      fc.oneof(
        fc.uint8Array({ maxLength: 6 }),
        fc
          .constantFrom(",", "(", "-", "\n", "e99", "9".repeat(40), " ".repeat(9000), "CKSUM")
          .map((text) => Buffer.from(text)),
      ),
    );
    const damaged = fc
      .array(splice, { maxLength: 4 })
      .map((all) =>
        all.reduce(
          (bytes, [at, cut, insert]) => Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + cut)]),
          whole,
        ),
      );
    const noise = fc
      .tuple(fc.constantFrom([], [0x1f, 0x8b], [0xff, 0xfe], [0xfe, 0xff]), fc.uint8Array())
      .map(([start, rest]) => Buffer.from([...start, ...rest]));
    const property = fc.property(fc.oneof(damaged, damaged, noise), (bytes) => {
      const { verdict, problem } = verdictOn(bytes, "GZOP7158.600");
      if (verdict === "unreadable")
        expect(problem).toMatchObject({
          rule: expect.stringMatching(/^(cggtts-syntax|limit)$/),
          hint: expect.any(String),
          place: expect.anything(),
        });
      else expect(["agrees", "differs", "superseded", "not covered"]).toContain(verdict);
    });
    fc.assert(property, {
      seed: Number(process.env.FUZZ_SEED ?? 58600),
      numRuns: 600 * Number(process.env.FUZZ_FACTOR ?? 1),
    });
  });

  test("a folder prints as ranges, as the manual shows, and a fault sets the exit code", async () => {
    const folder = folderWith(v31);
    mkdirSync(join(folder, "cggtts"));
    symlinkSync(".", join(folder, "cggtts/loop"));
    const write = (name, text) => writeFileSync(join(folder, "cggtts", name), text);
    for (const day of ["600", "601"]) write(`GZOP7158.${day}`, cggtts(OP71));
    write("README", "Not a CGGTTS file.");
    expect(await run(folder, ["verify", "cggtts"])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("Passed over 1 file"),
    });
    write("GZOP7158.602", cggtts(int(53.8, 55.2, "1001-2018", OP71.split("2018\n")[1])));
    const { code, stdout } = await run(folder, ["verify", "cggtts/"]);
    expect([code, stdout.split("\n\n")[1]]).toEqual([
      1,
      "Calibrations are recorded up to 2020-10-31; anything later is not included.\nAgainst V3.1: 2 agree, 1 differs.\n",
    ]);
    expect(readFileSync("docs/laboratories.md", "utf8")).toContain(stdout.split("\n\n")[0]);
    const report = JSON.parse((await runHere(folder, ["verify", "cggtts", "missing", "--format", "json"])).stdout);
    expect([report.ok, report.files.map(({ verdict }) => verdict)]).toEqual([
      false,
      ["agrees", "agrees", "differs", "unreadable"],
    ]);
    expect(await runHere(folder, ["verify", "content", "--format", "json"])).toMatchObject({ code: 1, stdout: "" });
  });
});

describe("the workbook", () => {
  const sheetsOf = (content) => readWorkbook(makeWorkbook(makeSnapshot(compile(content))), { cellNF: true }).Sheets;

  test("it has the values in force and each annex, as numbers with their digits", () => {
    const sheets = sheetsOf(files);
    const row = (sheet, name, raw = true) =>
      utils.sheet_to_json(sheets[sheet], { raw, range: 2 }).find(({ Receiver }) => Receiver === name);
    expect(Object.keys(sheets)).toEqual(["In force", "Annex 1", "Annex 2", "Annex 3", "Annex 4", "Annex 4a"]);
    expect(row("In force", "IM15")).toMatchObject({
      Cal_Id: "1101-2021, 1001-2020",
      Kind: "INTDLY",
      P1: -27,
      E1: -27.1,
      CABDLY: 200,
    });
    expect(row("Annex 2", "IMEJ")).toMatchObject({ Kind: "offset", "TOTDLY(P3)": 0.4 });
    expect(row("Annex 1", "BJNM", false)).toMatchObject({ P1: "74.00", CABDLY: "125.0" });
    expect(row("Annex 3", "NISS").CABDLY).toBeUndefined();
  });

  test("each sheet prints one page wide, under its unit and its headings", () => {
    const bytes = makeWorkbook(makeSnapshot(compile(v31)));
    const { Sheets, SheetNames, Workbook } = readWorkbook(bytes);
    expect(Sheets["In force"].A1.v).toMatch(/^Values in force \(ns\)\. Calibrations are recorded up to 2020-10-31/);
    expect(SheetNames.map((name) => [Sheets[name].A1.v.includes("(ns)"), Sheets[name].B3.v])).toEqual(
      SheetNames.map(() => [true, "Receiver"]),
    );
    expect(Workbook.Names.map(({ Name, Ref }) => [Name, Ref])).toEqual(
      SheetNames.map((name) => ["_xlnm.Print_Titles", `'${name}'!$1:$3`]),
    );
    expect(
      Buffer.from(bytes)
        .toString()
        .match(/fitToPage="1".*?fitToWidth="1" fitToHeight="0"/g),
    ).toHaveLength(SheetNames.length);
  });

  test("text is never a formula", () => {
    const note = '=1+1 <b> & "_x0041_"';
    const cells = Object.values(
      sheetsOf(edited(small, { [LEG]: ["A1: {", `A1: { note: ${JSON.stringify(note)},`] }))["Annex 2"],
    );
    expect(cells.filter((cell) => cell.f)).toEqual([]);
    expect(cells).toContainEqual(expect.objectContaining({ t: "s", v: note, z: "@" }));
  });
});

describe("what a later calibration leaves out", () => {
  const later = openRecord({
    root: "",
    files: edited(v31, {
      "trips/1001-2020/e.yaml":
        "leg: EURAMET\nphase: 2\nreference: BP21\nadjust: none\nreceivers:\n  OP71: { P1: 55.3, P2: 53.9, C1: 56.8 }\n",
      "trips/1001-2020/i.yaml": "interim: 1101-2021\nwhy: New cable.\nreceivers:\n  PT09: { CABDLY: 210.0 }\n",
    }),
  });
  const verdict = (receiver, lines) => {
    writeFileSync(join(scratch, "later"), cggtts(lines));
    return verification(later, [join(scratch, "later")], { receiver }).files[0];
  };

  test("codes that lapsed are named", () => {
    expect(headerLines(later, lookUp(later, "OP71"), "cggtts").cautions).toContain(
      "Its E1 and E5a of 1001-2018 have not been in force since 1001-2020.",
    );
    expect(verdict("OP71", "INT DLY = 56.0 ns (GAL E1) CAL_ID = 1001-2018")).toMatchObject({
      verdict: "superseded",
      reason: expect.stringContaining("It gave no E1"),
    });
  });

  test("a new cable alone counts in a total delay, and is a remark otherwise", () => {
    // 56.7 + 210.0 − 183.2, and the same with the old cable's 198.7.
    expect(
      ["83.5", "72.2", "80.0"].map(
        (total) => verdict("PT09", `TOT DLY = ${total} ns (GPS P1) CAL_ID = 1001-2018`).verdict,
      ),
    ).toEqual(["agrees", "superseded", "differs"]);
    expect(
      verdict("PT09", "INT DLY = 56.7 ns (GPS P1) CAL_ID = 1001-2018\nCAB DLY = 198.7 ns\nREF DLY = 183.2 ns"),
    ).toMatchObject({
      verdict: "agrees",
      remarks: ["CABDLY is 198.7 ns, but the record has 210.0 ns, from 1101-2021."],
    });
  });

  test("delays that run on into the next line are not passed over", () => {
    expect(verdict("PT09", "INT DLY = 56.7 ns (GPS P1),\n  99.9 ns (GPS P2) CAL_ID = 1001-2018").verdict).toBe(
      "unreadable",
    );
  });
});
