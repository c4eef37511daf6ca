import { describe, expect, test } from "vitest";
import { listBlocks } from "../../scripts/document/model.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { brief, cellsOf, diagnosticsOf, edited, LEG, markdownOf, small, v31 } from "../support/project.ts";

const tableIn = (files, number) =>
  listBlocks(compile(files).memorandum, "table").find((block) => block.number === number).table;
const PART = "trips/1-2032/part.md";
/** A1 and B1 have Galileo too, and have moved by 0.3 and 0.6 ns in E1. */
const galileo = edited(small, {
  "signals.yaml": (text) =>
    `${text}Galileo:\n  codes: { E1: 1575.42, E5a: 1176.45 }\n  combinations: { E3: [E1, E5a] }\n`,
  "trips/1-2030/first.yaml": [/(REF0|A1|B1): \{/g, "$1: { E1: 5.0, E5a: 6.0,"],
  [LEG]: (text) =>
    text
      .replace("A1: {", "A1: { E1: 5.3, E5a: 6.0,")
      .replace("B1: {", "B1: { E1: 5.6, E5a: 6.0,")
      .replace("receivers:", "settled: { small-ensemble: Few track Galileo. }\nreceivers:"),
});

describe("what a row says", () => {
  const [markdown, cells] = [markdownOf(v31), cellsOf(v31)];

  test("a value's nature stands in it, and in a total delay made from offsets", () => {
    expect(cells).toMatchObject({
      "Annex 3 TLT1 kind": "TOTDLY",
      "Annex 3 PT07 kind": "offset",
      "Annex 3 NC4S kind": "SYSDLY",
      "Annex 3 USN6 kind": "TOTDLY offset",
      "Annex 3 PT09 kind": "INTDLY",
      "Annex 2 IMEJ TOTDLY(P3)": "0.4",
    });
    expect(markdown).toContain("| IMEJ |  | 2016.5 | **offset** | 0.7 | 0.9 | −0.6 | 0.0 | 0.0 | offset 0.4 |");
    expect(tableIn(v31, "Annex 3").columns.filter(({ group }) => /INTDLY/.test(group))).toEqual([]);
    expect(tableIn(small, "Annex 2").columns.map(({ group }) => group)).toContain("GPS INTDLY");
  });

  test("among previous values, it is the nature of those printed", () => {
    expect([cells["C.1 NC5G kind"], cells["C.3 PT07 IDP1p"], cells["C.3 PT07 kind"]]).toEqual([
      "offset",
      "-36.9",
      undefined,
    ]);
  });

  test("the reference comes first", () => {
    expect(["C.1", "C.5", "Annex 3"].map((number) => tableIn(v31, number).rows[0].key)).toEqual([
      "BP1J",
      "BP1J",
      "BP1J",
    ]);
  });

  test("like notes merge, and one on a CABDLY stays with the CABDLY", () => {
    const { footnotes } = tableIn(v31, "B.1");
    expect(footnotes).toHaveLength(4);
    expect(footnotes[1]).toContain("for TLT1, IMEJ, IMEU and BJNM, in P3; for NC01, in P2 and P3");
    expect(["B.1", "B.3.2", "Annex 2"].map((number) => /doubtful/.test(tableIn(v31, number).footnotes))).toEqual([
      false,
      false,
      true,
    ]);
  });

  test("a settled warning is printed where it bears on a figure, and only while it arises", () => {
    const settled = (p1) => edited(small, { [LEG]: ["P1: 20.1", `settled: { outlier: Checked twice }, P1: ${p1}`] });
    expect(tableIn(settled("23.0"), "B.1.1").footnotes).toEqual([
      "Its change stands apart from the others. Checked twice.",
    ]);
    expect(markdownOf(settled("20.1"))).not.toContain("Checked twice");
    expect(tableIn(galileo, "B.1.2").legend.at(-1)).toBe(
      "The correction in E1 and E5a rests on only 3 receivers of 3 laboratories. Few track Galileo.",
    );
  });

  test("a transfer speaks only of the values that it carried", () => {
    const transfer = "transfer: T\nbetween: [REF0, REF1]\nestimator: mean\nperiods:\n  - { from: 1, to: 2, P1: 1.0 }\n";
    expect(tableIn(edited(small, { "trips/1-2032/t.yaml": transfer }), "B.2.2").legend.join()).toMatch(
      /carries P1 to REF1\.$/,
    );
  });
});

describe("each constellation on its own", () => {
  const withPart = (text) => edited(galileo, { [PART]: text });

  test("every table of statistics has each n where they differ, and only then", () => {
    const tables = "{{table statistics}}\n\n{{table ensembles}}";
    expect(cellsOf(withPart(tables))).toMatchObject({
      "B.1.1 count dIDP1": "5",
      "B.1.1 count dIDE1": "3",
      "B.0.1 count dIDE3": "3",
      "B.0.2 NORTH count": "5",
      "B.0.2 NORTH n(E1)": "3",
      "S1 whole-trip n(E5a)": "3",
    });
    expect(
      Object.keys(cellsOf(edited(small, { [PART]: tables }))).filter((key) => / count dID| n\(/.test(key)),
    ).toEqual([]);
    expect(markdownOf(galileo)).toContain("0.00 to +0.30 ns in E1 and E5a, over three members");
  });

  test.each([
    ["{{count members}} {{count members Galileo}} {{count members E1}} {{count members GPS}}", "five three three five"],
    ["{{receivers galileo}} at {{laboratories E3}}", "A1 and B1 at LA and LB"],
    ["{{mean Galileo}}; {{mean Galileo codes}}; {{mean GPS combinations}}", "0.0 to +0.7; 0.0 to +0.3; +0.5"],
    ["{{codes Galileo}} of {{constellations}}", "E1 and E5a of GPS and Galileo"],
    ["{{ref table changes Galileo of NORTH}}", "Table B.1.1"],
  ])("%s", (text, expected) => expect(markdownOf(withPart(`Said: ${text}.`))).toContain(`Said: ${expected}.`));

  test("a table of one constellation has only its receivers, and the other is not forgotten", () => {
    const one = edited(galileo, { "trips/1-2032/north.md": "{{table changes Galileo}}" });
    expect(tableIn(one, "B.1.1").rows.map(({ key }) => key)).toEqual(["REF0", "A1", "B1", "mean", "median"]);
    expect(tableIn(one, "B.1.2").columns[0].key).toBe("IDP1p");
    const both = edited(one, { "trips/1-2032/north.md": (text) => `${text}\n\n{{table changes GPS}}` });
    expect(tableIn(both, "B.1.3").id).toContain("finals");
  });

  test("one line writes the closing study, after the legs", () => {
    const files = withPart("{{study}}");
    expect(diagnosticsOf(files)).toEqual([]);
    expect(markdownOf(files)).toMatch(
      /The second Group 1 trip.*### B\.1 The NORTH.*### B\.2 Stability.*\*\*GPS\.\*\* The ensemble has five members.*\*\*Galileo\.\*\* The ensemble has three members, at HOME, LA and LB \(Table B\.2\.2\).*0\.0 to 0\.3 ns in a code, and 0\.7 ns in E3/s,
    );
    expect(cellsOf(files)).toMatchObject({
      "B.2.1 mean dIDP1": "0.2",
      "B.2.2 mean dIDE1": "0.3",
      "B.2.2 stddev dIDE1": "0.3",
    });
  });

  test.each([
    ["{{table finals Galileo}}", "narrative-syntax part.md:1:1"],
    ["{{count members Glonass}}", "unknown-value part.md:1:1"],
    ["{{study}}\n\n{{study}}", "duplicate-key part.md:3:1"],
  ])("%j is refused in its place", (text, expected) =>
    expect(diagnosticsOf(withPart(text)).map(brief)).toEqual([expected]),
  );
});

test("an empty list inside a sentence is a warning, until the author means it", () => {
  const said = (text) => edited(small, { [PART]: text });
  const [{ severity, hint }] = diagnosticsOf(said("It has the G2 laboratory *{{group2-laboratories}}*."));
  expect(severity).toBe("warning");
  for (const text of [`It left out ${/\{\{.*\}\}/.exec(hint)[0]} at all.`, "Excluded: {{excluded}}."])
    expect(diagnosticsOf(said(text))).toEqual([]);
  expect(markdownOf(said("{{Count excluded}} of them, and {{count excluded}} others."))).toContain(
    "None of them, and no others.",
  );
});
