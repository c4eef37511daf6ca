import { refuseConflict, refuseLfsPointer } from "../../content/checkout.ts";
import { decodeText } from "../../content/decode.ts";
import { type Diagnostic, error, Failure, startOfFile } from "../../diagnostics/diagnostic.ts";
import { isCggtts } from "../../laboratories/cggtts/header.ts";
import type { TableRequest } from "../request.ts";
import type { Book } from "./books/workbook.ts";
import { describeDocument, type Grid, refuseDocument } from "./grid.ts";

/** A file as text, or as the sheets of its workbook. It is opened once, however many readings of it are tried. */
export interface OpenFile {
  name: string;
  source: string | Grid[];
  notices: Diagnostic[];
}

function describeCggtts(file: string): Diagnostic {
  const message = "This is a CGGTTS header, which is not read as a table.";
  return error("table-syntax", startOfFile(file), message, "To check it, use g1memo verify.");
}

/** Returns the error for a text whose format explains why it is no table. */
export function findMarkup({ name, source }: OpenFile): Diagnostic | undefined {
  if (typeof source !== "string") return undefined;
  if (/^\{\\rtf/m.test(source)) return describeDocument(name, "an RTF document");
  if (/^ *Receiver *$/m.test(source) && /^ *[A-Z]\d\w? *$/m.test(source)) {
    const message = "This text has one cell on each line, so its rows and columns are ambiguous.";
    return error(
      "no-header",
      startOfFile(name),
      message,
      "Copy it from memo.md or the HTML, or use pdftotext -layout.",
    );
  }
  return /^(INT|SYS|TOT) DLY *= *[-+]?[\d.]+ *ns\b/m.test(source) ? describeCggtts(name) : undefined;
}

function startsWith(bytes: Uint8Array, ...magic: number[]): boolean {
  return magic.every((byte, index) => bytes[index] === byte);
}

/** Goes by the contents, since other programs save text and web pages under the name .xls. */
function identify({ table: { name, bytes }, encoding }: TableRequest, notices: Diagnostic[]): Book | string {
  if (startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) return { format: "xls", bytes };
  if (startsWith(bytes, 0x50, 0x4b, 3, 4)) return { format: "zip", bytes };
  if (startsWith(bytes, ...Buffer.from("%PDF"))) refuseDocument(name, "a PDF");
  // Old DOS programs end a file with Ctrl-Z.
  const text = decodeText(name, bytes.at(-1) === 0x1a ? bytes.subarray(0, -1) : bytes, notices, encoding);
  refuseLfsPointer(name, bytes);
  refuseConflict(name, text.replace(/^=+$/gm, ""));
  if (isCggtts(text)) throw new Failure([describeCggtts(name)]);
  if (!text.trimStart().startsWith("<")) return text;
  if (text.includes("<office:spreadsheet")) return { format: "fods", text };
  return /<tr[ >]/i.test(text) ? { format: "html", text } : text;
}

export async function openFile(request: TableRequest): Promise<OpenFile> {
  const { name } = request.table;
  const notices: Diagnostic[] = [];
  const opened = identify(request, notices);
  const source = typeof opened === "string" ? opened : (await import("./books/workbook.ts")).readWorkbook(name, opened);
  return { name, source, notices };
}
