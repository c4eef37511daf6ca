import { readFileSync, rmSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { writeTogether } from "../../scripts/system/files.ts";
import { openBrowser } from "../support/browser.ts";
import { succeedHere } from "../support/in-process.ts";
import { readPdf } from "../support/pdf.ts";
import { shareBrowser } from "../support/printers.ts";
import { folderWith, replaceIn, SAMPLE_TABLE, start, v31 } from "../support/project.ts";

shareBrowser();

const LEG = "content/trips/1001-2020/apmp.yaml";
const WAIT = { timeout: 30_000 };
const folder = folderWith(v31);
let browser;
let server;
let url;

beforeAll(async () => {
  browser = await openBrowser();
  server = start(folder, ["preview", "--port", "0"]);
  await new Promise((resolve) => server.child.stdout.once("data", resolve));
  url = /http:\S+/.exec(server.said.stdout)[0];
});

afterAll(async () => {
  server.child.kill();
  await Promise.all([browser.close(), server.ended]);
});

const textOf = (page, selector) => page.$eval(selector, (element) => (element.hidden ? "" : element.textContent));
const topOf = (page, selector) => page.$eval(selector, (element) => element.getBoundingClientRect().top);

test("a save refreshes the page in place, and an error shows over the last good page", async () => {
  const page = await browser.newPage();
  await page.goto(url);
  await page.evaluate(() => {
    window.kept = true;
    document.getElementById("table-annex-3").scrollIntoView();
  });
  const position = await topOf(page, "#table-annex-3");
  await expect.poll(() => textOf(page, "#preview-problems"), WAIT).toContain("[code-ended]");
  const standing = await textOf(page, "#preview-problems");
  replaceIn(folder, LEG, "266.6", "266.7");
  await expect.poll(() => textOf(page, "#table-annex-4"), WAIT).toContain("266.7");

  replaceIn(folder, LEG, "266.7", "266,8");
  await expect.poll(() => textOf(page, "#preview-problems"), WAIT).toContain("[decimal-comma]");
  expect(await textOf(page, "#table-annex-4")).toContain("266.7");
  expect((await fetch(`${url}memo.pdf`)).status).toBe(409);

  replaceIn(folder, LEG, "266,8", "266.9");
  await expect.poll(() => textOf(page, "#preview-problems"), WAIT).toBe(standing);
  expect(await textOf(page, "#table-annex-4")).toContain("266.9");
  replaceIn(folder, "content/supplement.md", /$/, "\n## A new heading\n");
  await expect.poll(() => textOf(page, "nav"), WAIT).toContain("A new heading");
  expect(await page.evaluate(() => window.kept)).toBe(true);
  expect(Math.abs((await topOf(page, "#table-annex-3")) - position)).toBeLessThan(2);
  await page.$$eval("#table-annex-4 td", (cells) => cells.find(({ textContent }) => textContent === "266.9").click());
  await expect.poll(() => textOf(page, "dialog"), WAIT).toContain("REFDLY of NC5S (APMP, 1001-2020) = 266.9");

  replaceIn(folder, LEG, "266.9", "267.1");
  await expect.poll(() => textOf(page, "dialog[open]"), WAIT).toMatch(/^\s*Close\s*How 267\.1 .* = 267\.1/s);
  replaceIn(folder, LEG, /, REFDLY: 267\.1/, "");
  await expect.poll(() => page.$("dialog[open]"), WAIT).toBe(null);
  await page.close();
});

test("a new leg and a new style leave the reader in place, and the notices fold and cover nothing", async () => {
  const page = await browser.newPage();
  await page.setViewport({ width: 1280, height: 600 });
  await page.goto(url);
  await page.waitForSelector("#steps[data-from]");
  const row = "#table-annex-4 tbody:nth-of-type(3)";
  await page.$eval(row, (element) => element.scrollIntoView());
  const position = await topOf(page, row);
  const drift = async () => Math.abs((await topOf(page, row)) - position);
  await succeedHere(folder, ["add-leg", "1001-2020", "EURAMET", SAMPLE_TABLE]);
  await expect.poll(() => textOf(page, "#table-annex-4"), WAIT).toContain("DEMO");
  expect(await drift()).toBeLessThan(2);

  const coversContents = () =>
    page.evaluate(() => {
      const [contents, panel] = ["nav", "#preview-panel"].map((each) => document.querySelector(each));
      return contents.getBoundingClientRect().bottom > panel.getBoundingClientRect().top + 1;
    });
  expect(await textOf(page, "#preview-panel summary")).toMatch(/^\d notices?\.$/);
  await expect.poll(coversContents, WAIT).toBe(false);
  await page.click("#preview-panel summary");
  expect(await topOf(page, "#preview-panel")).toBeGreaterThan(550);

  const styles = `${readFileSync("templates/screen.css")}h2 { padding-top: 9rem; }`;
  await Promise.all([page.waitForNavigation(), writeTogether(folder, new Map([["templates/screen.css", styles]]))]);
  await page.waitForSelector("#steps[data-from]");
  expect(await drift()).toBeLessThan(2);
  await page.close();
  rmSync(join(folder, "templates"), { recursive: true });
});

test("each PDF from the open browser has the pages that build prints, untagged", async () => {
  for (const value of ["300.1", "300.2"]) {
    replaceIn(folder, LEG, /(?<=REFDLY: )[\d.]+/, value);
    const served = Buffer.from(await (await fetch(`${url}memo.pdf`)).arrayBuffer());
    await succeedHere(folder, ["build"]);
    const built = readFileSync(join(folder, "out/g1-continuity-V3.1-draft.pdf"));
    const [previewed, printed] = await Promise.all([served, built].map(readPdf));
    const placed = ({ pages }) => pages.map(({ lines, heights }) => [lines, heights]);
    expect(placed(previewed)).toEqual(placed(printed));
    expect(served.includes("/StructTreeRoot")).toBe(false);
  }
});

test("it serves no file, and answers to no other host name", async () => {
  const status = (path, headers = {}) =>
    new Promise((resolve) => get(url, { path, headers }, (response) => resolve(response.resume().statusCode)));
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect(
    await Promise.all(["/content/memo.yaml", "/../content/memo.yaml", "/%2e%2e/"].map((path) => status(path))),
  ).toEqual([404, 404, 404]);
  expect(await status("/", { host: "other.invalid" })).toBe(403);
});

test("memo.html loads nothing, fits a phone, and explains a figure by click or keyboard", async () => {
  await succeedHere(folder, ["build", "--no-pdf"]);
  const page = await browser.newPage();
  const requests = [];
  page.on("request", (request) => request.url().startsWith("data:") || requests.push(request.url()));
  await page.setViewport({ width: 390, height: 800 });
  await page.goto(pathToFileURL(join(folder, "out/memo.html")).href);
  expect(requests).toHaveLength(1);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  expect(await page.$eval("#table-b-1 .scroll", (box) => box.scrollWidth > box.clientWidth)).toBe(true);

  await page.setViewport({ width: 1280, height: 800 });
  await page.click("#table-b-5 .statistics td");
  expect(await textOf(page, "dialog[open]")).toMatch(/0\.157857….*sum \/ n.*Left out: NIS3/s);
  await page.keyboard.press("Escape");
  await page.focus('#table-annex-1 [tabindex="0"]');
  for (const key of ["ArrowDown", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  expect(await textOf(page, "dialog[open]")).toMatch(
    /P2 of TWTF .* = 314\.05 content\/trips\/1001-2014\/initial\.yaml:\d+/,
  );
});
