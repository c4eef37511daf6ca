import { describe, expect, test } from "vitest";
import { parseNarrative } from "../../scripts/content/narrative/parse.ts";
import { listNodes } from "../../scripts/content/narrative/walk.ts";
import { toPlainText } from "../../scripts/document/labels.ts";
import { load, loadTemplates } from "../../scripts/project/load.ts";
import { brief, diagnosticsOf, edited, folderWith, LEG, markdownOf, small, textOf, v31 } from "../support/project.ts";
import { outcome } from "../support/tables.ts";

const withText = (text) => edited(small, { "references.md": text });
const conflict = (text) => `<<<<<<< HEAD\n${text}\n=======\n${text}\n>>>>>>> other\n`;
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index + 1)).join("\n");

describe("a merge conflict", () => {
  test.each([
    "memo.yaml",
    "network.yaml",
    "signals.yaml",
    "references.md",
    "trips/1001-2014/initial.yaml",
    "trips/1001-2016/apmp.yaml",
    "trips/1001-2016/part.md",
    "trips/1001-2018/galileo.yaml",
  ])("in %s is one error", (path) => {
    const twice = (text) => `\n${conflict(text)}${conflict("")}`.replaceAll("\n", "\r\n");
    expect(diagnosticsOf(edited(v31, { [path]: twice })).map(brief)).toEqual([
      `merge-conflict ${path.split("/").at(-1)}:2:1`,
    ]);
  });

  test.each([
    ["<<<<<<< ours\nA.\n||||||| base\nB.\n=======\nC.\n>>>>>>> theirs", 1],
    [`\`\`\`math\n${conflict("x")}\`\`\``, 2],
    ["- Issue 3.\n>>>>>>> other", 2],
    ["Issue 3.\n=======\nIssue 2.", 2],
    ["- Issue 3\n  > > > > > > > other", 2],
  ])("is found in %j", (text, line) => {
    expect(diagnosticsOf(withText(text)).map(brief)).toEqual([`merge-conflict references.md:${line}:1`]);
  });

  test("is not an underlined heading", () =>
    expect(markdownOf(withText("Sources\n=======\n\nNone."))).toContain("# Sources\n"));

  test("is found in a drawing, a template and a table", async () => {
    const drawn = edited(withText("![Set-up](a.svg)"), { "a.svg": `<svg>\n${conflict("<g/>")}</svg>` });
    expect(diagnosticsOf(drawn).map(brief)).toEqual(["merge-conflict a.svg:2:1"]);
    expect(() => loadTemplates(folderWith(new Map([["templates/memo.hbs", conflict("x")]])))).toThrow("merge conflict");
    expect((await outcome(`System;P1\n${conflict("OP71;1.0")}`)).errors).toEqual(["merge-conflict t.csv:2:1"]);
  });
});

test("what editors, git and macOS leave behind is passed over", () => {
  const litter = [
    `${LEG}.bak`,
    `${LEG}.orig`,
    `${LEG}.rej`,
    "trips/1-2032/north_LOCAL_4711.yaml",
    "memo.yaml.BAK",
    "Icon\r",
    "trips/Icon",
  ];
  const folder = folderWith(edited(small, Object.fromEntries(litter.map((path) => [path, textOf(small, LEG)]))));
  expect([...load(folder).files.keys()].sort()).toEqual([...small.keys()].sort());
});

const shown = (text) =>
  listNodes(parseNarrative("a.md", text, []).tree)
    .map((node) => node.value ?? node.source ?? "")
    .join("");

test.each([
  "2*3*4 ns",
  "We take 2.545*P1-1.545*P2, and 2*3*4 ns.",
  "10**3 or 10**4",
  "2***3***4",
  "k*T*B",
  "(a+b)*c*(d+e)",
  "2*x and 3*-1",
  "2 *3*4",
  "1~~2~~3",
  "1`545.8 and 2`000",
  "2*{{mean P1}}*3",
  "2*3\nand 4*5",
])("%j prints as typed", (text) => expect(shown(text)).toBe(text));

test.each([
  ["*2* ns, **3** and ~~4~~", "2 ns, 3 and 4"],
  ["2*σ* and *f*1, **ID**P1 (*n*)", "2σ and f1, IDP1 (n)"],
  ["un*believ*able `P1`", "unbelievable P1"],
])("%j is still emphasis", (text, expected) => expect(shown(text)).toBe(expected));

test("the asterisks reach the memorandum", () => expect(markdownOf(withText("2*3*4 ns"))).toContain("2\\*3\\*4 ns"));

