import { expect, test } from "vitest";
import { toPlainText } from "../../scripts/document/labels.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { listProse } from "../../scripts/versions/compare/words.ts";
import { brief, diagnosticsOf, edited, LEG, markdownOf, small, v31 } from "../support/project.ts";

const withText = (text) => edited(small, { "trips/1-2032/north.md": text });
const said = (text) =>
  toPlainText(listProse(compile(withText(text)).memorandum.sections.find(({ number }) => number === "B.1")));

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
  expect(markdownOf(files)).toContain("No receiver other than the reference is compared with a previous value.");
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

test("footnotes are numbered through the memorandum, and each ends the section that first cites it", () => {
  const files = edited(small, {
    "introduction.md": "First.[^a] Again.[^a]\n\n[^a]: Of the introduction.",
    "trips/1-2032/north.md": "[^a]: It is {{mean P1}} ns.[^b]\n\nSecond.[^a]\n\n{{page-break}}\n\n[^b]: Within a note.",
  });
  expect(diagnosticsOf(files)).toEqual([]);
  expect(markdownOf(files)).toMatch(
    /First\.\[\^1\] Again\.\[\^1\]\n\n\[\^1\]: Of the introduction\.\n\n## Version.*Second\.\[\^2\].*\[\^2\]: It is \+0\.2 ns\.\[\^3\]\n\n\[\^3\]: Within a note\.\n\n## Annex/s,
  );
  const { blocks } = compile(files).memorandum.sections.find(({ number }) => number === "B.1");
  expect(blocks.map(({ type }) => type)).toEqual(["prose", "break", "table", "table", "footnotes"]);
});

test.each([
  ["Text.\n\n[^a]: Lost.", "error dangling-reference north.md:3:1"],
  ["Text.[^a]\n\n[^a]: One.\n\n[^a]: Two.", "error duplicate-key north.md:5:1"],
  ["Text.[^a]", "notice dangling-reference north.md:1:6"],
  ["Text {{page-break}} text.", "error narrative-syntax north.md:1:6"],
])("%j is reported in its place", (text, expected) => {
  expect(diagnosticsOf(withText(text)).map((each) => `${each.severity} ${brief(each)}`)).toEqual([expected]);
});

test("authors, the number, a logo and a report's title are content", () => {
  const front =
    'authors: ["Author *One*", Author Two]\naffiliation: An institute\nnumber: TM 0\nlogo: mark.svg\ntitle:';
  const files = edited(small, {
    "memo.yaml": ["title:", front],
    "mark.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
    [LEG]: [
      "receivers:",
      'reports: [{ link: "https://example.invalid/a.pdf", title: Phase 1 }, { link: b.pdf, title: Phase 2 }]\nreceivers:',
    ],
  });
  const markdown = markdownOf(files);
  expect(markdown).toMatch(
    /^!\[Logo of An institute\]\(figures\/content\/mark\.svg\)\n\n# Invented sample\n\nAuthor \\\*One\\\* and Author Two, An institute\n\nTM 0, \*\*V1/,
  );
  expect(markdown).toContain(
    "The measurements are described in [Phase 1](https://example.invalid/a.pdf) and *Phase 2* (b.pdf).",
  );
  expect([...compile(files).content.sources.keys()]).toContain("content/mark.svg");
  expect(diagnosticsOf(edited(files, { "mark.svg": null })).map(brief)).toEqual(["missing-image memo.yaml:6:1"]);
});
