import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { makeSyntheticContent } from "../../scripts/bench/inputs.ts";
import { figureAnchor, tableAnchor } from "../../scripts/document/labels.ts";
import { planPages } from "../../scripts/pdf/layout/plan.ts";
import { BOTTOM, fillOf, squeezed } from "../support/pdf.ts";
import { editionOf, print } from "../support/print.ts";
import { edited, LEG, small, v31 } from "../support/project.ts";
import { addNotes, withProse } from "../support/samples.ts";
import { laterYears } from "../support/years.ts";

const pageWith = ({ pages }, text) => pages.findIndex(({ lines }) => lines.join("").includes(squeezed(text)));
const filler = (count) => Array.from({ length: count }, (_, at) => `Line ${at}.`).join("\n\n");

/** A page's number, with the way down it as the fraction. */
async function placesIn({ document, pages }) {
  const place = (page, y) => page + 1 - y / 842;
  const annotations = await Promise.all(pages.map(async (_, at) => (await document.getPage(at + 1)).getAnnotations()));
  const links = annotations.flatMap((own, page) => own.map(({ dest, rect }) => ({ dest, at: place(page, rect[1]) })));
  return {
    firstMention: (anchor) => links.find(({ dest }) => dest === anchor)?.at,
    of: (start) => {
      const page = pages.findLastIndex(({ lines }) => lines.some((line) => line.startsWith(squeezed(start))));
      return place(page, pages[page].heights[pages[page].lines.findIndex((line) => line.startsWith(squeezed(start)))]);
    },
  };
}

async function expectFullAndInOrder(pdf, mostBlank) {
  expect(pdf.passes).toBe(1);
  const references = pdf.pages.findIndex(({ lines }) => lines.includes("References"));
  expect(references).toBeGreaterThan(10);
  expect(1 - Math.min(...fillOf(pdf.pages).slice(0, references))).toBeLessThan(mostBlank);

  const places = await placesIn(pdf);
  const exhibits = pdf.memorandum.sections
    .filter(({ number }) => !number?.startsWith("Annex"))
    .flatMap(({ blocks }) => blocks)
    .flatMap(({ type, number, table, chart }) => {
      if (type === "table") return [[tableAnchor(number), `Table ${number}. ${table.caption}`]];
      return type === "figure" ? [[figureAnchor(number), `Figure ${number}. ${chart.caption}`]] : [];
    })
    .map(([anchor, caption]) => ({ anchor, at: places.of(caption.slice(0, 40)) }));
  expect(exhibits).toEqual(exhibits.toSorted((a, b) => a.at - b.at));
  expect(exhibits.filter(({ anchor, at }) => places.firstMention(anchor) > at)).toEqual([]);
}

test("in V3.1 no page is a sixth blank, and tables and figures follow their first mention, in order", async () => {
  await expectFullAndInOrder(await print(v31), 1 / 6);
});

test("after five more years, with Galileo and BeiDou, no page is a fifth blank", async () => {
  const pdf = await print(await laterYears(v31));
  await expectFullAndInOrder(pdf, 1 / 5);
  expect(pdf.pages.flatMap(({ lines }) => lines).join("")).toContain("Fromthistripon,NTSCisinGroup1andPT09isatROA.");
});

test("a table that is placed before its first mention follows it", async () => {
  const table = "{{table changes of NORTH in 1-2032}}";
  const pdf = await print(
    withProse(`Before.\n\n${table}\n\nBetween.\n\nSee {{ref table changes of NORTH in 1-2032}}.\n\nAfter.`),
  );
  const starts = pdf.pages
    .flatMap(({ lines }) => lines)
    .map((line) => /^(Before|Between|See|Table|After)/.exec(line)?.[0]);
  expect(starts.filter(Boolean).slice(0, 5)).toEqual(["Before", "Between", "See", "Table", "After"]);
});

test("a short list stays whole and with its lead, wherever the page ends", async () => {
  const lists = Array.from({ length: 12 }, (_, at) => [
    `Lead ${at}:\n`,
    ...[..."abcdef"].map((item) => `- Item ${at}${item}`),
  ]);
  const pdf = await print(withProse(lists.map((list, at) => `${filler(at % 4)}\n\n${list.join("\n")}`).join("\n\n")));
  const pagesOfLists = lists.map((list) => [...new Set(list.map((line) => pageWith(pdf, line.replace("- ", ""))))]);
  expect(pagesOfLists.filter(({ length }) => length > 1)).toEqual([]);
  expect(new Set(pagesOfLists.flat()).size).toBeGreaterThan(2);
});

