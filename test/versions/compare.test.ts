import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { renderRedline } from "../../scripts/operations/redline.ts";
import { compile, makeSnapshot } from "../../scripts/pipeline/compile.ts";
import { compareSnapshots } from "../../scripts/versions/compare/compare.ts";
import { formatMarkdownReport, formatTextReport, makeChangeReport } from "../../scripts/versions/compare/report.ts";
import { readReport } from "../../scripts/versions/compare/report-view.ts";
import { edited, folderWith, LEG, small, v31 } from "../support/project.ts";

function comparison(from, to) {
  const [older, newer] = [from, to].map((files) => makeSnapshot(compile(files)));
  return { older, newer, changes: compareSnapshots(older, newer, "old", "new") };
}
const changesOf = (from, to) => comparison(from, to).changes;

test("reformatted YAML, reordered receivers, another name and rewrapped Markdown change nothing", () => {
  const reformat = (text) => {
    const data = parse(text, { schema: "failsafe" });
    return stringify({ ...data, receivers: Object.fromEntries(Object.entries(data.receivers).reverse()) }).replace(
      "PT02",
      "PTBB",
    );
  };
  const files = edited(v31, {
    "trips/1001-2016/euramet.yaml": reformat,
    "trips/1001-2016/sim.md": (text) => text.replace(/\.\n(?=\S)/g, ". ").replace(/, /g, ",\n"),
  });
  expect(formatTextReport(changesOf(v31, files), false)).toBe("Changes from old to new\nNothing has changed.\n");
});

test("a receiver renamed in network.yaml is the same receiver", () => {
  const files = edited(small, {
    "network.yaml": (text) => text.replace("[A1,", "[AONE,").replace("A1: [AONE]", "AONE: [A1]"),
  });
  expect(changesOf(small, files)).toMatchObject({ finalValues: [], inputs: [], figures: [], structure: [] });
});

test("a renumbered table is no changed figure, and a renumbered reference no changed word", () => {
  const files = edited(v31, { "trips/1001-2016/part.md": ["{{section APMP}}", "## New\n\nText.\n\n{{section APMP}}"] });
  expect(changesOf(v31, files)).toMatchObject({
    figures: [],
    prose: [],
    structure: [{ change: "added", kind: "section", name: "B.1 New" }],
  });
});

test("a dropped receiver, and a value of another kind, count as moved", () => {
  const files = edited(small, {
    "trips/1-2030/first.yaml": ["G1: {", "G1: { kind: TOTDLY,"],
    [LEG]: [/ {2}A2.*\n/, ""],
  });
  const { finalValues, structure } = changesOf(small, files);
  expect(finalValues).toMatchObject([
    { receiver: "G1", code: "kind", old: "INTDLY", new: "TOTDLY" },
    { receiver: "A2", code: "P1", old: "30.0" },
    { receiver: "A2", code: "P2" },
  ]);
  expect(structure).toContainEqual({ change: "removed", kind: "row", name: "A2", within: "Annex 2" });
});

const [before, after] = [
  edited(small, { "introduction.md": "The *quick* brown fox." }),
  edited(small, { "introduction.md": "The *slow* brown <b> fox.", [LEG]: ["20.1", "20.2"] }),
];

test("the text and Markdown reports come in the promised order", () => {
  const changes = changesOf(before, after);
  expect(formatTextReport(changes, false)).toMatch(
    /Final values that moved.*1-2032 +A1 +P1 +19\.9 +20\.0 +\+0\.1.*Inputs that changed.*north\.yaml:6 +A1 P1 +20\.1 +20\.2.*Other figures.*dIDP1 0\.1 → 0\.2.*Prose.*The \[-quick-\] \{\+slow\+\} brown/s,
  );
  expect(formatTextReport(changes, true)).toContain("\u001b[31m[-quick-]");
  expect(formatMarkdownReport(changes)).toMatch(
    /\| 1-2032 \| A1 \| P1 \| 19\.9 \| 20\.0 \| \+0\.1 \|.*~~quick~~ \*\*slow\*\*/s,
  );
});

