import { type Diagnostic, fail, notice, type Place, startOfFile } from "../diagnostics/diagnostic.ts";
import { formatBytes, LIMITS } from "./limits.ts";

// Some Node releases decode "windows-1252" as Latin-1, which differs in exactly these 32 bytes.
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
const SAVE_AS_UTF8 = "Save it as plain text in UTF-8.";

export function locateOffset(file: string, text: string, offset: number): Place {
  const before = text.slice(0, offset);
  return { file, line: before.split("\n").length, column: offset - before.lastIndexOf("\n") };
}

function detectUtfEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  if (!/^(windows-?|cp)1252$/i.test(encoding)) return new TextDecoder(encoding).decode(bytes);
  const latin1 = Buffer.from(bytes).toString("latin1");
  return latin1.replace(/[\u0080-\u009f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

/** Returns a file's text with LF line ends and composed accents, however an editor or a spreadsheet saved it. */
export function decodeText(file: string, bytes: Uint8Array, diagnostics: Diagnostic[], encoding?: string): string {
  const limit = /\.md$/i.test(file) ? LIMITS.markdownBytes : LIMITS.textBytes;
  if (bytes.length > limit) {
    const message = `This file is over the limit of ${formatBytes(limit)} for text.`;
    fail("limit", message, "Check that it is the file you meant.", startOfFile(file));
  }
  const known = detectUtfEncoding(bytes) ?? encoding;
  const tidy = (raw: string): string =>
    raw
      .replace(/\r*\n\f?|[\r\f]/g, "\n")
      .replace(/[\ufeff\u200b\u200e\u200f\u00ad]/g, "")
      .normalize("NFC");
  let text = tidy(decodeAs(known ?? "utf-8", bytes));
  // With no valid UTF-8 character beside the invalid ones, the file is in a one-byte code page.
  if (!known && text.includes("\ufffd") && !/[^\p{ASCII}\ufffd]/u.test(text)) {
    text = tidy(decodeAs("windows-1252", bytes));
    const place = locateOffset(file, text, Math.max(0, text.search(/\P{ASCII}/u)));
    const hint = `If this line looks wrong: ${SAVE_AS_UTF8}`;
    diagnostics.push(notice("encoding", place, "This file is not UTF-8, so it was read as Windows-1252.", hint));
  }
  const damage = text.search(/[^\P{Cc}\n\t]|\ufffd/u);
  if (damage >= 0) {
    const message = "This is no readable character: the file is not text, or it mixes encodings.";
    fail("encoding", message, `Retype it. ${SAVE_AS_UTF8}`, locateOffset(file, text, damage));
  }
  return text;
}
