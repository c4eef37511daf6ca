import { rmSync } from "node:fs";
import { join } from "node:path";
import { VERSION_NAME } from "../content/version-name.ts";
import { FIGURES_FOLDER } from "../render/figure-files.ts";
import { filesBelow, namesIn, writeTogether } from "../system/files.ts";

/** Replaces the outputs, and removes the figures and PDFs that no longer agree with them. Gives the PDFs removed. */
export function writeOut(root: string, id: string, files: ReadonlyMap<string, string | Uint8Array>): string[] {
  const out = join(root, "out");
  writeTogether(out, files);
  const isOurPdf = (name: string): boolean =>
    name.startsWith(`${id}-`) &&
    name.endsWith(".pdf") &&
    VERSION_NAME.test(name.slice(id.length + 1).replace(/(-draft)?\.pdf$/, ""));
  const pdfs = namesIn(out).filter((name) => isOurPdf(name) && !files.has(name));
  const figures = filesBelow(join(out, FIGURES_FOLDER)).map((name) => `${FIGURES_FOLDER}/${name}`);
  for (const name of [...pdfs, ...figures.filter((each) => !files.has(each.normalize("NFC")))]) rmSync(join(out, name));
  return pdfs;
}
