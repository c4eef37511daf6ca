import { readFileSync } from "node:fs";
import fc from "fast-check";
import { extractText } from "unpdf";
import { describe, expect, test } from "vitest";
import { findAll, parseMarkup, readElementText } from "../../scripts/import/read/books/xml.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { renderEdition } from "../../scripts/pipeline/edition.ts";
import { loadTemplates } from "../../scripts/project/load.ts";
import { renderMarkdown } from "../../scripts/render/markdown.ts";
import { packageRoot } from "../../scripts/system/package.ts";
import { annexes, comparable, projectOf } from "../support/annexes.ts";
import { readPdf } from "../support/pdf.ts";
import { v31 } from "../support/project.ts";
import { outcome, readTable, rowsOf } from "../support/tables.ts";

const templates = loadTemplates(packageRoot);
const FROZEN = "out/releases/V3.1";

function between(text, start, end) {
  const { 0: opening, index } = [...text.matchAll(start)].at(-1);
  return opening + text.slice(index + opening.length).split(end)[0];
}

/** As Chromium copies it: each level of a header from the left, and no empty cell at the start of a row. */
function copied(html, gap = "\t") {
  const lineOf = (element) =>
    element.name === "p"
      ? readElementText(element)
      : findAll(element, "th", "td").map(readElementText).join(gap).replace(/^\s/, "");
  return findAll(parseMarkup(html, false), "p", "tr").map(lineOf).join("\n");
}

function htmlOf(page, number) {
  return between(page, new RegExp(`<div class="table" id="table-annex-${number}">`, "g"), "</section>");
}

const byName = (rows) => rows.map(comparable).sort((a, b) => (a.receiver < b.receiver ? -1 : 1));

/** Text that has lost its empty cells may be refused, but only as ambiguous. */
async function expectSameOrAmbiguous(text, options, rows) {
  const { errors, said } = await outcome(text, options);
  if (errors) expect(said).toContain("ambiguous");
  else expect(byName((await readTable(text, options)).results)).toEqual(rows);
}

test("a random annex imports from memo.md and the HTML to the values, kinds and offsets that it was printed from", async () => {
  const property = fc.asyncProperty(annexes(7), async (annex) => {
    const { content, memorandum, page } = renderEdition({ root: packageRoot, files: projectOf(annex) }, templates);
    const options = { content, year: 2030 };
    const [markdown, html] = [between(renderMarkdown(memorandum), /^## Annex 1/gm, "\n## "), htmlOf(page.bare, 1)];
    for (const text of [markdown, html, copied(html)])
      expect(byName((await readTable(text, options)).results)).toEqual(byName(annex.rows));
    await expectSameOrAmbiguous(copied(html, " ").replace(/ +/g, " "), options, byName(annex.rows));
  });
  await fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 1575),
    numRuns: 40 * Number(process.env.FUZZ_FACTOR ?? 1),
  });
});

/** Each piece of text in the column where it starts, as pdftotext -layout sets it. */
function laidOut({ pieces }) {
  const lines = new Map();
  for (const { text, x, y } of pieces.toSorted((a, b) => a.x - b.x)) {
    const height = [...lines.keys()].find((other) => Math.abs(other - y) < 2.5) ?? y;
    lines.set(height, (lines.get(height) ?? "").padEnd(Math.round(x / 3)) + text);
  }
  return [...lines]
    .sort(([a], [b]) => b - a)
    .map(([, line]) => line)
    .join("\n");
}

const { computation, memorandum: today } = compile(v31);

describe.each([1, 2, 3, 4])("Annex %i of V3.1", (number) => {
  const trip = computation.trips[number - 1];
  const options = { year: trip.trip.year };
  const section = (text) => between(text, new RegExp(`^\\W*Annex ${number}:`, "gm"), /^\W*(?:Annex \d:|Supplement)/m);
  const rows = byName(
    [...trip.annex.values()].map(({ receiver, values, REFDLY, CABDLY, ...row }) => {
      const all = [...values, ["REFDLY", REFDLY], ["CABDLY", CABDLY]].filter(([, quantity]) => quantity);
      const digits = ({ value, decimals }) => Number(value).toFixed(trip.before ? 1 : decimals);
      return {
        ...row,
        receiver: receiver.name,
        values: new Map(all.map(([key, quantity]) => [key, digits(quantity)])),
      };
    }),
  );
  const expectSame = async (text) => expect(byName((await readTable(text, options)).results)).toEqual(rows);

  test("imports as frozen, from memo.md, the HTML and the PDF", async () => {
    const pdf = readFileSync(`${FROZEN}/g1-continuity-V3.1.pdf`);
    await expectSame(section(readFileSync(`${FROZEN}/memo.md`, "utf8")));
    await expectSame(copied(htmlOf(readFileSync(`${FROZEN}/memo.html`, "utf8"), number)));
    await expectSame(section((await readPdf(pdf)).pages.map(laidOut).join("\n\f")));
    await expectSameOrAmbiguous(section((await extractText(new Uint8Array(pdf))).text.join("\n")), options, rows);
  });

  test("imports as printed today", () => expectSame(section(renderMarkdown(today))));
});

test("invented values in the layout of the published annexes import as they stand", async () => {
  const table = `System\tDate\tINTDLY P1\tINTDLY E5\tREFDLY\tCABDLY\tTOTDLY P3
BP21\t\t28.1\t30.2\t\t140.3\t
TLT1 (1)\t2020/04/21\t415.1\t\tN/A\tN/A\t400.4
IM06 (IMEJ) (3)\t2020/08/15\t-0.2\t\t121.1\t248.2\t0.3
\t\t\t\t\t\t
USN6 (1,3)\t2020.2\t-6.3\t\tN/A\tN/A\t-1.1

(1) These values are TOTDLY.

(3) INTDLY values are changes relative to those entered.`;
  expect(await rowsOf(table)).toEqual([
    "BP21 P1=28.1 E5a=30.2 CABDLY=140.3",
    "TLT1 2020-04-21 TOTDLY P1=415.1",
    "IM06 2020-08-15 offset P1=-0.2 REFDLY=121.1 CABDLY=248.2",
    "USN6 2020.2 TOTDLY offset P1=-6.3",
  ]);
});

test("a table whose rows are full imports from a PDF viewer, over pages, and without the interim values after it", async () => {
  const header = "Lab Receiver Notes Date Kind\nGPS\nP1 P2";
  const text = `Annex 3. Final values (ns).\n${header}\nNIST NIST REF, 1 INTDLY −73.1 −72.4\nNIS4 2020.3 TOTDLY offset 0.1 0.2
page 3 of 9\nAnnex 3, continued.\n${header}\nNIM IM06 (IMEJ) 2020-08-15 offset −0.5 0.4
Kind: TOTDLY is a total delay and an offset is a change from the values\nentered in the receiver.\n1 New cable of 12.5 m.
Annex 3a. Interim values (ns).\nLab Receiver Notes Cal_Id\nGPS INTDLY\nP1 P2\nNIST NIS4 1 1102-2020 1.0 2.0\n1 Set-up changed.`;
  expect(await outcome(text)).toEqual({
    rows: [
      "NIST P1=-73.1 P2=-72.4 New cable of 12.5 m.",
      "NIS4 2020.3 TOTDLY offset P1=0.1 P2=0.2",
      "IM06 2020-08-15 offset P1=-0.5 P2=0.4",
    ],
    said: expect.stringContaining("Cal_Id"),
  });
});
