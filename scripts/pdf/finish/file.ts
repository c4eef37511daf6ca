import { deflateSync, inflateSync } from "node:zlib";
import { sha256 } from "../../system/files.ts";

/** Returns the number of the object that a key of a dictionary refers to. */
export function findReference(text: string, key: string): number | undefined {
  const number = new RegExp(`/${key} (\\d+) 0 R`).exec(text)?.[1];
  return number === undefined ? undefined : Number(number);
}

/** Returns the numbers of the objects in the array under a key. */
export function findReferences(text: string, key: string): number[] {
  const array = new RegExp(`/${key} \\[([^\\]]*)\\]`).exec(text)?.[1] ?? "";
  return [...array.matchAll(/(\d+) 0 R/g)].map(([, number]) => Number(number));
}

export function formatReferences(numbers: readonly number[]): string {
  return `[${numbers.map((number) => `${number} 0 R`).join(" ")}]`;
}

/** Matches a string as Chromium writes it. */
export const STRING = String.raw`(?:\((?:\\.|[^\\)])*\)|<[\dA-F]*>)`;

export function pdfString(text: string): string {
  if (/^[ -~]*$/.test(text)) return `(${text.replace(/[\\()]/g, "\\$&")})`;
  return `<FEFF${Buffer.from(text, "utf16le").swap16().toString("hex").toUpperCase()}>`;
}

