import { join } from "node:path";
import { isLitter } from "../content/file-types.ts";
import { VERSION_NAME } from "../content/version-name.ts";
import { FIGURES_FOLDER } from "../render/figure-files.ts";
import { namesIn } from "../system/files.ts";
import { type FileChanges, TEMPORARY, together } from "../system/together.ts";

type Outputs = ReadonlyMap<string, string | Uint8Array>;

/** The files and whole folders below `folder` that no output is spelt like. A file manager's own are left to it. */
function unwanted(out: string, folder: string, wanted: string[]): string[] {
  return namesIn(join(out, folder)).flatMap((name) => {
    const path = `${folder}/${name}`;
    const spelt = path.normalize("NFC");
    if (wanted.includes(spelt) || (isLitter(name) && !name.startsWith(TEMPORARY))) return [];
    return wanted.some((each) => each.startsWith(`${spelt}/`)) ? unwanted(out, path, wanted) : [path];
  });
}

/** `writeOut`, as part of a larger change. */
export function changeOut(changes: FileChanges, root: string, id: string, files: Outputs): string[] {
  const out = join(root, "out");
  const isOurPdf = (name: string): boolean =>
    name.startsWith(`${id}-`) &&
    name.endsWith(".pdf") &&
    VERSION_NAME.test(name.slice(id.length + 1).replace(/(-draft)?\.pdf$/, ""));
  const pdfs = namesIn(out).filter((name) => isOurPdf(name) && !files.has(name));
  // First, since on Windows and macOS the old Plot.png is the very file that the new plot.png would be.
  for (const name of [...pdfs, ...unwanted(out, FIGURES_FOLDER, [...files.keys()])]) changes.remove(join(out, name));
  changes.write(out, files);
  return pdfs;
}

/** Replaces the outputs, and removes the figures and PDFs that no longer agree with them. Gives the PDFs removed. */
export function writeOut(root: string, id: string, files: Outputs): string[] {
  return together((changes) => changeOut(changes, root, id, files));
}
