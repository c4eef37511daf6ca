import axe from "axe-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openBrowser } from "../support/browser.ts";
import { editionOf } from "../support/print.ts";
import { v31 } from "../support/project.ts";
import { addNotes, FRONT, richProse } from "../support/samples.ts";

let browser;
beforeAll(async () => {
  browser = await openBrowser();
});
afterAll(() => browser.close());

async function faultsOf(html, width) {
  const page = await browser.newPage();
  await page.setViewport({ width, height: 900 });
  await page.setContent(Buffer.from(html).toString());
  await page.evaluate(axe.source);
  const faults = await page.evaluate(async () => {
    const { violations } = await window.axe.run({ resultTypes: ["violations"] });
    const wide = document.documentElement.scrollWidth > window.innerWidth ? ["the page scrolls sideways"] : [];
    return [...wide, ...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)];
  });
  await page.close();
  return faults;
}

test("V3.1 passes axe-core on a phone", async () => {
  expect(await faultsOf(editionOf(v31).page.whole(), 390)).toEqual([]);
});

test("no table of V3.1 is cut off on a desktop", async () => {
  const page = await browser.newPage();
  await page.setViewport({ width: 1280, height: 900 });
  await page.setContent(Buffer.from(editionOf(v31).page.whole()).toString(), { waitUntil: "load" });
  const hidden = await page.$$eval("html, .scroll", (all) => all.map((each) => each.scrollWidth - each.clientWidth));
  expect(new Set(hidden)).toEqual(new Set([0]));
});

test.each([390, 1280])("every kind of prose passes axe-core at %i pixels", async (width) => {
  const { page } = editionOf(richProse, { change: (memorandum) => addNotes(Object.assign(memorandum, FRONT)) });
  expect(await faultsOf(page.whole(), width)).toEqual([]);
});
