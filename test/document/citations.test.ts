import { expect, test } from "vitest";
import { editionOf } from "../support/print.ts";
import { brief, diagnosticsOf, edited, LEG, markdownOf, small } from "../support/project.ts";

const REFERENCES = "- First. {#a}\n- Uncited.\n- Third <https://example.org/c>\n  {#lab_2020.b}\n";
const GRID = "| a | b |\n| - | - |\n| 1 | 2 |";
const withText = (text, references = REFERENCES) =>
  edited(small, { "method.md": text, "references.md": references, "a.svg": "<svg/>" });
const printed = (files) => markdownOf(files).replaceAll("\\", "");
const said = (files) => diagnosticsOf(files).map(brief);

test.each([
  ["As in [@a].", "As in [1]."],
  ["[@a; @lab_2020.b]", "[1, 3]"],
  ["[@A,@lab_2020.b]", "[1, 3]"],
  ["[@a;\n@lab_2020.b][@a]", "[1, 3][1]"],
  ["[see @a, p. 3; also @lab_2020.b]", "[see 1, p. 3; also 3]"],
  ["[@a, *passim*]", "[1, *passim*]"],
  ["[-@a]", "[1]"],
  ["## After [@a] {#after}", "After [1]\n"],
  ["Text.[^n]\n\n[^n]: From [@a].", "From [1]."],
  ["[the guide [@a]](https://example.org)", "[the guide [1]](https://example.org)"],
  ["`[@a]`, \\[@a], [\\@a] and \\{#a}", "`[@a]`, [@a], [@a] and {#a}"],
  ["```\n[@a] {#a}\n```", "[@a] {#a}"],
  ["[ask lab@example.org], 5 ns @L1, [@ 5 MHz]", "example.org>], 5 ns @L1, [@ 5 MHz]"],
  ["Table: a piece of furniture.", "Table: a piece of furniture."],
])("%j prints as %j", (text, expected) => {
  expect(printed(withText(text))).toContain(expected);
  expect(said(withText(text))).toEqual([]);
});

test("a citation leads to its item", () => {
  const { bare } = editionOf(withText("[@lab_2020.b]")).page;
  expect(bare).toContain('[<a href="#reference-3">3</a>]');
  expect(bare).toMatch(/<ol>\s*<li id="reference-1">First.<\/li>\s*<li>Uncited.<\/li>\s*<li id="reference-3">Third/);
});

test("the numbers run through the lists that have a label, and others keep their bullets", () => {
  const files = withText("[@b]", "- A. {#a}\n\n## Reports\n\n1. B. {#b}\n\n## Further\n\n- C.");
  expect(printed(files)).toMatch(/\n\[2\]\n.*\n1\. A\.\n.*\n2\. B\.\n.*\n- C\./s);
});

test.each([
  ["One.\nSee [@b].", "dangling-reference method.md:2:5", ["[@b]", "\\[@b]"]],
  ["[@a; @nobody]", "dangling-reference method.md:1:1", ["nobody", "lab_2020.b"]],
  ["As @a says.", "markup method.md:1:4", ["@a", "[@a]"]],
  [`[@tbl:x]\n\nTable: X {#tbl:x}\n\n${GRID}`, "markup method.md:1:1", ["[@tbl:x]", "{{ref table tbl:x}}"]],
  ["@fig-x\n\n![X](a.svg){#fig-x}", "markup method.md:1:1", ["@fig-x", "{{ref figure fig-x}}"]],
  ["@sec-x\n\n## X {#sec-x}", "markup method.md:1:1", ["@sec-x", "{{ref section sec-x}}"]],
  ["Table: Alone. {#x}", "markup method.md:1:15", ["}", `}\n\n${GRID}`]],
  [`Table: No label.\n\n${GRID}`, "markup method.md:1:1", [".", ". {#x}"]],
  [`Table: As in [@a].\n\n${GRID}`, "markup method.md:1:1", [".", ". {#x}"]],
  [`${GRID}\nTable: No label.`, "markup method.md:4:1", [".", ". {#x}"]],
  [`Table: X {#two words}\n\n${GRID}`, "markup method.md:1:10", ["two words", "two-words"]],
  ["See ![X](a.svg){#x}", "markup method.md:1:16", ["See ", "See\n\n"]],
  ["- ![X](a.svg){#x}", "markup method.md:1:14", ["- ", ""]],
  ["![X](a.svg){width=50%}", "markup method.md:1:12", ["{", "{#x "]],
  ["![X](a.svg){#x width=half}", "markup method.md:1:12", ["half", "50%"]],
  ["## X {#x .unnumbered}", "markup method.md:1:6", [" .unnumbered", ""]],
  ["See [@b, *passim*].", "dangling-reference method.md:1:5", ["@b, *passim*", "@a"]],
  ["- Not in references.md. {#x}", "markup method.md:1:25", ["{", "\\{"]],
])("%j gets a notice, and the hint mends it", (text, expected, [from, to]) => {
  expect(diagnosticsOf(withText(text)).map((each) => [each.severity, brief(each)])).toEqual([["notice", expected]]);
  expect(said(withText(text.replace(from, to)))).toEqual([]);
});

test("a reference's label that comes twice, or stands outside the list, gets a notice", () => {
  expect(said(withText("[@a]", "- A. {#a}\n- B. {#A}\n\nC. {#c}"))).toEqual([
    "markup references.md:2:6",
    "markup references.md:4:4",
  ]);
});

test("a citation in a YAML note gets a notice", () => {
  const files = edited(withText("Text."), { [LEG]: ["P2: 21.0 }", 'P2: 21.0, note: "See [@a]." } # [@a]'] });
  expect(said(files)).toEqual(["markup north.yaml:6:40"]);
});