test("a page break starts a page, and two make no empty one", async () => {
  const change = ({ sections: [{ blocks }] }) => blocks.splice(1, 0, { type: "break" }, { type: "break" });
  const { pages, passes } = await print(withProse("Before.\n\nAfter."), { change });
  expect([pages[0].lines.at(-2), pages[1].lines[1], passes]).toEqual(["Before.", "After.", 1]);
});

test("a note stands at the foot of the page that cites it, and links lead both ways", async () => {
  const pdf = await print(withProse(filler(40)), { change: addNotes });
  for (let at = 0; at < 40; at++) expect(pageWith(pdf, `Invented note ${at + 1}.`)).toBe(pageWith(pdf, `Line ${at}.`));
  for (const { lines, heights } of pdf.pages.slice(0, pageWith(pdf, "Invented note 40.") + 1)) {
    expect(lines.at(-2)).toMatch(/^(\d+)Inventednote\1\.$/);
    expect(heights.at(-2) - BOTTOM).toBeLessThan(12);
  }
  const { firstMention } = await placesIn(pdf);
  expect(firstMention("note-40")).toBeLessThan(firstMention("cited-40"));
  expect(pdf.passes).toBe(1);
});

test.each([210, 400])(
  "a paragraph of %i sentences goes on overleaf, and leaves room for the notes above it",
  async (count) => {
    const pdf = await print(
      withProse(`Cited.[^a]\n\n${"Some words. ".repeat(count)}\n\n[^a]: ${"Aside. ".repeat(90)}`),
    );
    const kinds = ({ lines }) => lines.flatMap((line) => /Cited|Some|Aside/.exec(line)?.[0] ?? []);
    expect(kinds(pdf.pages[0]).filter((kind, at, all) => kind !== all[at - 1])).toEqual(["Cited", "Some", "Aside"]);
    expect(new Set(kinds(pdf.pages[1]))).toEqual(new Set(["Some"]));
    const { lines, heights } = pdf.pages[0];
    const gap =
      heights[lines.findLastIndex((line) => /Some/.test(line))] -
      heights[lines.findIndex((line) => /Aside/.test(line))];
    expect([gap > 15, gap < 45, heights.at(-2) > BOTTOM, pdf.passes]).toEqual([true, true, true, 1]);
  },
);

test("a note too long for the foot of a page ends its section, whole", async () => {
  const change = (memorandum) => addNotes(memorandum, () => `${"Many words. ".repeat(900)}The end.`);
  const text = (await print(withProse("Cited."), { change })).pages.flatMap(({ lines }) => lines.slice(1, -1)).join("");
  expect(text).toMatch(/Cited\.1?1?(Manywords\.){900}Theend\.Versionhistory/);
});

test("a table over a page says what it continues, and names the laboratory again", async () => {
  const content = makeSyntheticContent({ trips: 1, legs: 1, receivers: 200, codes: 2 });
  const { pages, passes } = await print(new Map([...content].map(([path, text]) => [path, Buffer.from(text)])));
  const later = pages.slice(pageWith({ pages }, "Annex 1. Final values") + 1);
  expect(later.length).toBeGreaterThan(2);
  for (const { lines } of later)
    expect(lines.slice(1, 5).join(" ")).toMatch(/^Annex1,continued\. .*LabReceiver\S+ L1\dR1N/);
  expect(pages.flatMap(({ lines }) => lines.filter((line) => /R1N\d/.test(line)))).toHaveLength(200);
  expect(passes).toBe(1);
});

test("tables that fill whole pages still come before the references", async () => {
  const content = makeSyntheticContent({ trips: 2, legs: 1, receivers: 60, codes: 8 });
  content.set("content/references.md", "# References\n\n- The last words.\n");
  const pdf = await print(new Map([...content].map(([path, text]) => [path, Buffer.from(text)])));
  const places = await placesIn(pdf);
  expect(places.of("Table B.")).toBeLessThan(places.of("The last words."));
});