test("the Markdown report reads back as it was written, whatever the author's text", () => {
  const note = 'note: "*a* | ~~b~~ <i> www.example.org ![c](d) $e$ and more words"';
  const changes = changesOf(before, edited(after, { [LEG]: ["P1: 30.2", `P1: 30.3, ${note}`] }));
  const plain = (report) =>
    JSON.parse(
      JSON.stringify(report, (key, value) => (["where", "tint"].includes(key) ? undefined : value || undefined)),
    );
  expect(plain(readReport(formatMarkdownReport(changes)))).toEqual(plain(makeChangeReport(changes)));
});

test("the redline marks old figures and words beside the new, after the summary", async () => {
  const html = Buffer.from(await renderRedline(folderWith(), comparison(before, after), "html", {})).toString();
  expect(html).toMatch(
    /Final values that moved.*<nav.*<em><del>quick<\/del> <ins>slow<\/ins><\/em> brown <ins>&#x3C;b><\/ins>.*<del>19\.9<\/del> <ins>20\.0<\/ins>/s,
  );
});

test("the redline keeps a removed trip, marked", async () => {
  const html = Buffer.from(
    await renderRedline(folderWith(), comparison(small, edited(small, { [LEG]: null })), "html", {}),
  ).toString();
  expect(html).toMatch(/<section class="depth-1 annex removed">.*Annex 2 \(old\).*19\.9/s);
});

const SOUTH =
  "leg: SOUTH\nphase: 2\nreference: REF0\nadjust: { estimator: mean }\nreceivers:\n  G1: { kind: INTDLY, P1: 60.4, CABDLY: 7.0 }\n  B1: { P1: 40.4 }\n";

test("after a leg is added, the report opens with its correction and new values, and ends with the supplement in brief", () => {
  const lines = formatTextReport(changesOf(small, edited(small, { "trips/1-2032/s.yaml": SOUTH })), false)
    .trimEnd()
    .split("\n");
  expect(lines.slice(1, 9).map((line) => line.replace(/ +/g, " "))).toEqual([
    "No final value has moved.",
    "",
    "Corrections",
    " SOUTH, 1-2032. The correction subtracted is the mean of SOUTH, which is +0.2 ns in P1. No correction is applied in P2, where the ensemble holds only the reference.",
    "",
    "New final values (ns)",
    " Cal_Id Receiver Kind P1 CABDLY",
    " 1-2032 G1 INTDLY 60.2 7.0",
  ]);
  expect(lines.slice(lines.findIndex((line) => /supplement|Table S/.test(line)))[0]).toBe("The supplement, in brief");
  const unadjusted = edited(small, { "trips/1-2032/s.yaml": SOUTH.replace("{ estimator: mean }", "none") });
  expect(changesOf(small, unadjusted).corrections).toEqual([
    { trip: "1-2032", legs: ["SOUTH"], text: "No correction is applied to SOUTH." },
  ]);
});

test("an interim file is one addition, with its values", () => {
  const files = edited(small, {
    "trips/1-2032/i.yaml": "interim: 9-2033\nwhy: Repaired.\nreceivers:\n  C1: { P1: 50.9 }\n",
  });
  expect(changesOf(small, files)).toMatchObject({
    finalValues: [],
    inputs: [],
    newValues: [{ trip: "1-2032", interim: "9-2033", receiver: "C1", values: { P1: "50.9" } }],
    structure: [{ kind: "interim", name: "9-2033" }, { kind: "table" }],
  });
});

test("a redline shows a chart old and new, and marks only the sentence that a note has gained", async () => {
  const files = edited(small, { [LEG]: ["20.1, P2: 21.0", "20.1, P2: 21.0, exclude: Odd."] });
  const html = Buffer.from(await renderRedline(folderWith(), comparison(small, files), "html", {})).toString();
  expect(html).toMatch(
    /<p>In every table, REF marks the reference receiver\. <ins>A change in parentheses is not in the ensemble\.<\/ins>/,
  );
  expect(html).not.toContain("<del>In every table");
  expect(html).toMatch(/The old chart\. Dot plot.*The new chart\. Dot plot/s);
});

test("a reworded note does not stretch the table of inputs", () => {
  const note = "A sentence that is far longer than any figure or name.";
  const text = formatTextReport(
    changesOf(small, edited(small, { [LEG]: ["P1: 30.2", `P1: 30.3, note: ${note}`] })),
    false,
  );
  expect(text).toMatch(/A2 P1 +30\.2 {2}30\.3\n/);
  expect(text).toContain(`north.yaml:7 A2 note: (none) → ${note}\n`);
});
