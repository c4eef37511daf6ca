import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { create as openFont } from "fontkit";
import { PDFDict, PDFDocument, PDFName } from "pdf-lib";
import { beforeAll, describe, expect, test } from "vitest";
import { makeSyntheticContent } from "../../scripts/bench/inputs.ts";
import { formatHeading, tableLabel } from "../../scripts/document/labels.ts";
import { listBlocks } from "../../scripts/document/model.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { formatRowNotes } from "../../scripts/render/table-view.ts";
import { formatCell } from "../../scripts/tables/cells.ts";
import { succeedHere } from "../support/in-process.ts";
import { fillOf, LEFT, RIGHT, readPdf, squeezed } from "../support/pdf.ts";
import { shareBrowser } from "../support/printers.ts";
import { folderWith, read, replaceIn, SAMPLE_TABLE, succeed, v31 } from "../support/project.ts";

shareBrowser();

/** With `env`, the build runs in a process and a browser of its own. */
async function buildPdf(folder, env) {
  const { stdout } = await (env ? succeed(folder, ["build"], env) : succeedHere(folder, ["build"]));
  return readFileSync(join(folder, /out\/\S+\.pdf/.exec(stdout)[0]));
}

async function printedIn(folder, env) {
  const bytes = await buildPdf(folder, env);
  return { folder, bytes, ...(await readPdf(bytes)) };
}

function expectTrueContents({ pages }, memorandum) {
  for (const heading of memorandum.sections
    .filter(({ depth }) => depth <= 2)
    .map((section) => squeezed(formatHeading(section)))) {
    const page = pages.findIndex(({ lines }) => lines.includes(heading)) + 1;
    expect(
      pages.flatMap(({ lines }) => lines),
      heading,
    ).toContain(`${heading}${page}`);
  }
}

describe("V3.1", () => {
  const { memorandum } = compile(v31);
  let pdf;
  beforeAll(async () => {
    pdf = await printedIn(folderWith(v31), { TZ: "UTC" });
  });

  test("every table stands on one page, with its caption, rows and notes", () => {
    const tables = listBlocks(memorandum, "table");
    expect(tables).toHaveLength(23);
    for (const { number, table } of tables) {
      const { lines } = pdf.pages.find((page) =>
        page.lines.includes(squeezed(`${tableLabel(number)}.${table.caption}`)),
      );
      for (const row of table.rows) {
        const text = squeezed(
          row.label +
            formatRowNotes(row) +
            (row.remark ?? "") +
            table.columns.map(({ key }) => (row.cells[key] ? formatCell(row.cells[key]) : "")).join(""),
        );
        expect(
          lines.some((line) => line.endsWith(text)),
          `${number} ${text}`,
        ).toBe(true);
      }
      for (const note of table.footnotes) expect(lines.join("")).toContain(squeezed(note));
    }
  });

  test("the contents give the true pages", () => expectTrueContents(pdf, memorandum));

  test("each page is numbered, marked as a draft, and at least half full", () => {
    expect(pdf.pages.map(({ lines }) => lines.at(-1))).toEqual(
      pdf.pages.map((_, index) => `Draft,notreleasedpage${index + 1}of${pdf.pages.length}`),
    );
    expect(pdf.pages[5].lines[0]).toBe(squeezed(`${memorandum.title}V3.1`));
    expect(Math.min(...fillOf(pdf.pages))).toBeGreaterThan(0.5);
  });

  test("the bookmarks equal the headings", async () => {
    const titles = (items) => items.flatMap(({ title, items }) => [title, ...titles(items)]);
    expect(titles(await pdf.document.getOutline())).toEqual([
      memorandum.title,
      "Contents",
      ...memorandum.sections.map(formatHeading),
    ]);
  });

  test("every link leads somewhere", async () => {
    const pages = await Promise.all(pdf.pages.map((_, index) => pdf.document.getPage(index + 1)));
    const links = (await Promise.all(pages.map((page) => page.getAnnotations()))).flat();
    const targets = await Promise.all(links.map(({ url, dest }) => url ?? pdf.document.getDestination(dest)));
    expect(links.length).toBeGreaterThan(60);
    expect(targets).not.toContain(null);
  });

  test("it is tagged, titled, small, and embeds only the shipped fonts, as TrueType", async () => {
    expect((await pdf.document.getMetadata()).info).toMatchObject({
      Title: `${memorandum.title}, V3.1`,
      Language: "en",
      CreationDate: "D:20210129000000Z",
    });
    expect(pdf.bytes.length).toBeLessThan(600_000);
    const dictionaries = (await PDFDocument.load(pdf.bytes)).context
      .enumerateIndirectObjects()
      .map(([, object]) => object)
      .filter((object) => object instanceof PDFDict);
    const having = (key, value) => dictionaries.filter((each) => each.get(PDFName.of(key)) === PDFName.of(value));
    expect(having("Subtype", "Type3")).toEqual([]);
    expect(having("Type", "FontDescriptor").length).toBeGreaterThan(3);
    for (const font of having("Type", "FontDescriptor"))
      expect(font.toString()).toMatch(/\+(STIXTwo|SourceSans3).*\/FontFile2/s);
    expect(having("S", "Figure").filter((figure) => figure.has(PDFName.of("Alt")))).toHaveLength(4);
    const headers = new Set(having("S", "TH").map((cell) => String(cell.get(PDFName.of("ID")))));
    const cited = having("S", "TD").flatMap(
      (cell) => String(cell.lookupMaybe(PDFName.of("A"), PDFDict)).match(/\(\w+\)/g) ?? [],
    );
    expect(cited.length).toBeGreaterThan(2000);
    expect(cited.filter((id) => !headers.has(id))).toEqual([]);
  });

  test("the figures and the content are attached", async () => {
    const attached = await pdf.document.getAttachments();
    for (const name of ["cells.tsv", "results.json"])
      expect(Buffer.from(attached[name].content).toString()).toBe(read(pdf.folder, `out/${name}`));
    const texts = (entries) =>
      Object.fromEntries(entries.map(([path, bytes]) => [path, Buffer.from(bytes).toString()]));
    expect(texts(Object.entries(unzipSync(attached["content.zip"].content)))).toEqual(texts([...v31]));
  });

  test("the bytes are the same in another folder, zone and locale, cold or cached", async () => {
    const other = folderWith(v31);
    const env = { TZ: "Asia/Kathmandu", LC_ALL: "fr_FR.UTF-8", LANG: "fr_FR.UTF-8" };
    expect((await buildPdf(other, env)).equals(pdf.bytes)).toBe(true);
    replaceIn(other, "content/memo.yaml", "V3.1, date", "V3.2, date");
    await succeedHere(other, ["build", "--no-pdf"]);
    replaceIn(other, "content/memo.yaml", "V3.2, date", "V3.1, date");
    expect((await buildPdf(other)).equals(pdf.bytes)).toBe(true);
  });
});

