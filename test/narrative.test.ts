import { expect, test } from "vitest";
import { plainText } from "../scripts/document/labels.ts";
import { compile } from "../scripts/pipeline/compile.ts";
import { proseOf } from "../scripts/versions/compare/words.ts";
import { brief, diagnosticsOf, edited, LEG, markdownOf, small, v31 } from "./support/project.ts";

const withText = (text) => edited(small, { "trips/1-2032/north.md": text });
const said = (text) =>
  plainText(proseOf(compile(withText(text)).memorandum.sections.find(({ number }) => number === "B.1")));

test.each([
  "At 12:30, RO_5 and RO_6 had a < b and b > c.",
  "-0.3 ns was seen.",
  "It costs $5 or $6, ~2 or ~3 times {less}.",
  "Table 8 of TM243, and Annex 9 of the guidelines.",
  "<script>alert(1)</script>",
])("ordinary prose passes as it is: %s", (text) => expect(said(text)).toBe(text));

test.each([
  ["{{mean P1}}", "+0.2"],
  ["{{mean P1 of north in 1-2032 decimals 2}}", "+0.20"],
  ["{{mean}}", "0.0 to +0.5"],
  ["{{largest change codes of A1, C1}}", "0.4"],
  ["{{spread change P1 of AONE, C1}}", "0.3"],
  ["{{stddev P1 decimals 3}} {{uncertainty P1 decimals 3}}", "0.158 0.071"],
  ["{{final P1 of A1}} {{previous P1 of A1}} {{correction P1}}", "19.9 20.0 +0.2"],
  ["{{Count receivers}} at {{laboratories}}", "Four at LA, LB and LC"],
  [
    "{{Ref table changes}}, {{ref annex in 1-2030}}, {{ref part}}, {{ref section north}}, {{ref figure changes}}",
    "Table B.1.1, Annex 1, part B, section B.1, Figure 1",
  ],
  ["{{mean P1\nof NORTH}}", "+0.2"],
  ["    {{trip}}", "1-2032"],
  ['{{"a *b* c" if largest mean < 1 and count members = 5 and excluded = none}}', "a *b* c"],
  ["{{“curly” if mean P1 > mean P2}}", "curly"],
  ["\\{{trip}} `{{trip}}`<!-- hidden -->", "{{trip}} {{trip}}"],
])("%s", (text, expected) => expect(said(text)).toBe(expected));

test.each([
  ["A {{maen P1}}", "unknown-value north.md:1:3"],
  ["{{mean P9}}", "unknown-value north.md:1:1"],
  ["{{mean P1 of SOUTH}}", "dangling-reference north.md:1:1"],
  ["{{mean P1 in 1-2040}}", "dangling-reference north.md:1:1"],
  ["\n\n{{ref table statistics}}", "dangling-reference north.md:3:1"],
  ["{{ref section nowhere}}", "dangling-reference north.md:1:1"],
  ["One.\nSee Table B.9.", "dangling-reference north.md:2:5"],
  ["See Table B.1.1.", "typed-reference north.md:1:5"],
  ["[x](javascript:alert(1))", "dangling-reference north.md:1:1"],
  ["![x](../../../etc/x.png)", "missing-image north.md:1:1"],
  ["{{final CABDLY of A1}}", "no-value north.md:1:1"],
  ["{{spread mean of NORTH}}", "narrative-syntax north.md:1:1"],
  ["{{table statistics of NORTH, NORTH}}", "narrative-syntax north.md:1:1"],
  ["{{mean P1", "narrative-syntax north.md:1:1"],
  ["{{trip decimals 2}}", "narrative-syntax north.md:1:1"],
  ["See {{table changes}} here.", "narrative-syntax north.md:1:5"],
  ["{{table changes}}\n\n{{table changes}}", "duplicate-key north.md:3:1"],
  ['It is {{"below 0.2 ns" if mean P1 < 0.2}}.', "claim-broken north.md:1:7"],
  [`${">".repeat(500)} deep`, "limit north.md:1:1"],
  ["[".repeat(5000), "limit north.md:1:1"],
])("%j is refused in its place", (text, expected) => {
  expect(diagnosticsOf(withText(text)).map(brief)).toEqual([expected]);
});

test("new data that break a shipped conclusion fail the build", () => {
  const broken = diagnosticsOf(edited(v31, { "trips/1001-2018/sim.yaml": ["P1: 46.0", "P1: 51.0"] })).filter(
    ({ rule }) => rule === "claim-broken",
  );
  expect(broken.map(({ message }) => message).join()).toContain('"less than 1.0 ns RMS"');
});

test("the author orders the part, and legs left out follow by phase", () => {
  const other = (name, phase) =>
    `leg: ${name}\nphase: ${phase}\nreference: REF0\nadjust: none\nreceivers:\n  A1: { P1: 20.0 }\n`;
  const files = edited(small, {
    "trips/1-2032/a.yaml": other("EAST", 3),
    "trips/1-2032/b.yaml": other("Far West", 2),
    "trips/1-2032/part.md":
      '{{section EAST}}\n\n## Study {#study}\n\n{{table statistics of NORTH+"Far West"}}\n\nIn {{ref section study}}.',
  });
  expect(markdownOf(files).match(/^### .*/gm)).toEqual([
    "### B.1 The EAST leg of 1-2032",
    "### B.2 Study",
    "### B.3 The NORTH leg of 1-2032",
    "### B.4 The Far West leg of 1-2032",
  ]);
  expect(markdownOf(files)).toContain("In section B.2.");
});

test("a leg with nothing to compare still has its section", () => {
  const files = edited(small, { [LEG]: [/1\.0 }/g, "1.0, unrelated: New antenna. }"] });
  expect(markdownOf(files)).toContain("No receiver but the reference has a previous value.");
});

test("a heading keeps its meaning with a no-break space and an accented label", () => {
  const files = edited(small, { "trips/1-2032/part.md": "##\u00a0Étude {#étude}\n\nIn {{ref section étude}}." });
  expect(markdownOf(files)).toContain("### B.1 Étude\n\nIn section B.1.");
});

test("an unreadable text is one error, not one for each reference to it", () => {
  expect(diagnosticsOf(edited(v31, { "trips/1001-2016/part.md": "a\0b\0\0" })).map(({ rule }) => rule)).toEqual([
    "encoding",
  ]);
});

test("in a leg's text a final value is that leg's, and `in` or commas widen the view", () => {
  const text =
    "\n{{final P1 of BP0R}} {{final P1 of BP0R in 1001-2016}}; {{mean P2}} {{mean P2 in 1001-2016}}; {{count members of APMP, EURAMET}}; {{uncertainty P1-P2 of APMP+EURAMET+SIM in 1001-2018}}\n";
  expect(markdownOf(edited(v31, { "trips/1001-2016/sim.md": (own) => own + text }))).toContain(
    "222.4 222.5; +0.6 +0.5; five to six; 0.05",
  );
});
