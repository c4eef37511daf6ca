import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { makeJsonSchemas } from "../../scripts/content/formats/json-schemas.ts";
import { addKey, appendItem } from "../../scripts/content/yaml/edit.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { readFolder } from "../../scripts/project/load.ts";
import { packageRoot } from "../../scripts/system/package.ts";
import { brief, cellsOf, diagnosticsOf, edited, LEG, markdownOf, small, textOf, v31 } from "../support/project.ts";

const leg = textOf(small, LEG);

test.each([
  ["a BOM", `\ufeff${leg}`],
  ["UTF-16", Buffer.from(`\ufeff${leg}`, "utf16le")],
  ["UTF-16, big-endian and unmarked", Buffer.from(leg, "utf16le").swap16()],
  ["CRLF", leg.replace(/\n/g, "\r\n")],
  ["quoted numbers", leg.replace(/(\d+\.\d)/g, '"$1"')],
  ["plus signs and leading zeros", leg.replace(/(\d+\.\d)/g, "+0$1")],
  ["an exponent", leg.replace("20.1", "2.01e1")],
  ["keys and names in another case", leg.toLowerCase().replace("north", "NORTH").replace("phase", "Phase")],
  ["no-break spaces", leg.replace(/ /g, "\u00a0")],
  ["another name of a receiver", leg.replace("A1", "AONE")],
])("a leg with %s gives the same figures", (_, text) => {
  expect(cellsOf(edited(small, { [LEG]: text }))).toEqual(cellsOf(small));
});

test(".yml is read, in any case", () => {
  expect(cellsOf(edited(small, { [LEG]: null, "trips/1-2032/North.YML": leg }))).toEqual(cellsOf(small));
});

test("Windows-1252 is read, with a notice", () => {
  const files = edited(small, {
    [LEG]: Buffer.from(leg.replace("A1: {", "A1: { note: C\xe2ble d\x92\xe9t\xe9 \x80,"), "latin1"),
  });
  expect(markdownOf(files)).toContain("Câble d’été €");
  expect(diagnosticsOf(files).map(brief)).toEqual(["encoding north.yaml:6:16"]);
});

test("what YAML would take for a number or a boolean stays as typed", () => {
  const rename = (text) => text.replace("B1", "1E10").replace(/\bC1/, "NO");
  const files = edited(small, {
    "memo.yaml": ["V1", "V3.10"],
    "network.yaml": rename,
    [LEG]: (text) => rename(text).replace("20.1", "−010.5"),
    "trips/1-2030/first.yaml": rename,
  });
  expect(compile(files).memorandum.version).toBe("V3.10");
  expect(cellsOf(files)).toMatchObject({
    "B.1.1 1E10 dIDP1": "0.3",
    "B.1.1 NO dIDP1": "0.4",
    "B.1.1 A1 dIDP1": "-30.5",
  });
});

const bomb = [
  "a: &a [x, x, x, x, x, x, x, x, x, x]",
  ..."bcdefghi".split("").map((name, at) => `${name}: &${name} [${Array(10).fill(`*${"abcdefgh"[at]}`)}]`),
].join("\n");

test.each([
  ["a decimal comma in braces", { [LEG]: ["20.1", "20,1"] }, "decimal-comma north.yaml:6:13", "20.1"],
  [
    "a decimal comma on its own line",
    { [LEG]: [/A1: .*/, "A1:\n    P1: 20,1"] },
    "decimal-comma north.yaml:7:9",
    "20.1",
  ],
  ["a unit", { [LEG]: ["20.1", "20.1 ns"] }, "not-a-number north.yaml:6:13", "no unit"],
  [".nan", { [LEG]: ["20.1", ".nan"] }, "not-a-number north.yaml:6:13", "not a number"],
  ["an empty value", { [LEG]: ["20.1", ""] }, "empty-value north.yaml:6:9", "never zero"],
  ["an empty file", { [LEG]: "# To do.\n" }, "empty-value north.yaml:1:1", "file is empty"],
  ["exclude: false", { [LEG]: ["A1: {", "A1: { exclude: false,"] }, "wrong-type north.yaml:6:18", "takes a reason"],
  ["a mistyped key", { [LEG]: ["reference", "referense"] }, "unknown-key north.yaml:3:1", "Did you mean reference?"],
  ["a mistyped required key", { [LEG]: ["phase", "phaze"] }, "unknown-key north.yaml:2:1", "Did you mean phase?"],
  ["an unknown code", { [LEG]: ["P1: 20.1", "P3: 20.1"] }, "unknown-key north.yaml:6:9", "P1 or P2"],
  ["a duplicate key", { [LEG]: ["P2: 21.0", "p1: 21.0"] }, "duplicate-key north.yaml:6:19", "line 6"],
  [
    "one receiver under two names",
    { [LEG]: (text) => `${text}  AONE: { P1: 1 }\n` },
    "duplicate-receiver north.yaml:10:3",
    "another name of A1",
  ],
  ["a tab", { [LEG]: ["  A2", "\tA2"] }, "tab-indent north.yaml:7:1", "tab"],
  ["an open brace", { [LEG]: ["21.0 }", "21.0"] }, "yaml-syntax north.yaml:7:3", "not valid YAML"],
  [
    "text cut by a #",
    { [LEG]: [/A1: .*/, "A1:\n    P1: 1\n    note: cable #3"] },
    "yaml-syntax north.yaml:8:11",
    "double quotes",
  ],
  ["an impossible date", { [LEG]: ["A1: {", "A1: { date: 2032-02-30,"] }, "bad-date north.yaml:6:15", "no such day"],
  ["a stray file", { "trips/1-2032/south.yaml.txt": "x" }, "stray-file south.yaml.txt:1:1", "neither a leg"],
  ["a text without a leg", { "trips/1-2032/nort.md": "x" }, "stray-file nort.md:1:1", "north.md"],
  ["a missing file", { "signals.yaml": null }, "missing-file signals.yaml:1:1", "missing"],
  [
    "versions out of order",
    { "memo.yaml": (text) => `${text}  - { version: V0.9, summary: X }\n` },
    "version-order memo.yaml:6:7",
    "oldest first",
  ],
  ["a version with a path in it", { "memo.yaml": ["V1", "../V1"] }, "bad-name memo.yaml:5:16", "cannot be a version"],
  [
    "an id with a line break",
    { "memo.yaml": ["id: sample", 'id: "a\\nb"'] },
    "bad-name memo.yaml:2:5",
    "cannot be an id",
  ],
  [
    "a newer format",
    { "memo.yaml": ["format: 1", "format: 2\nnovelty: 1"] },
    "newer-format memo.yaml:1:9",
    "newer g1memo",
  ],
  ["a laboratory without its group", { "network.yaml": [", group: 2", ""] }, "missing-key network.yaml:6:3", "group"],
  ["too many digits", { [LEG]: ["20.1", "1".repeat(5000)] }, "limit north.yaml:6:13", "20 digits"],
  ["a huge exponent", { [LEG]: ["20.1", "1e999999999"] }, "limit north.yaml:6:13", "exponent"],
  ["a huge file", { [LEG]: "#".repeat(300_000) }, "limit north.yaml:1:1", "256 KB"],
  ["deep nesting", { [LEG]: "[".repeat(50_000) }, "limit north.yaml:1:101", "nested"],
  ["an alias that holds itself", { [LEG]: "a: &a [*a]" }, "limit north.yaml:1:7", "nested"],
])("%s is reported in its place", (_, changes, expected, words) => {
  const diagnostics = diagnosticsOf(edited(small, changes));
  expect(diagnostics.map(brief)).toEqual([expected]);
  expect(`${diagnostics[0].message} ${diagnostics[0].hint}`).toContain(words);
});

