import { join } from "node:path";
import { isLitter } from "../content/file-types.ts";
import type { Files } from "../content/model.ts";
import { VERSION_NAME } from "../content/version-name.ts";
import { FIGURES_FOLDER } from "../render/figure-files.ts";
import { namesIn } from "../system/files.ts";
import type { FileChanges } from "../system/together.ts";
import { RELEASES } from "../versions/paths.ts";
import { changeProject } from "./change-project.ts";
import { readReleaseFiles } from "./load.ts";

type Outputs = ReadonlyMap<string, string | Uint8Array>;

/** The files and whole folders below `folder` that no output is spelt like. A file manager's own are left to it. */
function unwanted(out: string, folder: string, wanted: string[]): string[] {
  return namesIn(join(out, folder)).flatMap((name) => {
    const path = `${folder}/${name}`;
    const spelt = path.normalize("NFC");
    if (wanted.includes(spelt) || isLitter(name)) return [];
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

/**
 * Replaces the outputs, and removes the figures and PDFs that no longer agree with them. Gives the PDFs removed.
 * `loaded` are the files that they were built from. An edit since then is no obstacle, but a release is: its outputs must stay.
 */
export function writeOut(root: string, id: string, outputs: Outputs, loaded: Files): string[] {
  const files = new Map([...loaded].filter(([path]) => path.startsWith(`${RELEASES}/`)));
  return changeProject({ root, files }, (disk) => changeOut(disk, root, id, outputs), readReleaseFiles);
}
