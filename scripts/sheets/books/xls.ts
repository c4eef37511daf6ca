import { CFB } from "@e965/xlsx";
import { excelValues, withoutPageCodes } from "./excel-values.ts";
import { CONDITIONAL_LOOKS, type Font, indexes, keyOf, type Run, type Sheet, shownIn } from "./model.ts";
import { charactersOf, recordsOf, sharedStrings, type XlsRecord, type XlsString } from "./xls-records.ts";

const [START, END, PASSWORD, SHEET, FONT, STYLE, STRINGS] = [0x809, 0x0a, 0x2f, 0x85, 0x31, 0xe0, 0xfc];
const [ROW, COLUMNS, HEADER, FOOTER, OBJECT, OBJECT_TEXT, CONDITION] = [0x208, 0x7d, 0x14, 0x15, 0x5d, 0x1b6, 0x1b1];
const [SHARED_TEXT, NUMBERS] = [0xfd, 0xbd];
/** Records of one cell. Each starts with its row, column and style. */
const CELLS = [SHARED_TEXT, 0x06, 0x203, 0x204, 0x205, 0x27e];
const EXCEL_97 = 0x600;
const COMMENT_OBJECT = 0x19;

interface Styles {
  fonts: Font[];
  /** By the number of a cell's style. */
  ofCells: Font[];
  strings: XlsString[];
}

function readStyles(records: XlsRecord[]): Styles {
  const all = (wanted: number): XlsRecord[] => records.filter(({ type }) => type === wanted);
  const fonts = all(FONT).map(
    ({ data }): Font => ({
      struck: Boolean(data.readUInt16LE(2) & 8),
      shift: ([undefined, "raised", "lowered"] as const)[data.readUInt16LE(8)],
    }),
  );
  // The format has no font number 4.
  fonts.splice(4, 0, {});
  const ofCells = all(STYLE).map(({ data }) => fonts[data.readUInt16LE(0)] ?? {});
  return { fonts, ofCells, strings: all(STRINGS).flatMap(sharedStrings) };
}

function runsOf({ text, changes }: XlsString, first: Font, fonts: Font[]): Run[] {
  return [{ at: 0, font: -1 }, ...changes].map(({ at, font }, index) => ({
    ...(fonts[font] ?? first),
    text: text.slice(at, changes[index]?.at),
  }));
}

/** Whether a conditional format has a number format, or a font that is struck out. */
function altersLooks(data: Buffer): boolean {
  const blocks = data.readUInt32LE(6);
  return Boolean(blocks & (1 << 25) || (blocks & (1 << 26) && data.readUInt32LE(12 + 68) & 0x80));
}

function addLooks(sheet: Sheet, records: XlsRecord[], styles: Styles): void {
  const cells = new Map(sheet.cells.map((cell) => [keyOf(cell), cell]));
  const dress = (row: number, column: number, style: number, string?: XlsString): void => {
    const [cell, font = {}] = [cells.get(keyOf({ row, column })), styles.ofCells[style]];
    if (cell)
      cell.runs = string?.changes.length ? runsOf(string, font, styles.fonts) : [{ ...font, text: shownIn(cell) }];
  };
  let [depth, object] = [0, 0];
  for (const { type, data, continued } of records) {
    const word = (index: number): number => data.readUInt16LE(2 * index);
    depth += Number(type === START) - Number(type === END);
    if (depth === 0) return;
    // A chart's records lie one level down.
    if (depth > 1) continue;
    if (CELLS.includes(type))
      dress(word(0), word(1), word(2), type === SHARED_TEXT ? styles.strings[data.readUInt32LE(6)] : undefined);
    else if (type === NUMBERS)
      for (let at = 0; at < (data.length - 6) / 6; at++) dress(word(0), word(1) + at, word(2 + 3 * at));
    else if (type === ROW && word(6) & 0x20) sheet.hiddenRows.add(word(0));
    else if (type === COLUMNS && (word(4) & 1 || word(2) < 128))
      for (const column of indexes(word(0), word(1) - word(0) + 1)) sheet.hiddenColumns.add(column);
    else if (type === HEADER || type === FOOTER) sheet.margins.push(withoutPageCodes(charactersOf(data.subarray(2))));
    else if (type === OBJECT) object = word(2);
    else if (type === OBJECT_TEXT && object !== COMMENT_OBJECT)
      sheet.margins.push(charactersOf(continued[0]).slice(0, word(5)));
    else if (type === CONDITION && altersLooks(data)) sheet.cautions.push(CONDITIONAL_LOOKS);
  }
}

export function xlsSheets(bytes: Uint8Array): Sheet[] {
  const container = CFB.read(Buffer.from(bytes), { type: "buffer" });
  const records = recordsOf(Buffer.from(CFB.find(container, "Workbook")?.content ?? []));
  if (CFB.find(container, "EncryptedPackage") || records.some(({ type }) => type === PASSWORD))
    throw new Error("it has a password");
  if (records[0]?.data.readUInt16LE(0) !== EXCEL_97) throw new Error("it is no workbook of Excel 97 or later");
  const [sheets, styles] = [excelValues(bytes), readStyles(records)];
  for (const { data } of records.filter(({ type }) => type === SHEET)) {
    const sheet = sheets.find(({ name }) => name === charactersOf(data.subarray(7)));
    const start = records.findIndex(({ offset }) => offset === data.readUInt32LE(0));
    if (!sheet) continue;
    sheet.hidden = Boolean(data.readUInt8(4) & 3);
    addLooks(sheet, records.slice(start), styles);
  }
  return sheets;
}