test("no page is mostly blank after a leg is added", async () => {
  const folder = folderWith(v31);
  await succeedHere(folder, ["add-leg", "1001-2020", "EURAMET", SAMPLE_TABLE]);
  expect(Math.min(...fillOf((await printedIn(folder)).pages))).toBeGreaterThan(0.5);
});

test("with ten codes, long names and long tables, every figure is within the margins and headers repeat", async () => {
  const content = makeSyntheticContent({ trips: 2, legs: 1, receivers: 70, codes: 10 });
  const files = new Map(
    [...content].map(([path, text]) => [
      path,
      Buffer.from(text.replace(/\bR1N1\b/g, "A_RECEIVER_WITH_A_NAME_OF_UNUSUAL_LENGTH_INDEED")),
    ]),
  );
  const { memorandum } = compile(files);
  const pdf = await printedIn(folderWith(files));
  const pieces = pdf.pages.flatMap((page) => page.pieces);
  expect(pieces.filter(({ x, width }) => x < LEFT - 1 || x + width > RIGHT + 1)).toEqual([]);
  const words = pieces.flatMap(({ text }) => text.split(" "));
  const wanted = listBlocks(memorandum, "table").flatMap(({ table }) => table.columns.map(({ label }) => label));
  expect(wanted.filter((label) => !words.includes(label))).toEqual([]);
  const withRows = pdf.pages.filter(({ lines }) => lines.some((line) => /^R1N\d+.*\d\.\d.*\d\.\d/.test(line)));
  expect(withRows.length).toBeGreaterThan(8);
  expect(withRows.filter(({ lines }) => !lines.some((line) => line.startsWith("LabReceiver")))).toEqual([]);
  expectTrueContents(pdf, memorandum);
});

test("the contents are right even where a style sheet starts each part on a new page", async () => {
  const css = `${readFileSync("templates/print.css", "utf8")}\n@media print { section.depth-1 { break-before: page } }`;
  expectTrueContents(
    await printedIn(folderWith(new Map([...v31, ["templates/print.css", css]]))),
    compile(v31).memorandum,
  );
});

test("coverage.json lists what the fonts hold", () => {
  const held = new Set(
    ["serif-regular", "sans-regular", "math"].flatMap(
      (name) => openFont(readFileSync(`templates/fonts/${name}.woff2`)).characterSet,
    ),
  );
  held.delete(0xffff);
  const ranges = JSON.parse(readFileSync("templates/fonts/coverage.json", "utf8"));
  expect(
    new Set(ranges.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, at) => first + at))),
  ).toEqual(held);
});