test("a table of 22 columns is set in bands, and what cannot be is reported", async () => {
  const row = (first, cell) => `| ${first} |${Array.from({ length: 22 }, (_, at) => ` ${cell(at)} |`).join("")}`;
  const wide = [row("Name", (at) => `DELAY${at}`), row("-", () => "-"), row("RX", (at) => `${100 + at}.25`)];
  const pdf = await print(withProse(`${wide.join("\n")}\n\n## Long\n\n| ${"X".repeat(200)} |\n|-|`));
  const rows = pdf.pages[0].lines.filter((line) => line.startsWith("RX"));
  expect(rows).toHaveLength(3);
  expect(rows.join("").replaceAll("RX", "")).toBe(wide[2].replace(/RX|[| ]/g, ""));
  expect(pdf.diagnostics.filter(({ rule }) => /small-print|pdf-standards/.test(rule))).toMatchObject([
    { severity: "warning", message: expect.stringMatching(/^A table in "Long" .* 4\.\d pt/) },
  ]);
});

test("a style sheet that makes the page smaller than it says gives no scraps of pages", async () => {
  const css = readFileSync("templates/print.css", "utf8").replace("24mm 22mm 22mm", "24mm 22mm 40mm");
  const pdf = await print(withProse(filler(120)), { templates: { "print.css": css } });
  expect(Math.min(...fillOf(pdf.pages).slice(0, pageWith(pdf, "Line 119.")))).toBeGreaterThan(0.85);
  expect(pdf.pages[0].lines).toContain(`Versionhistory${pageWith(pdf, "V1 2032-06-01") + 1}`);
});

describe("the planner, on random documents", () => {
  let seed = 11;
  const between = (least, most) => {
    seed = (seed * 48271) % 2147483647;
    return least + (seed % (most - least + 1));
  };
  const piece = (height, cut, opening = 0) => ({ height, above: 0, below: 0, opening, cut });
  const rest = (count, ...like) => Array.from({ length: count }, () => piece(...like));
  function randomBlocks() {
    const blocks = [];
    for (let section = 0; section < 25; section++) {
      blocks.push({ pieces: [piece(40, "nothing")], depth: section % 5 ? 2 : 1 });
      for (let at = 0, count = between(1, 3); at < count; at++) {
        blocks.push({ pieces: [piece(38, at ? "nothing" : "bond"), ...rest(between(0, 6), 19, "lines")] });
        if (between(0, 2) === 0) continue;
        const rows = [piece(110, "nothing"), ...rest(between(0, 50), 17, "rows", 60), piece(90, "rows", 60)];
        const pieces = between(0, 5) ? rows : [piece(between(150, 500), "nothing")];
        blocks.push({ pieces, elastic: true, floatsAfter: blocks.length - 1 });
      }
    }
    return blocks;
  }

  test("each block is placed once and in order, no float early, no heading last, and no page a fifth blank", () => {
    for (let round = 0; round < 40; round++) {
      const blocks = randomBlocks();
      const pages = planPages({ blocks, pageHeight: 948, anchors: {} });
      const order = pages.flatMap((page) => page.blocks);
      const floats = (block) => blocks[block].floatsAfter !== undefined;
      for (const stream of [floats, (block) => !floats(block)])
        expect(order.filter(stream)).toEqual([...blocks.keys()].filter(stream));
      expect(order.filter((block, at) => floats(block) && order.indexOf(blocks[block].floatsAfter) > at)).toEqual([]);
      expect(pages.filter((page) => blocks[page.blocks.at(-1)]?.depth || page.scale < 0.8)).toEqual([]);
      expect(Math.max(...pages.slice(0, -1).map(({ spare }) => spare))).toBeLessThan(948 / 5);
    }
  });
});

test("a table of changes is cut into bands between its constellations", () => {
  const codes = "E1: 1.0, E5a: 2.0, B1C: 3.0, B2a: 4.0, C1: 5.0, P1:";
  const widen = (text) => text.replaceAll("P1:", codes);
  const { page } = editionOf(
    edited(small, {
      "signals.yaml": (text) =>
        `${text.replace("P2: 1227.60", "P2: 1227.60, C1: 1575.42")}Galileo:\n  codes: { E1: 1575.42, E5a: 1176.45 }\n  combinations: { E3: [E1, E5a] }\nBeiDou:\n  codes: { B1C: 1575.42, B2a: 1176.45 }\n  combinations: { B3: [B1C, B2a] }\n`,
      "trips/1-2030/first.yaml": widen,
      [LEG]: widen,
    }),
  );
  const bands = page.bare.split("<table").map((table) => table.match(/(?<=>ID)\w+(?=p<)/g)?.join(" "));
  expect(bands.filter(Boolean)).toEqual(["P1 P2 C1 P3", "E1 E5a E3", "B1C B2a B3"]);
});
