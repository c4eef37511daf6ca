import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { SiteNames } from "../../scripts/publish/names.ts";
import { listFolder, sha256 } from "../../scripts/system/files.ts";
import { formatChecksums, parseChecksums } from "../../scripts/versions/release-files.ts";
import { openBrowser } from "../support/browser.ts";
import { runHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import { contentsOf, edited, folderWith, read, SAMPLE_TABLE, v31 } from "../support/project.ts";

skipPrinting();

const FROZEN = "out/releases/V3.1";
const names = new SiteNames("g1-continuity");

/** What the first g1memo put on a site for V3.1. */
function firstSite() {
  const versioned = new Map([
    [names.pdf("V3.1"), readFileSync(join(FROZEN, names.pdf("V3.1")))],
    ...["cells.tsv", "results.json", "changes.md", "release.json"].map((name) => [
      names.companion("V3.1", name),
      readFileSync(join(FROZEN, name)),
    ]),
  ]);
  const sums = formatChecksums(new Map([...versioned].map(([name, bytes]) => [name, sha256(bytes)])));
  return folderWith(
    new Map([
      ...versioned,
      ["SHA256SUMS", sums],
      [names.latest, versioned.get(names.pdf("V3.1"))],
      ["index.html", names.signature],
    ]),
  );
}

async function succeed(folder, ...args) {
  const { code, stdout, stderr } = await runHere(folder, args);
  expect(code, stderr).toBe(0);
  return stdout;
}

let browser;
const site = firstSite();
const before = contentsOf(site);
const project = folderWith(
  edited(v31, {
    "trips/1001-2020/apmp.yaml": ["P1: -27.6,", 'note: "<b>Mended</b>", P1: -27.4,'],
    "memo.yaml": (text) =>
      `${text}  - { version: V3.2, summary: Invented., corrects: [{ receiver: IM15, reason: A slip. }] }\n`,
  }),
);

beforeAll(async () => {
  cpSync(FROZEN, join(project, FROZEN), { recursive: true });
  await succeed(project, "add-leg", "1001-2020", "EURAMET", SAMPLE_TABLE);
  await succeed(project, "release", "--date", "2030-01-01");
  await succeed(project, "publish", "--to", site);
  browser = await openBrowser();
});
afterAll(() => browser?.close());

test("an earlier site gains the new files, and none of its versioned files changes", () => {
  const versioned = Object.entries(before).filter(([name]) => name.includes("V3.1"));
  expect(contentsOf(site)).toMatchObject(Object.fromEntries(versioned));
  expect(read(site, "g1-continuity-V3.1-memo.html")).toBe(read(FROZEN, "memo.html"));
  const sums = parseChecksums(read(site, "SHA256SUMS"));
  expect([...sums.keys()].sort()).toEqual([...names.listFileNames("V3.1"), ...names.listFileNames("V3.2")].sort());
  for (const [name, digest] of sums) expect(sha256(readFileSync(join(site, name))), name).toBe(digest);
});

test("a workbook that another g1memo made for an old release stays, and so does a version that only an earlier one published", async () => {
  const [other, name] = [folderWith(), "g1-continuity-V3.1-values.xlsx"];
  cpSync(site, other, { recursive: true });
  writeFileSync(
    join(other, "SHA256SUMS"),
    read(other, "SHA256SUMS").replace(sha256(readFileSync(join(other, name))), sha256("other")),
  );
  writeFileSync(join(other, name), "other");
  expect(await succeed(project, "publish", "--to", other)).toMatch(/^Nothing to upload/);

  const [old, later] = [firstSite(), folderWith(v31)];
  cpSync(join(project, "out/releases/V3.2"), join(later, "out/releases/V3.2"), { recursive: true });
  expect(await succeed(later, "publish", "--to", old)).toContain("The site holds V3.2, V3.1.");
});

test("without scripts, a laboratory finds its values, what moved and its header lines, and nothing else is loaded", async () => {
  const page = await browser.newPage();
  const [requests, address] = [[], pathToFileURL(join(site, "index.html")).href];
  page.on("request", (request) => requests.push(request.url()));
  await page.setJavaScriptEnabled(false);
  await page.goto(address);
  // biome-ignore lint/performance/useDomNodeTextContent: what a reader sees is the point.
  const textOf = (selector) => page.$eval(selector, (element) => element.innerText.replace(/\s+/g, " ").trim());
  await page.click('nav a[href="#laboratory-op"]');
  expect(await textOf(":target")).toBe("OP");
  expect(await textOf("#receiver-op71")).toBe(
    "OP71 new 1001-2020 2021-03-15 INTDLY 55.1 53.9 56.7 56.1 64.8 191.7 128.7",
  );
  expect(await textOf("#receiver-tlt1")).toMatch(/^TLT1 1001-2020 2020-10-31 TOTDLY 415\.0/);
  expect(await textOf("main")).toMatch(
    /IM15 1001-2020 P1 −27\.6 −27\.4 \+0\.2 Corrects IM15: A slip\..*IM15\. <b>Mended<\/b>/,
  );
  expect(await textOf("header")).toContain("The record runs to 2021-");
  expect([await textOf("#receiver-nc4c th"), await textOf("#receiver-tlt2 th")]).toEqual([
    "NC4C see note, passed over",
    "TLT2 passed over",
  ]);
  expect(await page.$eval("#receiver-im15-lines pre", (element) => element.textContent)).toContain("-27.4 ns");
  expect(await textOf("#receiver-op71-lines")).not.toContain("INT DLY");
  await page.click("#receiver-op71-lines summary");
  const printed = await succeed(project, "receiver", "OP71", "--format", "cggtts", "--constellation", "GPS");
  expect(await page.$eval("#receiver-op71-lines pre", (element) => `${element.textContent}\n`)).toBe(printed);
  expect(await page.$$("#receiver-pt07-lines pre, script")).toEqual([]);

  const links = await page.$$eval("a", (all) => all.map((link) => link.getAttribute("href")));
  const ids = await page.$$eval("[id]", (all) => all.map(({ id }) => `#${id}`));
  expect(links.filter((link) => ![...ids, ...listFolder(site)].includes(link))).toEqual([]);
  expect(requests.filter((url) => !url.startsWith("data:"))).toEqual([address]);
});

test("the page fits a phone, and passes axe-core", async () => {
  const page = await browser.newPage();
  await page.setViewport({ width: 390, height: 800 });
  await page.goto(pathToFileURL(join(site, "index.html")).href);
  await page.click("#receiver-op71-lines summary");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  const figures = await page.$$eval("td.figure:not(:empty)", (cells) =>
    cells.map((cell) => {
      const { left, right } = cell.getBoundingClientRect();
      return left >= 0 && right <= 390 && right > left && getComputedStyle(cell, "::before").content;
    }),
  );
  expect([figures.length > 250, figures.filter((label) => !/^"\w+"$/.test(label))]).toEqual([true, []]);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
});
