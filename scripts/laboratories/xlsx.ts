import { strToU8, zipSync } from "fflate";
import { escapeXml, toLetters } from "../common/text.ts";
import { countDecimals } from "../content/numbers.ts";

/** Text is always stored as text, so none can run as a formula. */
export type SheetValue = string | { digits: string } | undefined;

export interface Sheet {
  name: string;
  /** Lines that head every printed page, together with the headings. */
  above: string[];
  /** The first holds the headings, and the last column wraps. Lines of `below` follow after an empty row. */
  rows: SheetValue[][];
  below: string[];
}

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";
/** Indexes of cell styles. A number's style is NUMBER plus its count of decimals. */
const LINE = 1;
const TEXT = 2;
const HEADING = 3;
const NUMBER_HEADING = 4;
const NUMBER = 5;
const MOST_DECIMALS = 6;
/** The widest column is given in characters, and the height of one line of text in points. */
const WIDEST = 44;
const LINE_HEIGHT = 15;

/** Escapes text for an element or an attribute. A workbook would read _x0041_ as the code of a character. */
function escapeText(text: string): string {
  return escapeXml(text)
    .replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_")
    .replaceAll('"', "&#34;");
}

function cellXml(value: SheetValue, address: string, style: number): string {
  if (!value) return `<c r="${address}" s="${style}"/>`;
  if (typeof value !== "string")
    return `<c r="${address}" s="${NUMBER + Math.min(countDecimals(value.digits), MOST_DECIMALS)}"><v>${value.digits}</v></c>`;
  return `<c r="${address}" s="${style}" t="inlineStr"><is><t>${escapeText(value)}</t></is></c>`;
}

function sheetXml({ above, rows, below }: Sheet): string {
  const countCharacters = (value: SheetValue): number =>
    (typeof value === "object" ? value.digits : (value ?? "")).length;
  const columns = (rows[0] ?? []).map((_, index) => {
    const width = Math.min(WIDEST, 3 + Math.max(...rows.map((row) => countCharacters(row[index]))));
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  const isNumeric = (at: number): boolean => rows.some((row) => typeof row[at] === "object");
  const chooseStyle = (index: number, at: number): number =>
    index === above.length ? (isNumeric(at) ? NUMBER_HEADING : HEADING) : rows[index - above.length] ? TEXT : LINE;
  const lines = [...above.map((line) => [line]), ...rows, [], ...below.map((line) => [line])].map((row, index) => {
    const cells = row.map((value, at) => cellXml(value, `${toLetters(at)}${index + 1}`, chooseStyle(index, at)));
    // LibreOffice does not make a row taller for wrapped text. Words wrap early, so a line holds fewer characters.
    const wrapped =
      chooseStyle(index, 0) === TEXT ? Math.ceil(Math.max(...row.map(countCharacters)) / (WIDEST - 6)) : 1;
    return `<row r="${index + 1}" ht="${wrapped * LINE_HEIGHT}" customHeight="1">${cells.join("")}</row>`;
  });
  const top = above.length + 1;
  return [
    `<worksheet ${MAIN}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>`,
    `<sheetViews><sheetView workbookViewId="0"><pane xSplit="2" ySplit="${top}" topLeftCell="C${top + 1}" activePane="bottomRight" state="frozen"/></sheetView></sheetViews>`,
    `<cols>${columns.join("")}</cols><sheetData>${lines.join("")}</sheetData>`,
    '<pageMargins left="0.5" right="0.5" top="0.5" bottom="0.7" header="0.3" footer="0.3"/>',
    '<pageSetup paperSize="9" orientation="landscape" fitToWidth="1" fitToHeight="0"/>',
    "<headerFooter><oddFooter>&amp;L&amp;A&amp;R&amp;P</oddFooter></headerFooter></worksheet>",
  ].join("");
}

function stylesXml(): string {
  const formats = Array.from({ length: MOST_DECIMALS + 1 }, (_, decimals) => ({
    id: 164 + decimals,
    code: (0).toFixed(decimals),
  }));
  const cell = (format: number, font: number, alignment: string): string =>
    `<xf numFmtId="${format}" fontId="${font}" borderId="1" applyNumberFormat="1" applyFont="1" applyBorder="1" applyAlignment="1"><alignment vertical="top" ${alignment}/></xf>`;
  // The text format, 49, keeps a cell text when a user edits it.
  const styles = [
    '<xf numFmtId="0" fontId="0"/>',
    '<xf numFmtId="49" fontId="0" applyNumberFormat="1"/>',
    cell(49, 0, 'horizontal="left" indent="1" wrapText="1"'),
    cell(49, 1, 'horizontal="left" indent="1"'),
    cell(49, 1, 'horizontal="right"'),
    ...formats.map(({ id }) => cell(id, 0, 'horizontal="right"')),
  ];
  const font = '<sz val="11"/><name val="Calibri"/>';
  return [
    `<styleSheet ${MAIN}>`,
    `<numFmts count="${formats.length}">${formats.map(({ id, code }) => `<numFmt numFmtId="${id}" formatCode="${code}"/>`).join("")}</numFmts>`,
    `<fonts count="2"><font>${font}</font><font><b/>${font}</font></fonts>`,
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
    '<borders count="2"><border/><border><bottom style="hair"/></border></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>',
    `<cellXfs count="${styles.length}">${styles.join("")}</cellXfs></styleSheet>`,
  ].join("");
}

function relationsXml(targets: [type: string, target: string][]): string {
  const items = targets.map(
    ([type, target], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

/**
 * Writes a workbook by hand, since the library that reads them would slow every build and sets no styles.
 * The same sheets give the same bytes.
 */
export function writeXlsx(sheets: readonly Sheet[]): Uint8Array {
  const paths = sheets.map((_, index) => `worksheets/sheet${index + 1}.xml`);
  const types = [["workbook.xml", "sheet.main"], ["styles.xml", "styles"], ...paths.map((path) => [path, "worksheet"])];
  const names = sheets.map(
    ({ name }, index) => `<sheet name="${escapeText(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  const titles = sheets.map(
    ({ name, above }, index) =>
      `<definedName name="_xlnm.Print_Titles" localSheetId="${index}">'${escapeText(name)}'!$1:$${above.length + 1}</definedName>`,
  );
  const parts: [string, string][] = [
    [
      "[Content_Types].xml",
      `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
        `<Default Extension="xml" ContentType="application/xml"/>${types.map(([path, type]) => `<Override PartName="/xl/${path}" ContentType="${TYPE}.${type}+xml"/>`).join("")}</Types>`,
    ],
    ["_rels/.rels", relationsXml([["officeDocument", "xl/workbook.xml"]])],
    [
      "xl/workbook.xml",
      `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews><sheets>${names.join("")}</sheets><definedNames>${titles.join("")}</definedNames></workbook>`,
    ],
    [
      "xl/_rels/workbook.xml.rels",
      relationsXml([...paths.map((path): [string, string] => ["worksheet", path]), ["styles", "styles.xml"]]),
    ],
    ["xl/styles.xml", stylesXml()],
    ...sheets.map((sheet, index): [string, string] => [`xl/${paths[index]}`, sheetXml(sheet)]),
  ];
  // A zip holds local time, so this date is the same in every time zone. Unpacked, the few sheets are small enough.
  return zipSync(Object.fromEntries(parts.map(([path, xml]) => [path, strToU8(XML + xml)])), {
    mtime: new Date(2000, 0, 1),
    level: 0,
  });
}