test.each([
  ["The change is\n- 0.3 ns in P1.", "2:1", ["- 0", "\\- 0"]],
  ["1. First trip\n3. Third trip", "2:1", [/\. /g, "\\. "]],
  ["Changes of\n> 5 ns are rare.", "2:1", [">", "\\>"]],
  ["| a | b |\n|---|---|\n| 1 | |x| < 2 |", "3:7", ["|x|", "\\|x\\|"]],
  ["[1]: 55.4", "1:1", ["[", "\\["]],
])("%j is reported, and the hint mends it", (text, place, [from, to]) => {
  const reported = (typed) => diagnosticsOf(withText(typed)).filter(({ rule }) => rule === "markup");
  expect(reported(text).map(brief)).toEqual([`markup references.md:${place}`]);
  expect(reported(text.replace(from, to))).toEqual([]);
});

test("ordinary lists are not reported", () => {
  const text = "Dates:\n- 2018, first\n- 2020, second\n\nThen\n\n1. a\n1. b\n\nand\n\n3. c\n4. d";
  expect(diagnosticsOf(withText(text))).toEqual(diagnosticsOf(small));
});

const reference = (n) =>
  `*Report ${n} on cable delays*, **${n}**, [file](https://example.org/r_${n}). ${"Invented. ".repeat(22)}`;

test.each([
  ["bullets", lines(1000, (n) => `- ${reference(n)}`)],
  ["numbers", lines(1000, (n) => `${n}. *Report ${n} on cable delays*,\n      invented`)],
  ["lines of code", `~~~\n${lines(1000, (n) => `Report ${n} on cable delays: a[1] * b_2`)}\n~~~`],
  ["rows", `| n | Title |\n| - | - |\n${lines(1000, (n) => `| ${n} | *Report ${n} on cable delays* |`)}`],
])("1,000 %s build", (_, text) => {
  expect(markdownOf(withText(text)).match(/Report \d+ on cable delays/g)).toHaveLength(1000);
});

test.each([
  ["one paragraph of many lines", lines(1000, () => "a [ b *c")],
  ["numbers that start no list", `a\n${lines(1000, () => "2. [ *a")}`],
  ["rows under a rule of another width", `a|b\n-|-|-\n${lines(1000, () => "|[ *a|")}`],
  ["one long item", `- a\n${lines(1000, () => "  [ *a")}`],
  ["too many paragraphs", "a\n\n".repeat(100_000)],
  ["too many empty items", "-\n\n".repeat(100_000)],
  ["too many nested items", "- - - - - - - - a\n".repeat(1000)],
  ["a paragraph after what only looks like a fence", ` \`\`\`\n\`\`\`\n${lines(1000, () => "[ *a")}`],
  ["too many items", "- a\n".repeat(20_000)],
  ["too many quotes", "> a\n\n".repeat(20_000)],
  ["too many cells", `${"|a".repeat(500)}\n${"|-".repeat(500)}\n${"|a\n".repeat(1000)}`],
  ["many dense paragraphs", `${"[".repeat(400)}\n\n`.repeat(1000)],
])("%s is refused before it is parsed", (_, text) => {
  expect(diagnosticsOf(withText(text)).map(({ rule }) => rule)).toEqual(["limit"]);
});

test.each([
  ["18. March: left\n6. April: back\n4. May: done", ["18. March: left", "6. April: back", "4. May: done"]],
  ["1. March\n1. April\n\n1. Mai", ["1. March", "1. April", "1. Mai"]],
  ["18. March was *cold*,\nand wet.", ["18. March was cold,\nand wet."]],
  ["We left on\n1. March 2020, and came back.", ["We left on\n1. March 2020, and came back."]],
  ["Dates:\n1. Sept. left\n9. Sept. back", ["Dates:", "1. Sept. left", "9. Sept. back"]],
  ["18. 3. 2020 left\n06. 04. 2020 back", ["18. 3. 2020 left", "06. 04. 2020 back"]],
  ["18. března\n6. dubna", ["18. března", "6. dubna"]],
  ["2014. First trip\n2016. Second trip", ["2014. First trip", "2016. Second trip"]],
  ["1. Pack\n2. Ship\n\n18. March was the day.", ["1. Pack", "2. Ship", "18. March was the day."]],
  ["> Log:\n>\n> 18. March\n> 6. April", ["Log:", "18. March", "6. April"]],
])("the dates in %j print as typed", (text, expected) => {
  const diagnostics = [];
  const nodes = listNodes(parseNarrative("a.md", text, diagnostics).tree);
  expect(nodes.filter(({ type }) => type === "paragraph").map((node) => toPlainText([node]))).toEqual(
    expected.map((line) => line.replace("\n", " ")),
  );
  expect([diagnostics, nodes.filter(({ type }) => type === "list")]).toEqual([[], []]);
});

test.each(["1. Pack\n1. May be skipped", "1. Marks\n2. Decide", "1. 2020 was long\n2. 2021 was not", "3. Go on"])(
  "%j is still a list",
  (text) => expect(parseNarrative("a.md", text, []).tree.children.map(({ type }) => type)).toEqual(["list"]),
);
