import { readFileSync } from "node:fs";
import { utils, write } from "@e965/xlsx";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseNumber } from "../../scripts/content/numbers.ts";
import { Failure } from "../../scripts/diagnostics/diagnostic.ts";
import { MEASURES } from "../../scripts/document/evaluate.ts";
import { LISTS } from "../../scripts/document/lists.ts";
import { askRecord } from "../../scripts/import/check/record.ts";
import { readTable } from "../../scripts/import/read-table.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { renderEdition } from "../../scripts/pipeline/edition.ts";
import { renderOutputs } from "../../scripts/pipeline/outputs.ts";
import { loadTemplates } from "../../scripts/project/load.ts";

import { packageRoot } from "../../scripts/system/package.ts";
import { edited, LEG, SAMPLE_TABLE, small, textOf, v31 } from "../support/project.ts";

const runs = (numRuns) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1575),
  numRuns: numRuns * Number(process.env.FUZZ_FACTOR ?? 1),
});
const templates = loadTemplates(packageRoot);
const build = (files) => renderOutputs(renderEdition({ root: packageRoot, files }, templates), undefined);

/** Ends in a result, or in diagnostics that say where. */
async function survives(work) {
  try {
    expect(await work()).toBeDefined();
  } catch (cause) {
    if (!(cause instanceof Failure)) throw cause;
    expect(cause.diagnostics.filter(({ severity, place }) => severity === "error" && !place)).toEqual([]);
  }
}

function mutations(text, pieces) {
  const splice = fc.tuple(fc.noBias(fc.nat(text.length)), fc.nat(6), fc.constantFrom("", ...pieces));
  return fc
    .array(splice, { minLength: 1, maxLength: 4 })
    .map((splices) => splices.reduce((all, [at, cut, piece]) => all.slice(0, at) + piece + all.slice(at + cut), text));
}

test("a number is read as its value, or refused", () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(..."0011259.,eE+-− x"), maxLength: 9 }), (typed) => {
    let digits = "";
    try {
      digits = parseNumber(typed, undefined);
    } catch (cause) {
      expect(cause).toBeInstanceOf(Failure);
      return;
    }
    expect(digits).toMatch(/^-?(0|[1-9]\d*)(\.\d+)?$/);
    expect(Number(digits) + 0).toBe(Number(typed.replace("−", "-").replace(/ /g, "")) + 0);
  });
  fc.assert(property, runs(3000));
});

test("tables", async () => {
  const { content } = compile(v31);
  const destination = { content, trip: "1001-2020", record: askRecord(content, "1001-2020", {}) };
  const texts = mutations(readFileSync(SAMPLE_TABLE, "utf8"), [
    ...';,\t\n"()/.-\0é',
    "99999",
    "1e99",
    "sep=",
    " (1)",
    "*",
    "±",
    "\n(1) TOTDLY\n",
    "\nSystem;P2\n",
    "System",
  ]).map((text) => Buffer.from(text));
  const book = write(
    utils.book_new(
      utils.aoa_to_sheet([
        ["System", "P1"],
        ["PT09", 1],
      ]),
    ),
    { type: "binary", bookType: "xlsx" },
  );
  const books = mutations(book, ["<", "\xff", "9"]).map((text) => Buffer.from(text, "latin1"));
  await fc.assert(
    fc.asyncProperty(fc.oneof(texts, books, fc.uint8Array()), (bytes) =>
      survives(() => readTable({ table: { name: "t", bytes } }, destination)),
    ),
    runs(400),
  );
});

test("narrative", async () => {
  const words = [
    ...Object.keys({ ...LISTS, ...MEASURES }),
    ...'ref table figure section part annex changes finals statistics ensembles periods variants drift history regions count largest spread of in with decimals if and < = , + "x" 1 P1 P3 NORTH A1 1-2030 constructor'.split(
      " ",
    ),
  ];
  const braces = fc.array(fc.constantFrom(...words), { maxLength: 5 }).map((all) => `{{${all.join(" ")}}}`);
  const marks = fc.constantFrom(
    "\n",
    "\n\n",
    "# ",
    "## ",
    "### ",
    "- ",
    "> ",
    "*",
    "`",
    "$`x^",
    "`$",
    "[",
    "](#x)",
    "{{",
    "}}",
    "{#a}",
    "[@a]",
    "\n\nTable: ",
    "{#a}\n\n|a|b|\n|-|-|\n|",
    "](a.svg){#a}",
    "{{ref table a}}",
    "\n18. March ",
    "<!--",
    "-->",
    "|",
    "|-|",
    "[^1]",
    "[^1]: ",
    "![",
    "```math\n",
    " a ",
    "\\",
  );
  const text = fc.array(fc.oneof(braces, marks), { maxLength: 6 }).map((all) => all.join(""));
  const path = fc.constantFrom(
    "introduction.md",
    "supplement.md",
    "trips/1-2032/part.md",
    "trips/1-2032/north.md",
    "trips/1-2030/annex.md",
    "references.md",
  );
  await fc.assert(
    fc.asyncProperty(path, text, (file, markdown) => survives(() => build(edited(small, { [file]: markdown })))),
    runs(300),
  );
});

test("YAML", async () => {
  const pieces = [
    ..."{}[],:\n #&*!|>-?\"'",
    "  ",
    "none",
    "REF0",
    "G1",
    "previous: { only: [] },",
    "exclude: x,",
    "__proto__: ",
  ];
  const files = fc
    .constantFrom(LEG, "trips/1-2030/first.yaml", "memo.yaml", "network.yaml", "signals.yaml")
    .chain((path) => mutations(textOf(small, path), pieces).map((text) => ({ [path]: text })));
  await fc.assert(
    fc.asyncProperty(files, (changes) => survives(() => build(edited(small, changes)))),
    runs(400),
  );
});
