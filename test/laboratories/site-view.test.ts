import { once } from "node:events";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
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

/** Like most web servers, it names a file's type by its ending, and gives no charset. */
const server = createServer(({ url }, response) => {
  const types = { ".html": "text/html", ".json": "application/json", ".pdf": "application/pdf" };
  const path = join(site, url);
  if (!existsSync(path)) return response.writeHead(404).end();
  response.writeHead(200, { "content-type": types[extname(url)] ?? "text/plain" }).end(readFileSync(path));
});
const addressOf = (name) => `http://127.0.0.1:${server.address().port}/${name}`;
// biome-ignore lint/performance/useDomNodeTextContent: what a reader sees is the point.
const textIn = (page, selector) => page.$eval(selector, (element) => element.innerText.replace(/\s+/g, " ").trim());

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
  await once(server.listen(0, "127.0.0.1"), "listening");
  browser = await openBrowser();
});
afterAll(async () => {
  await browser?.close();
  server.close();
});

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
  expect(read(old, names.changesPage("V3.1"))).toContain("This is the first frozen release");
});

test("without scripts, a laboratory finds its values, what moved and its header lines, and nothing else is loaded", async () => {
  const page = await browser.newPage();
  const [requests, address] = [[], addressOf("index.html")];
  page.on("request", (request) => requests.push(request.url()));
  await page.setJavaScriptEnabled(false);
  await page.goto(address);
  const textOf = (selector) => textIn(page, selector);
  await page.click('nav a[href="#laboratory-op"]');
  expect(await textOf(":target")).toBe("OP");
  expect(await textOf("#receiver-op71")).toBe(
    "OP71 new 1001-2020 2021-03-15 INTDLY 55.1 53.9 56.7 56.1 64.8 191.7 128.7",
  );
  expect(await textOf("#receiver-tlt1")).toMatch(/^TLT1 1001-2020 2020-10-31 TOTDLY 415\.0/);
  expect(await textOf("main")).toMatch(
    /IM15 1001-2020 P1 −27\.6 −27\.4 \+0\.2 Corrects IM15: A slip\..*IM15\. <b>Mended<\/b>/,
  );
  expect(await textOf("header")).toContain("Calibrations are recorded up to 2021-");
  expect([await textOf("#receiver-nc4c th"), await textOf("#receiver-tlt2 th")]).toEqual([
    "NC4C see note, passed over",
    "TLT2 passed over",
  ]);
  expect(await page.$eval("#receiver-im15-lines textarea", (element) => element.textContent)).toContain("-27.4 ns");
  await page.focus("#receiver-op71-lines summary");
  for (const key of ["Enter", "Tab"]) await page.keyboard.press(key);
  await page.keyboard.down("Control");
  await page.keyboard.press("a");
  await page.keyboard.up("Control");
  const printed = await succeed(project, "receiver", "OP71", "--format", "cggtts", "--constellation", "GPS");
  expect(await page.evaluate(() => `${getSelection()}\n`)).toBe(printed);
  expect(await page.$$("#receiver-pt07-lines textarea, script")).toEqual([]);

  const links = await page.$$eval("a", (all) => all.map((link) => link.getAttribute("href")));
  const ids = await page.$$eval("[id]", (all) => all.map(({ id }) => `#${id}`));
  expect(links.filter((link) => ![...ids, ...listFolder(site)].includes(link))).toEqual([]);
  expect(requests.filter((url) => !url.startsWith("data:"))).toEqual([address]);
});

test("each link says what it gives, and no text arrives garbled", async () => {
  const page = await browser.newPage();
  await page.goto(addressOf("index.html"));
  const links = new Map(await page.$$eval('a:not([href^="#"])', (all) => all.map((a) => [a.href, a.textContent])));
  const LABELS = {
    pdf: /PDF/,
    xlsx: /Excel/,
    json: /JSON/,
    tsv: /TSV/,
    html: /web page|What changed/,
    "": /Checksums/,
  };
  expect(links.size).toBe(14);
  for (const [address, label] of links) {
    const ending = extname(address).slice(1);
    expect([label, (await fetch(address)).status]).toEqual([expect.stringMatching(LABELS[ending]), 200]);
    if (["pdf", "xlsx"].includes(ending)) continue;
    await page.goto(address);
    const text = await textIn(page, "body");
    expect([text.length > 100, text.match(/[ÂÃâ\ufffd]|\| --- \|/)], address).toEqual([true, null]);
  }
});

test("a version's page gives what moved, why, and the way to its table, on a phone too", async () => {
  const page = await browser.newPage();
  await page.setViewport({ width: 390, height: 800 });
  await page.goto(addressOf(names.changesPage("V3.2")));
  expect(await textIn(page, "body")).toMatch(
    /Corrects IM15: A slip\..*Changes from V3\.1 to V3\.2.*1001-2020 IM15 P1 −27\.6 −27\.4 \+0\.2.*PT10 INTDLY −26\.6.*<b>Mended<\/b>/,
  );
  expect(await page.evaluate(() => [document.documentElement.scrollWidth, document.scripts.length])).toEqual([390, 0]);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  await Promise.all([page.waitForNavigation(), page.click("tbody a")]);
  expect(await textIn(page, ":target")).toMatch(/^Annex 4\..*IM15.*−27\.4/);
});

test("the page fits a phone, and passes axe-core", async () => {
  const page = await browser.newPage();
  await page.setViewport({ width: 390, height: 800 });
  await page.goto(addressOf("index.html"));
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
