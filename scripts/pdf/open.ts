import { PDFDocument, PDFObject, PDFRef } from "pdf-lib";

/** An object that passes through pdf-lib as its text. */
class Verbatim extends PDFObject {
  private readonly text: string;

  constructor(text: string) {
    super();
    this.text = text;
  }

  override sizeInBytes(): number {
    return this.text.length;
  }

  override copyBytesInto(buffer: Uint8Array, offset: number): number {
    return Buffer.from(buffer.buffer, buffer.byteOffset).write(this.text, offset, "latin1");
  }
}

const TAG = /^(\d+) 0 obj\n(<<\/(?:Type \/StructElem|Limits \[\(node)[\s\S]*)\nendobj\n$/;
const DEFAULT_SPAN = / ?<<\/O \/Table\n\/(?:Row|Col)Span 1>>/g;

/** The file cut at the start of each object, as its cross-reference table gives them. */
function pieces(file: string): string[] {
  const table = Number(/startxref\s+(\d+)\s+%%EOF\s*$/.exec(file.slice(-64))?.[1]);
  const starts = [...file.slice(table).matchAll(/^(\d{10}) 00000 n/gm)].map(([, offset]) => Number(offset));
  const cuts = [0, ...starts.sort((a, b) => a - b), table];
  return cuts.map((start, index) => file.slice(start, cuts[index + 1]));
}

/** Chromium's tag ids count what the page did before the print. Numbered afresh, they depend on the content alone. */
function renumbered(tags: Map<number, string>): Map<number, string> {
  const ids = new Map<string, string>();
  const index: string[] = [];
  for (const [number, text] of tags) {
    const old = /^\/ID (\(node\d+\))/m.exec(text)?.[1];
    if (!old) continue;
    ids.set(old, `(t${String(ids.size).padStart(7, "0")})`);
    index.push(`${ids.get(old)} ${number} 0 R`);
  }
  const names = [...ids.values()];
  const rewrite = (text: string): string =>
    text.startsWith("<</Limits")
      ? `<</Limits [${names[0]} ${names.at(-1)}] /Names [${index.join(" ")}]>>`
      : text.replace(DEFAULT_SPAN, "").replace(/\(node\d+\)/g, (old) => ids.get(old) ?? old);
  return new Map([...tags].map(([number, text]) => [number, rewrite(text)]));
}

/** Nine objects in ten are tags. Keeping them out of pdf-lib's parser saves a fifth of a build. */
export async function openPdf(bytes: Buffer): Promise<PDFDocument> {
  const tags = new Map<number, string>();
  const rest = pieces(bytes.toString("latin1")).filter((piece) => {
    const [, number, text] = TAG.exec(piece) ?? [];
    if (text) tags.set(Number(number), text);
    return !text;
  });
  // pdf-lib reads the objects in sequence, so it has no use for the table, whose offsets are now wrong.
  const file = rest.join("").replace(/\nxref\n0 \d+\n(?:\d{10} \d{5} [nf] \n)+(?=trailer)/, "\n");
  const options = { updateMetadata: false, parseSpeed: Number.POSITIVE_INFINITY, throwOnInvalidObject: true };
  const document = await PDFDocument.load(Buffer.from(file, "latin1"), options);
  for (const [number, text] of renumbered(tags)) document.context.assign(PDFRef.of(number), new Verbatim(text));
  return document;
}
