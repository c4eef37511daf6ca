import { strToU8, zipSync } from "fflate";
import { decimalsOf } from "../content/numbers.ts";
import { partLetter } from "../document/labels.ts";

/** Text is always stored as text, so none can run as a formula. */
export type SheetValue = string | { digits: string } | undefined;

export interface Sheet {
  name: string;
  /** The first is the header. Lines of `below` follow them after an empty row. */
  rows: SheetValue[][];
  below: string[];
}

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";
/** Indexes of cell styles. That of a number is the last plus its decimals. */
const [TEXT, HEADING, NUMBER] = [1, 2, 3];
const MOST_DECIMALS = 6;
const WIDEST = 60;

function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
    .replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_")
    .replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function cellXml(value: SheetValue, address: string, isHeading: boolean): string {
  if (!value) return "";
  if (typeof value !== "string")
    return `<c r="${address}" s="${NUMBER + Math.min(decimalsOf(value.digits), MOST_DECIMALS)}"><v>${value.digits}</v></c>`;
  return `<c r="${address}" s="${isHeading ? HEADING : TEXT}" t="inlineStr"><is><t>${escaped(value)}</t></is></c>`;
}

function sheetXml({ rows, below }: Sheet): string {
  const lengthOf = (value: SheetValue): number => (typeof value === "object" ? value.digits : (value ?? "")).length;
  const columns = (rows[0] ?? []).map((_, index) => {
    const width = Math.min(WIDEST, 3 + Math.max(...rows.map((row) => lengthOf(row[index]))));
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  const lines = [...rows, [], ...below.map((line) => [line])].map(
    (row, index) =>
      `<row r="${index + 1}">${row.map((value, at) => cellXml(value, `${partLetter(at)}${index + 1}`, index === 0)).join("")}</row>`,
  );
  const view =
    '<sheetViews><sheetView workbookViewId="0"><pane xSplit="2" ySplit="1" topLeftCell="C2" activePane="bottomRight" state="frozen"/></sheetView></sheetViews>';
  return `<worksheet ${MAIN}>${view}<cols>${columns.join("")}</cols><sheetData>${lines.join("")}</sheetData></worksheet>`;
}

function stylesXml(): string {
  const formats = Array.from({ length: MOST_DECIMALS + 1 }, (_, decimals) => ({
    id: 164 + decimals,
    code: (0).toFixed(decimals),
  }));
  const styles = [
    '<xf numFmtId="0" fontId="0"/>',
    // The text format keeps it text when a user edits the cell.
    '<xf numFmtId="49" fontId="0" applyNumberFormat="1"/>',
    '<xf numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1"/>',
    ...formats.map(({ id }) => `<xf numFmtId="${id}" fontId="0" applyNumberFormat="1"/>`),
  ];
  const font = '<sz val="11"/><name val="Calibri"/>';
  return [
    `<styleSheet ${MAIN}>`,
    `<numFmts count="${formats.length}">${formats.map(({ id, code }) => `<numFmt numFmtId="${id}" formatCode="${code}"/>`).join("")}</numFmts>`,
    `<fonts count="2"><font>${font}</font><font><b/>${font}</font></fonts>`,
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>',
    `<cellXfs count="${styles.length}">${styles.join("")}</cellXfs></styleSheet>`,
  ].join("");
}

function relationsXml(targets: [type: string, target: string][]): string {
  const items = targets.map(
    ([type, target], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

/** Written directly: the library that reads workbooks would slow every build, and sets no styles. The bytes depend on the sheets alone. */
export function xlsxOf(sheets: readonly Sheet[]): Uint8Array {
  const paths = sheets.map((_, index) => `worksheets/sheet${index + 1}.xml`);
  const types = [["workbook.xml", "sheet.main"], ["styles.xml", "styles"], ...paths.map((path) => [path, "worksheet"])];
  const names = sheets.map(
    ({ name }, index) => `<sheet name="${escaped(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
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
      `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews><sheets>${names.join("")}</sheets></workbook>`,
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
