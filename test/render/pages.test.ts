// The memorandum and its redline, as a reader has them in a browser.
import axe from "axe-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { renderRedline } from "../../scripts/operations/redline.ts";
import { compile, makeSnapshot } from "../../scripts/pipeline/compile.ts";
import { compareSnapshots } from "../../scripts/versions/compare/compare.ts";
import { openBrowser } from "../support/browser.ts";
import { editionOf } from "../support/print.ts";
import { edited, folderWith, v31 } from "../support/project.ts";

let browser;
let memorandum;
let redline;

beforeAll(async () => {
  const withClosure = (words) => edited(v31, { "trips/1001-2016/apmp.md": (text) => `${text}\n\n${words}\n` });
  const [older, newer] = [
    withClosure("It closed at −0.3 ns, or $`-\\frac{a}{b}`$ in short."),
    edited(withClosure("It closed at +0.3 ns, or $`+\\frac{b}{a}`$ in short."), {
      "memo.yaml": (text) => text.replace("title: Continuity", "title: <Stability>").replace("Not a", "Never a"),
      "trips/1001-2020/apmp.yaml": (text) =>
        text.replace("P1: -27.6,", "P1: -31.8,").replace(/ {2}IM21:.*\n( {4}.*\n)*/, ""),
    }),
  ].map((files) => makeSnapshot(compile(files)));
  const changes = compareSnapshots(older, newer, "old", "new");
  redline = await renderRedline(folderWith(), { older, newer, changes }, "html", {});
  memorandum = editionOf(v31).page.whole();
  browser = await openBrowser();
});
afterAll(() => browser.close());

async function openOnPhone(html) {
  const page = await browser.newPage();
  await page.setViewport({ width: 390, height: 700 });
  await page.setContent(Buffer.from(html).toString(), { waitUntil: "load" });
  return page;
}

const textsOf = (page, selector) => page.$$eval(selector, (all) => all.map(({ textContent }) => textContent));

/** Scrolls a table from side to side, and asks the browser what lies on top at both ends of each figure. */
async function scrollAcross(box) {
  const seen = { whole: new Set(), misleading: [], unlabelled: [] };
  const isOnTop = (element, x, y) => element.contains(document.elementFromPoint(x, y));
  const findEnds = (cell) => {
    const range = document.createRange();
    range.selectNodeContents(cell);
    const { left, right, top, height } = range.getBoundingClientRect();
    return [left + 1, right - 1].map((x) => isOnTop(cell, x, top + height / 2));
  };
  const figures = [...box.querySelectorAll("td, thead th")].filter(({ textContent }) => /\d\.\d|IDP/.test(textContent));
  box.scrollIntoView({ block: "center" });
  for (let left = 0; left < box.scrollWidth - box.clientWidth + 11; left += 11) {
    box.scrollLeft = left;
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    for (const cell of figures) {
      const [start, end] = findEnds(cell);
      const isLegible = getComputedStyle(cell.lastElementChild ?? cell).webkitTextFillColor !== "rgba(0, 0, 0, 0)";
      if (isLegible && start && end) seen.whole.add(cell);
      if (isLegible && start !== end) seen.misleading.push(cell.textContent);
    }
    for (const label of box.querySelectorAll("tbody th"))
      if (findEnds(label).includes(false)) seen.unlabelled.push(label.textContent);
  }
  const neverWhole = figures.filter((cell) => !seen.whole.has(cell)).map(({ textContent }) => textContent);
  return [box.scrollLeft > 0, figures.length > 0, [...seen.misleading, ...seen.unlabelled, ...neverWhole]];
}

test("scrolled on a phone, a figure is whole or illegible, and each row keeps its label", async () => {
  for (const [html, table] of [
    [memorandum, "#table-b-1"],
    [memorandum, "#table-s1"],
    [redline, ".summary"],
    [redline, "#table-annex-4"],
  ]) {
    const page = await openOnPhone(html);
    expect(await page.$eval(`${table} .scroll`, scrollAcross), table).toEqual([true, true, []]);
    await page.close();
  }
});

test("an explanation is offered, gives the sum and the rounding, and stays open while its text is selected", async () => {
  const page = await openOnPhone(memorandum);
  const offer = await page.$eval("#table-b-5 .caption", (caption) => getComputedStyle(caption, "::after").content);
  expect(offer).toContain("Click a figure");
  await page.click("#table-b-5 .statistics td");
  await page.click("dialog details details:nth-of-type(3) summary");
  expect((await textsOf(page, "dialog[open]"))[0]).toMatch(
    /0\.157857… prints as \+0\.2, rounded half away from zero.*= 2\.21 \/ 14.*IMEJ .* = 0\.8.*= 0\.8 − 0/s,
  );

  await page.mouse.move(100, 200);
  await page.mouse.down();
  await page.mouse.move(3, 260);
  await page.mouse.up();
  await page.$eval("dialog[open] > div", (steps) => steps.scrollTo(0, steps.scrollHeight));
  const close = await (await page.$("dialog button")).boundingBox();
  await page.mouse.click(close.x + 5, close.y + 5);
  expect(await page.$("dialog[open]")).toBe(null);
  await page.$eval("#table-b-5 .statistics td", (cell) => getSelection().empty() ?? cell.click());
  await page.waitForSelector("dialog[open]");
  await page.mouse.click(3, 260);
  expect(await page.$("dialog[open]")).toBe(null);
});

test("a redline draws no line over a sign, typesets old formulas, and marks its title and notice", async () => {
  const page = await openOnPhone(redline);
  const lines = await page.$$eval("del, ins, .removed td, .added td", (all) =>
    all.flatMap((each) => [getComputedStyle(each).textDecorationLine, getComputedStyle(each, "::after").content]),
  );
  expect(new Set(lines)).toEqual(new Set(["none"]));
  expect(await textsOf(page, "#table-annex-4 .removed th")).toEqual(["IM21"]);
  for (const part of ["main", ".summary"]) {
    expect(await textsOf(page, `${part} :is(del, ins) mfrac`)).toEqual(["ab", "ba"]);
    expect((await textsOf(page, part))[0]).not.toContain("\\frac");
  }
  expect(await textsOf(page, "header :is(del, ins)")).toEqual(["Continuity", "<Stability>", "Not", "Never"]);
  expect(await textsOf(page, ".moved-values tbody tr:first-child td")).toEqual([
    "IM15",
    "P1",
    "−27.6",
    "−31.8",
    "−4.2",
  ]);
});

test("a redline's summary leads to each change, and the page passes axe-core", async () => {
  const page = await openOnPhone(redline);
  const links = await page.$$eval(".summary a", (all) =>
    all.map(({ textContent, hash }) => {
      const target = document.querySelector(hash);
      const isMarked = (target.matches(".table") ? target : target.parentElement).querySelector("del, ins, .removed");
      return isMarked ? `${textContent} ${hash}` : "unmarked";
    }),
  );
  expect(links).not.toContain("unmarked");
  expect(links).toEqual(expect.arrayContaining(["1001-2020 #table-annex-4", "Annex 4 #table-annex-4"]));
  expect(links.join()).toContain("B.1 The APMP leg of 1001-2016 #");
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
});
