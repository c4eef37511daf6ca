// Every value here is invented.
import { describe, expect, test } from "vitest";
import { listBlocks } from "../../scripts/document/model.ts";
import { makeWorkbook } from "../../scripts/laboratories/workbook.ts";
import { explain } from "../../scripts/operations/explain.ts";
import { renderRedline } from "../../scripts/operations/redline.ts";
import { compile, makeSnapshot } from "../../scripts/pipeline/compile.ts";
import { renderCells } from "../../scripts/render/cells.ts";
import { compareSnapshots } from "../../scripts/versions/compare/compare.ts";
import { RESULTS, SNAPSHOT } from "../../scripts/versions/release-files.ts";
import { renderResults } from "../../scripts/versions/results.ts";
import { openSnapshot, storeSnapshot } from "../../scripts/versions/snapshot.ts";
import { squeezed } from "../support/pdf.ts";
import { editionOf, print, readTags } from "../support/print.ts";
import { brief, cellsOf, diagnosticsOf, edited, folderWith, markdownOf, small, v31 } from "../support/project.ts";

const NORTH = "trips/1-2032/north.md";
const GRID = "| Code | Closure |\n| - | -: |\n| P1 | −0.2 |\n| P2 | +0.15 |";
const CAPTION = "Table: Closure (ns). {#closure}";
const labelled = (label) => `Table: Of ${label}. {#${label}}\n\n${GRID}\n`;
const drawing = (colour) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="80" height="40"><path d="M0 0H80V40z" fill="${colour}"/></svg>`;
const withText = (text, more = {}) =>
  edited(small, { [NORTH]: text, "trips/1-2032/a.svg": drawing("red"), "references.md": "- Guide. {#guide}", ...more });
const said = (files) => diagnosticsOf(files).map(brief);
const ownTables = (files) =>
  listBlocks(compile(files).memorandum, "table").filter(({ table }) => table.id.includes("#"));

describe("a table", () => {
  test.each([
    `${CAPTION}\n\n${GRID}`,
    `${CAPTION}\n${GRID}`,
    `${GRID}\n\n${CAPTION}`,
    `${GRID}\n${CAPTION}`,
    `${GRID}\n\n: Closure (ns). {#closure}`,
    `table:Closure\n(ns).{ #Closure } <!-- new -->\n\n${GRID}`,
    `Table\u00a0: Closure (ns). {#closure}\n\n${GRID}\n`.replaceAll("\n", "\r\n"),
  ])("takes its caption from %j", (text) => {
    const files = withText(`See {{ref table closure}}.\n\n${text}`);
    expect(said(files)).toEqual([]);
    expect(markdownOf(files).replace("Closure\n(", "Closure (")).toContain(
      "See Table B.1a.\n\n**Table B.1a.** Closure (ns).\n\n| Code | Closure |\n| --- | --: |\n| P1 | −0.2 |\n| P2 | +0.15 |\n\n",
    );
  });

  test("moves no computed table, in any kind of section", () => {
    const add = (label) => (text) => `${text}\n${labelled(label)}`;
    const files = edited(v31, {
      "introduction.md": add("a"),
      "method.md": add("b"),
      "trips/1001-2016/apmp.md": (text) => `${labelled("c")}\n${labelled("d")}\n${text.replace(/^#.*/, "")}`,
      "trips/1001-2016/annex.md": add("interim-log"),
      "supplement.md": add("e"),
    });
    expect(ownTables(files).map(({ number }) => number)).toEqual(["2", "A.1", "B.1a", "B.1b", "Annex 2b", "S4"]);
    expect(cellsOf(files)).toMatchObject({ ...cellsOf(v31), "B.1b P1 Closure": "-0.2", "S4 P2 Closure": "0.15" });
  });

  test("is counted through the method, unless a computed table stands there", () => {
    const method = `${labelled("a")}\n## One\n\n${labelled("b")}\n## Two\n\n${labelled("c")}\n`;
    const numbers = (text) => ownTables(edited(small, { "method.md": text })).map(({ number }) => number);
    expect(numbers(method)).toEqual(["A.1", "A.2", "A.3"]);
    expect(numbers(`${method}\n{{table statistics in 1-2032}}`)).toEqual(["A.0", "A.1", "A.2a"]);
  });

  test.each(["annex", "Changes", "interim", "in-force"])("labelled %s takes no computed table's place", (label) => {
    const files = edited(small, { "trips/1-2032/annex.md": `${labelled(label)}\nSee {{ref table annex}}.` });
    expect(said(files)).toEqual(["markup annex.md:1:1"]);
    expect(markdownOf(files)).toContain("See Annex 2.");
    expect(cellsOf(files)).toMatchObject(cellsOf(small));
    const workbook = (each) => makeWorkbook(makeSnapshot(compile(each)), true);
    expect(workbook(files)).toEqual(workbook(small));
  });

  test("holds values, formulas, citations and footnotes, and its text stays text", () => {
    const files = withText(
      "Table: For $u_a$ in {{leg}} [@guide].[^n] {#t}\n\n| $k$ | <b> |\n|-|-|\n| {{ref annex}} | {{mean P1}} |\n| a\\|b | *x* -1 [@guide] |\n\n[^n]: Noted.",
    );
    expect(markdownOf(files)).toContain(
      "For $`u_a`$ in NORTH \\[1].[^1]\n\n| $`k`$ | \\<b> |\n| --- | --- |\n| Annex 2 | +0.2 |\n| a\\|b | *x* -1 \\[1] |",
    );
    const { bare } = editionOf(files).page;
    expect(bare).toMatch(/id="table-b-1a-caption"><b>Table B.1a.<\/b> For <math.*href="#reference-1".*href="#note-1"/);
    expect(bare).toContain("&#x3C;b>");
  });

  test("keeps every cell, whatever its headings and figures are", () => {
    const files = withText(
      "Table: Odd. {#t}\n\n| | a | a | =b | __proto\\__ |\n|-|-|-|-|-|\n| x | **-1.0** | +0.0 | 2020-10-31 | 1,5 |\n| x | 1 |\n| | 2 |",
    );
    expect(renderCells(compile(files).memorandum).match(/^B\.1a.*/gm)).toEqual([
      "B.1a\tx\ta\t-1.0",
      "B.1a\tx\ta (2)\t'+0.0",
      "B.1a\tx\t'=b\t2020-10-31",
      expect.stringMatching(/proto.*\t1,5$/),
      "B.1a\tx (2)\ta\t1",
      "B.1a\t(blank)\ta\t2",
    ]);
    expect(markdownOf(files)).toContain("| x | **−1.0** | +0.0 | 2020-10-31 | 1,5 |");
  });

  test("is explained by the line that has it", () => {
    expect(explain(compile(withText(labelled("t"))), "table b.1a", "p1", "closure")).toBe(
      "Table B.1a, row P1, column Closure: -0.2\n\nAs typed  [content/trips/1-2032/north.md:5]",
    );
  });

  test("with no label stays in the prose", () => {
    const files = withText(`${GRID}\n\n![Set-up](a.svg "Title")`);
    expect([said(files), cellsOf(files)]).toEqual([[], cellsOf(small)]);
    expect(markdownOf(files)).toContain('![Set-up](figures/content/trips/1-2032/a.svg "Title")');
  });

  test("between two tables a caption is the first one's, unless it touches the second", () => {
    const other = "| Other |\n| - |\n| x |";
    const stubs = (files) => [said(files), ownTables(files).map(({ table }) => table.stub.row)];
    expect(stubs(withText(`${other}\n\n${CAPTION}\n\n${GRID}`))).toEqual([["markup north.md:5:1"], ["Other"]]);
    expect(stubs(withText(`${other}\n\n${CAPTION}\n${GRID}`))).toEqual([[], ["Code"]]);
    expect(stubs(withText(`${other}\n\n: A {#a}\n\n${GRID}\n\n: B {#b}`))).toEqual([[], ["Other", "Code"]]);
    expect(stubs(withText(`: A {#a}\n\n${other}\n\n: B {#b}\n\n${GRID}`))).toEqual([[], ["Other", "Code"]]);
  });
});

