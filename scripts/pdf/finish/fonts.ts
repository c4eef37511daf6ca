import type { PageContent } from "./content.ts";
import { compressed, latin1, type PdfFile } from "./file.ts";
import { referenceIn } from "./syntax.ts";

/** The Unicode value of a glyph, at the end of its line in a font's map. */
const NO_CHARACTER = /(?<=> )<(?:0000|FEFF|FFFE)>$/gm;
const PRIVATE_CHARACTER = /> <(?:E...|F[0-8]..|DB[89A-F].....)>$/m;
/** The glyph numbered zero is the box that stands for a missing one. Type 3 fonts have shorter numbers. */
const BOX = /<(?:\w{4})*?0000\w*> Tj/;
const TYPE_3_BOX = /<(?:\w\w)*?00\w*> Tj/;

function objectsWith(file: PdfFile, entry: string): number[] {
  return [...file.objects].flatMap(([number, { text }]) => (text.includes(entry) ? number : []));
}

/**
 * The pieces of a tall bracket or root are no characters, so Chromium maps them to zero, which the standards forbid.
 * They get Unicode's own sign for that; the formula's description says what they mean. Gives what cannot be mended.
 */
export function mendFonts(file: PdfFile, contents: readonly PageContent[]): string[] {
  const faults: string[] = [];
  for (const font of objectsWith(file, "\n/ToUnicode ")) {
    const number = referenceIn(file.text(font), "ToUnicode") ?? 0;
    const map = file.data(number);
    const mended = map.replace(NO_CHARACTER, "<FFFD>");
    if (mended !== map) file.set(number, compressed("", latin1(mended)));
    if (PRIVATE_CHARACTER.test(map)) faults.push("a character is one of Unicode's private ones");
  }
  const forms = objectsWith(file, "/Subtype /Form").map((form) => file.data(form));
  const drawings = [...forms, ...contents.map(({ stream }) => stream)];
  const type3 = new Set(objectsWith(file, "/Subtype /Type3"));
  const hasBox = (drawing: string): boolean =>
    BOX.test(drawing) ||
    (type3.size > 0 &&
      drawing.split("\n/F").some((run) => type3.has(Number.parseInt(run, 10)) && TYPE_3_BOX.test(run)));
  if (drawings.some(hasBox)) faults.push("a character is printed as a box");
  return faults;
}
