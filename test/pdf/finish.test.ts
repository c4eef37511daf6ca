// Each test holds a point on which veraPDF failed Chromium's own print.
import { inflateSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { tableLabel } from "../../scripts/document/labels.ts";
import { listBlocks } from "../../scripts/document/model.ts";
import { PdfFile } from "../../scripts/pdf/finish/file.ts";
import { formatCell } from "../../scripts/tables/cells.ts";
import { squeezed } from "../support/pdf.ts";
import { print, readTags } from "../support/print.ts";
import { edited, small, v31 } from "../support/project.ts";
import { addNotes, FRONT, richProse, withProse } from "../support/samples.ts";

const DECLARED = /<pdfaid:part>3<.*<pdfaid:conformance>A<.*<pdfuaid:part>1</s;
const span = (cell, key) => cell.attribute(key)?.asNumber() ?? 1;

/** A table's cells by row and column, as a screen reader counts them. */
function gridOf(table) {
  const rows = table.kids.filter(({ role }) => role === "TR");
  const grid = rows.map(() => []);
  rows.forEach(({ kids }, row) => {
    let column = 0;
    for (const cell of kids) {
      while (grid[row][column]) column++;
      for (let down = 0; down < span(cell, "RowSpan"); down++)
        for (let across = 0; across < span(cell, "ColSpan"); across++) grid[row + down][column + across] = cell;
    }
  });
  return grid;
}

describe("V3.1", () => {
  let pdf;
  let tags;
  beforeAll(async () => {
    pdf = await print(v31);
    tags = await readTags(pdf);
  });

  test("it declares both standards, and has an identifier, a colour space and a map of its tags", () => {
    const { xmp, file, entry } = tags;
    expect(xmp).toMatch(DECLARED);
    expect(xmp).toContain("<pdfaSchema:prefix>pdfuaid<");
    expect(xmp).toContain(`>${pdf.memorandum.title}, V3.1<`);
    expect(pdf.diagnostics.map(({ rule }) => rule)).not.toContain("pdf-standards");
    expect(String(file.context.trailerInfo.ID)).toMatch(/^\[ (<\w{32}>) \1 \]$/);
    const intent = entry(file.catalog, "OutputIntents").lookup(0);
    const profile = inflateSync(entry(intent, "DestOutputProfile").contents);
    expect([String(entry(intent, "S")), profile.toString("latin1", 12, 20)]).toEqual(["/GTS_PDFA1", "mntrRGB "]);
    expect(profile.readUInt32BE(0)).toBe(profile.length);
    const roleMap = entry(entry(file.catalog, "StructTreeRoot"), "RoleMap");
    expect(["Strong", "Em"].map((role) => String(entry(roleMap, role)))).toEqual(["/Span", "/Span"]);
    expect(entry(file.catalog, "AF").size()).toBe(3);
  });

  test("every value of every table is announced under its own column, beside its own row", () => {
    const tables = listBlocks(pdf.memorandum, "table");
    expect.assertions(2 * tables.length);
    for (const { number, table } of tables) {
      const grids = tags
        .having("Table")
        .filter(
          ({ kids: [{ role, text }] }) =>
            role === "Caption" && new RegExp(`^${tableLabel(number)}[.,](?!\\d)`).test(text),
        )
        .map(gridOf);
      expect(grids.filter((grid) => grid.some(({ length }) => length !== grid[0].length))).toEqual([]);
      const announced = grids.flatMap((grid) =>
        grid.flatMap((row) =>
          row.map((cell, at) => {
            const above = grid.map((each) => each[at]).filter((each) => String(each.attribute("Scope")) === "/Column");
            const name = row.find((each) => String(each.attribute("Scope")) === "/Row")?.text;
            return squeezed([name, ...[...new Set(above), cell].map(({ text }) => text)].join("|"));
          }),
        ),
      );
      const wanted = table.rows.flatMap(({ label, cells, remark }) =>
        table.columns
          .filter(({ key }) => cells[key] && !remark)
          .map((column) =>
            squeezed([label, column.group ?? [], column.label, formatCell(cells[column.key])].flat().join("|")),
          ),
      );
      expect(wanted.filter((value) => !announced.includes(value))).toEqual([]);
    }
  });

  test("all text is tagged, but for the running heads, which are artifacts", () => {
    const running = (page) =>
      `${page > 1 ? `${pdf.memorandum.title}V3.1` : ""}Draft, not released page ${page} of ${pdf.pages.length}`;
    const letters = (text) => [...squeezed(text)].sort().join("");
    expect(tags.marked.map(({ loose }) => loose.trim()).join("")).toBe("");
    expect(tags.marked.map(({ artifact }) => letters(artifact))).toEqual(
      pdf.pages.map((_, at) => letters(running(at + 1))),
    );
    const owned = tags.marked.flatMap(({ loose, artifact, ...texts }) => Object.values(texts));
    expect(letters(tags.all[0].text)).toBe(letters(owned.join("")));
  });

  test("no rule or shading is drawn outside a mark", () => {
    for (const page of tags.file.getPages()) {
      let depth = 0;
      const lines = inflateSync(tags.entry(page.node, "Contents").contents).toString("latin1").split("\n");
      const loose = lines.filter((line) => {
        depth += Number(/B[DM]C$/.test(line)) - Number(line === "EMC");
        return depth === 0 && /(^| )(f\*?|S|Tj|Do)$/.test(line);
      });
      expect([loose, depth]).toEqual([[], 0]);
    }
  });

  test("every link is tagged and described", () => {
    const annotations = tags.file.getPages().flatMap((page) => page.node.Annots()?.asArray() ?? []);
    const described = tags
      .having("Link")
      .flatMap(({ links }) => links.map((link) => tags.entry(link, "Contents").decodeText()));
    expect(described).toHaveLength(annotations.length);
    expect(described).toEqual(expect.arrayContaining(["Table B.1", "A. Method", "Annex 3: Results of 1001-2018"]));
    expect(described.filter((text) => /^(#|$)/.test(text))).toEqual([]);
  });

  test("lists have bodies, the contents are tagged as such, and no heading skips a level", () => {
    expect(new Set(tags.having("LI").map(({ kids }) => kids.map(({ role }) => role).join()))).toEqual(
      new Set(["Lbl,LBody"]),
    );
    expect(tags.having("TOCI")).toHaveLength(pdf.memorandum.sections.filter(({ depth }) => depth <= 2).length);
    const levels = tags.all.flatMap(({ role }) => /^H(\d)$/.exec(role)?.[1] ?? []).map(Number);
    expect(levels.filter((level, at) => level > (levels[at - 1] ?? 0) + 1)).toEqual([]);
    expect(tags.having("H3").map(({ text }) => text)).toContain("Open questions");
  });

  test("a formula is read as one line", () => {
    expect(tags.having("Formula").map(({ alt }) => alt)).toEqual(
      expect.arrayContaining(["dIDXX(k) = IDXX_i(k) − IDXX_p(k).", "P3 = (f_1^2 P1 − f_2^2 P2) / (f_1^2 − f_2^2)."]),
    );
  });
});

describe("an author's own material", () => {
  let pdf;
  let tags;
  beforeAll(async () => {
    const change = (memorandum) => addNotes(Object.assign(memorandum, FRONT));
    pdf = await print(richProse, { change });
    tags = await readTags(pdf);
  });

  test("images, tables, lists, code and notes are tagged, and the file still declares both standards", () => {
    expect(tags.xmp).toMatch(DECLARED);
    expect(tags.having("Figure").map(({ alt }) => alt)).toEqual(expect.arrayContaining([FRONT.logo.alt, "A dot"]));
    expect(gridOf(tags.having("Table")[0]).map((row) => row.map(({ role, text }) => `${role} ${text.trim()}`))).toEqual(
      [
        ["TH A", "TH B", "TD "],
        ["TD 1", "TD ", "TD 3"],
        ["TD ", "TD ", "TD "],
      ],
    );
    expect(String(tags.having("L")[0].attribute("ListNumbering"))).toBe("/Decimal");
    expect(tags.having("LBody").map(({ text }) => text.trim())).toContain("[x] Done");
    expect(tags.having("Code").map(({ text }) => text.trim())).toEqual(["code", "let a"]);
    expect(tags.having("Note").map(({ id, text }) => [Boolean(id), squeezed(text)])).toEqual([
      [true, "1Inventednote1."],
      [true, "2Inventednote2."],
    ]);
  });

  test("the pieces of a tall bracket are mapped to Unicode", () => {
    const maps = tags.file.context
      .enumerateIndirectObjects()
      .flatMap(([, object]) => (object.lookup && object.has ? (tags.entry(object, "ToUnicode") ?? []) : []))
      .map(({ contents }) => inflateSync(contents).toString())
      .join("");
    expect(maps).toContain("> <FFFD>");
    expect(maps).not.toContain("> <0000>");
  });

  test("the authors, affiliation and number are printed, and are in both kinds of metadata", async () => {
    expect(pdf.pages[0].lines.slice(0, 4)).toEqual(
      ["TECHNICAL MEMORANDUM TM 000", "Invented sample", FRONT.authors.join(" and "), FRONT.affiliation].map(squeezed),
    );
    expect(pdf.pages[1].lines[0]).toBe("InventedsampleTM000·V1");
    const { info, metadata } = await pdf.document.getMetadata();
    expect(info).toMatchObject({
      Author: FRONT.authors.join("; "),
      Subject: "Memorandum TM 000. Version V1.",
      Custom: { Affiliation: FRONT.affiliation },
    });
    expect(["creator", "publisher", "identifier"].map((key) => metadata.get(`dc:${key}`))).toEqual([
      FRONT.authors,
      FRONT.affiliation,
      FRONT.number,
    ]);
  });
});

const inTemplate = (markup) => [small, { templates: { "history.hbs": markup } }];
const settled = (files) => edited(files, { "memo.yaml": (text) => `${text}settled: { missing-glyph: Wanted. }\n` });

test.each([
  ['the fonts have no "\u{10ffee}"', settled(withProse("A \u{10ffee}."))],
  ["a character is printed as a box", ...inTemplate("<p>&#x10ffee;</p>")],
  ["an image has no description", withProse("![](dot.svg)")],
  ["a heading skips a level", ...inTemplate("<h5>Deep</h5>")],
  ["rows of different lengths", ...inTemplate("<table><thead><tr><th>A<th>B</thead><tr><td>1</table>")],
  ["no header cells", ...inTemplate("<table><tr><td>1</table>")],
  ["see-through", ...inTemplate('<p style="opacity: 0.5">Faint <b>text</b></p>')],
  ["not known to conform", ...inTemplate("<ul><p>No item</p></ul>")],
])("nothing is declared, and a notice says so: %s", async (reason, files, options) => {
  const pdf = await print(files, options);
  expect((await readTags(pdf)).xmp).not.toMatch(/pdfaid|pdfuaid/);
  expect(pdf.diagnostics.filter(({ rule }) => rule === "pdf-standards")).toMatchObject([
    { severity: "notice", message: expect.stringContaining(reason) },
  ]);
});

test("a table that cannot be mended leaves the later ones mended", async () => {
  const table = (row) => `<table><thead><tr><th>A<th>B</thead>${row}<tr><td><td>Last</table>`;
  const pdf = await print(...inTemplate(table('<tr aria-hidden="true"><td>1<td>2') + table("")));
  expect(pdf.diagnostics.map(({ message }) => message).join()).toContain("did not tag a table");
  const later = (await readTags(pdf)).having("Table").findLast(({ text }) => text.includes("Last"));
  expect(gridOf(later).map((row) => row.map(({ text }) => squeezed(text)))).toEqual([
    ["A", "B"],
    ["", "Last"],
  ]);
});

test.each([
  ["<</Nums [NaN 1 0 R]>>", "lacks a value"],
  ["<</Kids [7 0 R]>>", "refers to nothing"],
  ["<</Title (Not NaN \\) nor 7 0 R)>>", undefined],
])("a file that holds %s is checked before it is written", async (object, fault) => {
  const body = "%PDF-1.4\n1 0 obj\n<<>>\nendobj\n";
  const trailer = `xref\n0000000009 00000 n\n<</Size 2 /Root 1 0 R /Info 1 0 R>>\nstartxref\n${body.length}\n%%EOF`;
  const file = new PdfFile(Buffer.from(body + trailer));
  file.add(object);
  if (fault) expect(() => file.write()).toThrow(fault);
  else expect(String(file.write())).toMatch(/^%PDF.*%%EOF\n$/s);
});
