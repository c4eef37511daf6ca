import { CFB } from "@e965/xlsx";
import { refuseDocument } from "../grid.ts";
import { readExcelValues, removePageCodes } from "./excel-values.ts";
import {
  CONDITIONAL_LOOKS,
  type Font,
  isAsianDate,
  joinShownText,
  listIndexes,
  makeCellCounter,
  PLAIN_DATE,
  positionKey,
  type Run,
  type Sheet,
} from "./model.ts";

// Reads the binary records of an Excel 97–2003 workbook, as [MS-XLS] lays them out.

interface XlsRecord {
  type: number;
  offset: number;
  data: Buffer;
  /** The data that did not fit in the record, and follow in further ones. */
  continued: Buffer[];
}

interface XlsString {
  text: string;
  /** Where another font starts. */
  changes: { at: number; font: number }[];
}

const CONTINUE = 0x3c;

function splitRecords(stream: Buffer): XlsRecord[] {
  const records: XlsRecord[] = [];
  const count = makeCellCounter();
  for (let offset = 0; offset + 4 <= stream.length; ) {
    const [type, size] = [stream.readUInt16LE(offset), stream.readUInt16LE(offset + 2)];
    const data = stream.subarray(offset + 4, offset + 4 + size);
    count(type === NUMBERS ? size / 6 : 1);
    if (type === CONTINUE) records.at(-1)?.continued.push(data);
    else records.push({ type, offset, data, continued: [] });
    offset += 4 + size;
  }
  return records;
}

/** Decodes characters whose first byte says whether each takes one byte or two. */
function decodeCharacters(data: Buffer | undefined): string {
  return data?.toString((data[0] ?? 0) & 1 ? "utf16le" : "latin1", 1) ?? "";
}

/** Reads the strings that all cells share. One may run on in the next piece, and there change its width. */
function readSharedStrings({ data, continued }: XlsRecord): XlsString[] {
  const pieces = [data.subarray(8), ...continued].reverse();
  let piece: Buffer = Buffer.alloc(0);
  const take = (size: number): Buffer => {
    const parts: Buffer[] = [];
    for (let left = size; left > 0; ) {
      if (piece.length === 0 && pieces.length === 0) throw new Error("its texts are cut short");
      if (piece.length === 0) piece = pieces.pop() ?? piece;
      const part = piece.subarray(0, left);
      parts.push(part);
      piece = piece.subarray(part.length);
      left -= part.length;
    }
    return Buffer.concat(parts);
  };
  const strings: XlsString[] = [];
  while (strings.length < data.readUInt32LE(4) && (piece.length > 0 || pieces.length > 0)) {
    const [length, flags] = [take(2).readUInt16LE(), take(1).readUInt8()];
    const changes = flags & 8 ? take(2).readUInt16LE() : 0;
    const phonetics = flags & 4 ? take(4).readUInt32LE() : 0;
    let [text, wide] = ["", flags & 1];
    while (text.length < length) {
      if (piece.length === 0) wide = take(1).readUInt8() & 1;
      text += take(Math.min(piece.length, (length - text.length) << wide)).toString(wide ? "utf16le" : "latin1");
    }
    strings.push({
      text,
      changes: Array.from({ length: changes }, () => ({ at: take(2).readUInt16LE(), font: take(2).readUInt16LE() })),
    });
    take(phonetics);
  }
  return strings;
}

const START = 0x809;
const END = 0x0a;
const PASSWORD = 0x2f;
const SHEET = 0x85;
const FONT = 0x31;
const STYLE = 0xe0;
const STRINGS = 0xfc;
const ROW = 0x208;
const COLUMNS = 0x7d;
const HEADER = 0x14;
const FOOTER = 0x15;
const OBJECT = 0x5d;
const OBJECT_TEXT = 0x1b6;
const CONDITION = 0x1b1;
const SHARED_TEXT = 0xfd;
const NUMBERS = 0xbd;
const FORMAT = 0x41e;
/** The types of record that hold one cell. Each starts with its row, column and style. */
const CELLS = [SHARED_TEXT, 0x06, 0x203, 0x204, 0x205, 0x27e];

const EXCEL_97 = 0x600;
const COMMENT_OBJECT = 0x19;

interface Styles {
  fonts: Font[];
  /** The font of each cell style, by the style's number. */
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
  return { fonts, ofCells, strings: all(STRINGS).flatMap(readSharedStrings) };
}

function readRuns({ text, changes }: XlsString, first: Font, fonts: Font[]): Run[] {
  return [{ at: 0, font: -1 }, ...changes].map(({ at, font }, index) => ({
    ...(fonts[font] ?? first),
    text: text.slice(at, changes[index]?.at),
  }));
}

/** Tells whether a conditional format has a number format, or a font that is struck out. */
function altersLooks(data: Buffer): boolean {
  const blocks = data.readUInt32LE(6);
  return Boolean(blocks & (1 << 25) || (blocks & (1 << 26) && data.readUInt32LE(12 + 68) & 0x80));
}

function addLooks(sheet: Sheet, records: XlsRecord[], styles: Styles): void {
  const cells = new Map(sheet.cells.map((cell) => [positionKey(cell), cell]));
  const dress = (row: number, column: number, style: number, string?: XlsString): void => {
    const [cell, font = {}] = [cells.get(positionKey({ row, column })), styles.ofCells[style]];
    if (cell)
      cell.runs = string?.changes.length
        ? readRuns(string, font, styles.fonts)
        : [{ ...font, text: joinShownText(cell) }];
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
      for (const column of listIndexes(word(0), word(1) - word(0) + 1)) sheet.hiddenColumns.add(column);
    else if (type === HEADER || type === FOOTER)
      sheet.margins.push(removePageCodes(decodeCharacters(data.subarray(2))));
    else if (type === OBJECT) object = word(2);
    else if (type === OBJECT_TEXT && object !== COMMENT_OBJECT)
      sheet.margins.push(decodeCharacters(continued[0]).slice(0, word(5)));
    else if (type === CONDITION && altersLooks(data)) sheet.cautions.push(CONDITIONAL_LOOKS);
  }
}

export function readXlsSheets(file: string, bytes: Uint8Array): Sheet[] {
  const container = CFB.read(Buffer.from(bytes), { type: "buffer" });
  if (CFB.find(container, "WordDocument")) refuseDocument(file, "a Word document");
  const stream = Buffer.from(CFB.find(container, "Workbook")?.content ?? []);
  const records = splitRecords(stream);
  if (CFB.find(container, "EncryptedPackage") || records.some(({ type }) => type === PASSWORD))
    throw new Error("it has a password");
  if (records[0]?.data.readUInt16LE(0) !== EXCEL_97) throw new Error("it is no workbook of Excel 97 or later");
  const defined = records.filter(({ type }) => type === FORMAT).map(({ data }) => data.readUInt16LE(0));
  for (const { data } of records.filter(({ type }) => type === STYLE))
    if (isAsianDate(data.readUInt16LE(2)) && !defined.includes(data.readUInt16LE(2))) data.writeUInt16LE(PLAIN_DATE, 2);
  const [sheets, styles] = [readExcelValues(stream), readStyles(records)];
  for (const { data } of records.filter(({ type }) => type === SHEET)) {
    const sheet = sheets.find(({ name }) => name === decodeCharacters(data.subarray(7)));
    const start = records.findIndex(({ offset }) => offset === data.readUInt32LE(0));
    if (!sheet) continue;
    sheet.hidden = Boolean(data.readUInt8(4) & 3);
    addLooks(sheet, records.slice(start), styles);
  }
  return sheets;
}