describe("a figure", () => {
  test.each([
    ['![Set-up](a.svg "At {{leg}}, $x^2$ [@guide]."){#s width=50%}', "At NORTH, x^2 [1].", "Set-up", "50%"],
    ['![*At* {{"two  words"}} [@guide]](a.svg){width="8cm" #s}', "At two words [1]", "At two words [1]", "8cm"],
    ["![](a.svg '1. \"Quoted\"') {#s width=300}", '1. "Quoted"', '1. "Quoted"', "300px"],
    ['![Set-up][a]{#s}\n\n[a]: a.svg "Shared"', "Shared", "Set-up", undefined],
    ["![Noted[^n]](a.svg){#s}\n\n[^n]: A note.", "Noted", "Noted", undefined],
  ])("%j has its caption, description and width", (text, caption, alt, width) => {
    const files = withText(`See {{ref figure s}}.\n\n${text}`);
    expect(said(files)).toEqual([]);
    expect(listBlocks(compile(files).memorandum, "figure")[1]).toMatchObject({
      number: "2",
      chart: { caption, alt, width },
    });
    expect(markdownOf(files)).toMatch(
      /See Figure 2.\n\n!\[.*\(figures\/content\/trips\/1-2032\/a.svg\)\n\n\*\*Figure 2/,
    );
  });

  test("a fault in its caption is reported in its place", () => {
    expect(said(withText('One.\n\n![Set-up](a.svg "At {{mean P9}}"){#s}'))).toEqual(["unknown-value north.md:3:21"]);
    expect(said(withText("![Set-up](b.svg){#s}"))).toEqual(["missing-image north.md:1:1"]);
  });
});

describe("a label", () => {
  const add = (text) => `${text}\n${labelled("closure")}\nOwn: {{ref table closure}}.\n`;
  const everywhere = edited(v31, {
    "trips/1001-2016/apmp.md": add,
    "trips/1001-2016/euramet.md": add,
    "trips/1001-2020/apmp.md": add,
  });
  const asking = (text) => edited(everywhere, { "references.md": `Asked: ${text}.` });

  test("belongs to its leg", () => {
    expect(markdownOf(everywhere).match(/(?<=Own: ).*/g)).toEqual(["Table B.1a.", "Table B.2a.", "Table D.1a."]);
    expect(markdownOf(asking("{{ref table closure in 1001-2020}}"))).toContain("Asked: Table D.1a.");
  });

  test("that several have is never guessed, and the hint mends it", () => {
    const { rule, hint } = diagnosticsOf(asking("{{ref table closure}}")).find(({ severity }) => severity === "error");
    expect(rule).toBe("dangling-reference");
    const ways = hint.match(/\{\{.*?\}\}/g).join(", ");
    expect(markdownOf(asking(ways))).toContain("Asked: Table B.1a, Table B.2a, Table D.1a.");
  });

  test("given twice is a notice, until something refers to it", () => {
    const twice = `${labelled("t")}\n${labelled("T")}`;
    expect(said(withText(twice))).toEqual(["markup north.md:8:1"]);
    expect(ownTables(withText(twice)).map(({ number }) => number)).toEqual(["B.1a", "B.1b"]);
    expect(said(withText(`{{ref table t}}\n\n${twice}`))).toContain("dangling-reference north.md:1:1");
  });

  test.each([
    ["{{ref table clsure}}", "unknown-value"],
    ["{{ref table chnages of NORTH}}", "unknown-value"],
    ["{{ref figure closure}}", "unknown-value"],
    ["{{ref table closure in 1-2030}}", "dangling-reference"],
  ])("%s is an error", (text, rule) => {
    expect(said(withText(`${text}\n\n${labelled("closure")}`))).toEqual([`${rule} north.md:1:1`]);
  });

  test("a typed number is a warning only if it is ours", () => {
    const files = withText(`Table B.1a, Table C.4b.\n\n${labelled("t")}`);
    expect(said(files)).toEqual(["typed-reference north.md:1:1"]);
  });
});

describe("a comparison", () => {
  const text = `${CAPTION}\n\n${GRID}\n| Note | As in [@guide], $x^2$ |\n\n![Set-up](a.svg "The roof."){#s}`;
  const before = withText(text);
  async function compare(files) {
    const made = makeSnapshot(compile(before));
    const stored = [
      [SNAPSHOT, storeSnapshot(made)],
      [RESULTS, renderResults(made.results)],
    ].map(([name, json]) => [name, Buffer.from(json)]);
    const older = openSnapshot("V1", new Map([...stored, ...made.figures]));
    const newer = makeSnapshot(compile(files));
    const changes = compareSnapshots(older, newer, "old", "new");
    const page = await renderRedline(folderWith(), { older, newer, changes }, "html", {});
    const words = changes.prose.map(({ where, removed, added }) => [where, removed, added]);
    return { ...changes, words, html: Buffer.from(page).toString().split("<main>")[1] };
  }

  test("finds nothing in a stored copy", async () => expect((await compare(before)).changed).toBe(false));

  test("has an edited cell, caption and heading", async () => {
    const edits = text.replace("−0.2", "−0.3").replace("x^2", "x^3").replace("(ns)", "(ps)").replace("roof", "mast");
    const { figures, words, structure, html } = await compare(
      withText(edits.replace("| Closure", "| Misclosure").replace("P2", "C1")),
    );
    expect(structure).toEqual([]);
    expect(figures).toEqual([
      { table: "B.1a", row: "P1", column: "Misclosure", old: "-0.2", new: "-0.3" },
      { table: "B.1a", row: "Note", column: "Misclosure", old: "As in [1], x^2", new: "As in [1], x^3" },
    ]);
    expect(words).toEqual([
      ["Table B.1a", "(ns).", "(ps)."],
      ["Table B.1a", "Closure", "Misclosure"],
      ["Table B.1a", "P2", "C1"],
      ["Figure 2", "roof.", "mast."],
    ]);
    for (const [old, now] of [["−0.2", "−0.3"], ...words.map((each) => each.slice(1))])
      expect(html).toContain(`<del>${old}</del> <ins>${now}</ins>`);
    expect(html).not.toContain("The old picture");
  });

  test("gives a sentence in a cell word by word", async () => {
    const { figures, words } = await compare(withText(text.replace("As in", `${"Just ".repeat(9)}as in`)));
    expect([figures, words]).toEqual([[], [["Table B.1a", "As", `${"Just ".repeat(9)}as`]]]);
  });

  test("shows both pictures when the file is replaced", async () => {
    const { inputs, html } = await compare(withText(text, { "trips/1-2032/a.svg": drawing("blue") }));
    expect(inputs.map(({ key }) => key)).toEqual(["image content/trips/1-2032/a.svg"]);
    const shown = [...html.matchAll(/<img src="data:[^,]*,([^"]*)" alt="The (\w+) picture/g)];
    expect(shown.map(([, data, side]) => [side, atob(data)])).toEqual([
      ["old", drawing("red")],
      ["new", drawing("blue")],
    ]);
  });

  test("takes no renumbering for a change, and names what is added or removed", async () => {
    const more = withText(`${labelled("first")}\n${text.replace(/!.*/, "")}`, {
      "references.md": "- New. {#new}\n- Guide. {#guide}",
    });
    const { figures, words, structure, html } = await compare(more);
    expect([figures, words]).toEqual([[], [["References", "", "New."]]]);
    expect(structure).toEqual([
      { change: "added", kind: "table", name: "B.1a: Of first." },
      { change: "removed", kind: "figure", name: "2: The roof." },
    ]);
    expect(html).toContain(btoa(drawing("red")));
  });
});

test("a long table goes on overleaf under its number, and the PDF keeps its standards", async () => {
  const rows = Array.from({ length: 70 }, (_, at) => `| Day ${at} | ${at}.5 | ${"Invented words. ".repeat(at % 9)}|`);
  const table = `Table: A log [@guide]. {#log}\n\n| | $u$ | Remark |\n|-|-|-|\n${rows.join("\n")}`;
  const pdf = await print(withText(`${table}\n\n![A roof](a.svg "The roof."){#s width=50%}`));
  expect([pdf.passes, pdf.diagnostics]).toEqual([1, []]);
  const tags = await readTags(pdf);
  const parts = tags.having("Table").filter(({ text }) => text.startsWith("Table B.1a"));
  expect(parts.slice(0, 2).map(({ kids: [{ role, text }] }) => [role, squeezed(text)])).toEqual([
    ["Caption", squeezed("Table B.1a. A log [1].")],
    ["Caption", squeezed("Table B.1a, continued.")],
  ]);
  expect(parts.flatMap(({ kids }) => kids.slice(2))).toHaveLength(70);
  expect(tags.having("Figure").map(({ alt }) => alt)).toContain("A roof");
}, 120_000);