test("aliases cannot blow a file up", () => {
  expect(diagnosticsOf(edited(small, { [LEG]: bomb }))).toMatchObject([
    { rule: "limit", message: expect.stringContaining("Aliases") },
  ]);
});

test("look-alike names get the right suggestion, and cause no other message", () => {
  const files = edited(v31, {
    "trips/1001-2018/euramet.yaml": (text) => text.replace("BP0R", "BPOR").replace("PT07:", "РТ07:"),
  });
  expect(diagnosticsOf(files).map(({ hint }) => hint.split("?")[0])).toEqual([
    "Did you mean BP0R",
    "Did you mean PT07",
  ]);
});

test("problems of form, method and narrative are all reported at once", () => {
  const files = edited(small, {
    "memo.yaml": ["title", "titel"],
    [LEG]: (text) => text.replace("30.2", "30,2").replace("B1: {", "B1: { kind: TOTDLY,"),
    "introduction.md": "{{ref section nowhere}} {{mean P1 of",
  });
  expect(diagnosticsOf(files).map(({ rule }) => rule)).toEqual([
    "dangling-reference",
    "narrative-syntax",
    "unknown-key",
    "decimal-comma",
    "unlike-results",
  ]);
});

test("the committed schemas are current, and accept the files that link to them", () => {
  const schemas = makeJsonSchemas(compile(v31).content.signals);
  const committed = new Map([...readFolder(packageRoot, "schemas")].map(([path, bytes]) => [path, bytes.toString()]));
  expect(Object.fromEntries(committed)).toEqual(Object.fromEntries(schemas));
  const ajv = new Ajv({ allowUnionTypes: true });
  const validators = new Map([...schemas].map(([path, json]) => [path, ajv.compile(JSON.parse(json))]));
  for (const [path, bytes] of [...v31].filter(([name]) => name.endsWith(".yaml"))) {
    const link = new URL(/\$schema=(\S+)/.exec(bytes.toString())[1], `file:///${path}`).pathname.slice(1);
    expect(validators.get(link)(parse(bytes.toString())), path).toBe(true);
  }
  expect(validators.get("schemas/leg.schema.json")(parse(leg.replace("A1: {", "A1: { kind: OTHER,")))).toBe(false);
});

test.each([
  ["a: [x] # why\n", "a: [x, z] # why\n"],
  ["a: []\n", "a: [z]\n"],
  ["a: x\nb: 1\n", "a: [x, z]\nb: 1\n"],
  ["a:\n  - x # why\n# next\nb: 1", "a:\n  - x # why\n  - z\n# next\nb: 1"],
  ["A:\n- k: 1\n  l: >\n    long\n", "A:\n- k: 1\n  l: >\n    long\n- z\n"],
])("an item is added to %j without touching the rest", (before, after) => {
  expect(appendItem(before, ["a"], "z")).toBe(after);
});

test("a key is added in either style", () => {
  expect(addKey("a:\n  - { k: 1, l: 2 }\n", ["a", -1], "d", "3")).toBe("a:\n  - { k: 1, d: 3, l: 2 }\n");
  expect(addKey("a:\n  - k: 1\n    l: 2\n", ["a", -1], "d", "3")).toBe("a:\n  - k: 1\n    d: 3\n    l: 2\n");
});
