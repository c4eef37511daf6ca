// The binary records of an Excel 97–2003 workbook, as [MS-XLS] lays them out.

export interface XlsRecord {
  type: number;
  offset: number;
  data: Buffer;
  /** What did not fit in it. */
  continued: Buffer[];
}

export interface XlsString {
  text: string;
  /** Where another font starts. */
  changes: { at: number; font: number }[];
}

const CONTINUE = 0x3c;

export function recordsOf(stream: Buffer): XlsRecord[] {
  const records: XlsRecord[] = [];
  for (let offset = 0; offset + 4 <= stream.length; ) {
    const [type, size] = [stream.readUInt16LE(offset), stream.readUInt16LE(offset + 2)];
    const data = stream.subarray(offset + 4, offset + 4 + size);
    if (type === CONTINUE) records.at(-1)?.continued.push(data);
    else records.push({ type, offset, data, continued: [] });
    offset += 4 + size;
  }
  return records;
}

/** Characters whose first byte says whether each takes one byte or two. */
export function charactersOf(data: Buffer | undefined): string {
  return data?.toString((data[0] ?? 0) & 1 ? "utf16le" : "latin1", 1) ?? "";
}

/** The strings that all cells share. One may run on in the next piece, and there change its width. */
export function sharedStrings({ data, continued }: XlsRecord): XlsString[] {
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