/** Decodes a PDF name, given without its slash. */
export function decodeName(name: string): string {
  const bytes = name.replace(/#([\dA-F]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1").toString();
}

export function pdfDate(day: string): string {
  return `(D:${day.replaceAll("-", "")}000000Z)`;
}

/** `text` has one character for each byte. With a stream, it is the stream's dictionary. */
export interface PdfObject {
  text: string;
  stream?: Uint8Array;
}

const STREAM = ">> stream\n";
/** Finds references and missing values. It matches strings only to skip them, as they may hold anything. */
const STRINGS_REFERENCES_AND_GAPS = /\((?:\\.|[^\\)])*\)|(?<![\w.])(\d+) 0 R\b|[ [](NaN|undefined)\b/g;
const OBJECTS_PER_STREAM = 1000;
/** Twice as quick as the usual level of compression, for a few percent in size. */
const LEVEL = 4;

export function compressStream(entries: string, data: Uint8Array): PdfObject {
  const stream = deflateSync(data, { level: LEVEL });
  return { text: `<<${entries}/Filter /FlateDecode\n/Length ${stream.length}>>`, stream };
}

export function latin1(text: string): Buffer {
  return Buffer.from(text, "latin1");
}

/**
 * A PDF as Chromium writes it: one table of plain objects, each key on its own line. The objects stay text, since a
 * general library takes a fifth of a build to parse them.
 */
export class PdfFile {
  readonly objects = new Map<number, PdfObject>();
  readonly root: number;
  readonly info: number;
  private size: number;

  constructor(bytes: Buffer) {
    const file = bytes.toString("latin1");
    const table = Number(/startxref\s+(\d+)\s+%%EOF\s*$/.exec(file.slice(-64))?.[1]);
    const trailer = file.slice(table);
    const starts = [...trailer.matchAll(/^(\d{10}) 00000 n/gm)].map(([, offset]) => Number(offset));
    starts.sort((a, b) => a - b).push(table);
    starts.slice(0, -1).forEach((start, index) => {
      const from = file.indexOf("\n", start) + 1;
      const text = file.slice(from, (starts[index + 1] ?? 0) - "\nendobj\n".length);
      const end = text.endsWith("\nendstream") ? text.indexOf(STREAM) : -1;
      const stream = end < 0 ? undefined : bytes.subarray(from + end + STREAM.length, from + text.lastIndexOf("\n"));
      this.objects.set(Number.parseInt(file.slice(start, from), 10), {
        text: stream ? text.slice(0, end + 2) : text,
        stream,
      });
    });
    const entry = (key: string): number => Number(new RegExp(`/${key} (\\d+)`).exec(trailer)?.[1]);
    this.root = entry("Root");
    this.info = entry("Info");
    this.size = entry("Size");
    if (!this.objects.has(this.root)) throw new Error("it wrote a PDF of an unknown form");
  }

  text(number: number | undefined): string {
    return this.objects.get(number ?? 0)?.text ?? "";
  }

  /** Returns what a stream holds, uncompressed. */
  data(number: number | undefined): string {
    const { text = "", stream = new Uint8Array() } = this.objects.get(number ?? 0) ?? {};
    return Buffer.from(text.includes("/FlateDecode") ? inflateSync(stream) : stream).toString("latin1");
  }

  set(number: number, object: string | PdfObject): number {
    this.objects.set(number, typeof object === "string" ? { text: object } : object);
    return number;
  }

  add(object: string | PdfObject): number {
    return this.set(this.size++, object);
  }

  extend(number: number, entries: string): void {
    this.set(number, `${this.text(number).slice(0, -2)}\n${entries}>>`);
  }

  /** Fails on missing values and dead references, which result if a browser writes its PDF in an unexpected form. */
  private checkStructure(): void {
    for (const [number, { text }] of this.objects) {
      for (const { 1: target, 2: gap } of text.matchAll(STRINGS_REFERENCES_AND_GAPS)) {
        if (gap || (target && !this.objects.has(Number(target))))
          throw new Error(
            `its PDF would be malformed (object ${number} ${gap ? "lacks a value" : "refers to nothing"})`,
          );
      }
    }
  }

  /** Returns the file, with its plain objects packed into streams and an identifier that depends only on content. */
  write(): Uint8Array {
    const byNumber = (): [number, PdfObject][] => [...this.objects].sort(([a], [b]) => a - b);
    const rows = new Map<number, [kind: number, place: number, index: number]>([[0, [0, 0, 0xffff]]]);
    const plain = byNumber().filter(([, { stream }]) => !stream);
    for (let start = 0; start < plain.length; start += OBJECTS_PER_STREAM) {
      let index = "";
      let body = "";
      const pack = plain.slice(start, start + OBJECTS_PER_STREAM);
      pack.forEach(([number, { text }], at) => {
        rows.set(number, [2, this.size, at]);
        index += `${number} ${body.length} `;
        body += `${text}\n`;
      });
      this.add(compressStream(`/Type /ObjStm /N ${pack.length} /First ${index.length} `, latin1(index + body)));
    }
    this.checkStructure();

    const chunks: Uint8Array[] = [];
    let offset = 0;
    const put = (...parts: Uint8Array[]): void => {
      chunks.push(...parts);
      for (const { length } of parts) offset += length;
    };
    const putStream = (number: number, { text, stream = new Uint8Array() }: PdfObject): void =>
      put(latin1(`${number} 0 obj\n${text}\nstream\n`), stream, latin1("\nendstream\nendobj\n"));
    put(latin1("%PDF-1.7\n%\xd3\xeb\xe9\xe1\n"));
    for (const [number, object] of byNumber().filter(([, { stream }]) => stream)) {
      rows.set(number, [1, offset, 0]);
      putStream(number, object);
    }
    const start = offset;
    rows.set(this.size, [1, start, 0]);
    const table = Buffer.alloc(7 * (this.size + 1));
    for (const [number, [kind, place, index]] of rows) {
      table[7 * number] = kind;
      table.writeUInt32BE(place, 7 * number + 1);
      table.writeUInt16BE(index, 7 * number + 5);
    }
    const id = `<${sha256(Buffer.concat(chunks)).slice(0, 32)}>`;
    const trailer = `/Size ${this.size + 1} /Root ${this.root} 0 R /Info ${this.info} 0 R /ID [${id} ${id}]`;
    putStream(this.size, compressStream(`/Type /XRef /W [1 4 2] ${trailer} `, table));
    put(latin1(`startxref\n${start}\n%%EOF\n`));
    return Buffer.concat(chunks);
  }
}
