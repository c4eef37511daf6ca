import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { distinct } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import { isJunkFile } from "../content/file-types.ts";
import type { Files } from "../content/model.ts";
import { VERSION_NAME } from "../content/names.ts";
import { type Diagnostic, notice } from "../diagnostics/diagnostic.ts";
import { FIGURES_FOLDER } from "../render/figure-files.ts";
import { changeTogether, discard, type FileChanges, refuseChanged, TEMPORARY } from "../system/change-files.ts";
import { isFolder, listFilesBelow, listFolder, readIfPresent } from "../system/files.ts";
import { LOCK, withFolderLock } from "../system/folder-lock.ts";
import { PAGE, RELEASES, WORKBOOK } from "../versions/release-files.ts";
import { addGitAttributes } from "./git-attributes.ts";
import { type Project, readProjectFiles, readReleaseFiles } from "./load.ts";

const WRITTEN_FOLDERS = ["content", "out", "schemas"];

/** Call this only under the lock, when every temporary file is one that a killed run left. */
function clearTemporaries(folder: string, descend: boolean): void {
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (entry.name.startsWith(TEMPORARY) && !entry.name.startsWith(LOCK)) discard(path);
      else if (descend && entry.isDirectory()) clearTemporaries(path, true);
    }
  } catch {
    // A folder that is missing or closed to this user holds nothing of ours.
  }
}

function findChanged(before: Files, now: Files): string | undefined {
  return distinct([...before.keys(), ...now.keys()]).find((path) => {
    const old = before.get(path);
    const current = now.get(path);
    return !old || !current || Buffer.compare(old, current) !== 0;
  });
}

/**
 * Every command writes into a project through this. It waits for other writers, clears what a killed run left, and
 * makes all of the changes or none. It makes none if `readAgain` finds that the files changed since they were loaded.
 */
export function changeProject<T>(
  { root, files }: Project,
  plan: (disk: FileChanges) => T,
  readAgain: (root: string) => Files = readProjectFiles,
): T {
  if (!isFolder(root)) mkdirSync(root, { recursive: true });
  return withFolderLock(root, (confirmLock) => {
    clearTemporaries(root, false);
    for (const name of WRITTEN_FOLDERS) clearTemporaries(join(root, name), true);
    return changeTogether((disk) => {
      const result = plan(disk);
      // An editor takes no lock, so this comes last, just before the new files move in.
      const changed = findChanged(files, readAgain(root));
      if (changed) refuseChanged(changed);
      confirmLock();
      return result;
    });
  });
}

/** The files of out/, by name. */
export type Outputs = Map<string, string | Uint8Array>;

/** Lists the files and whole folders below `folder` that are not outputs. A file manager's own files are left out. */
function listUnwanted(out: string, folder: string, wanted: string[]): string[] {
  return listFolder(join(out, folder)).flatMap((name) => {
    const path = `${folder}/${name}`;
    const spelt = path.normalize("NFC");
    if (wanted.includes(spelt) || isJunkFile(name)) return [];
    return wanted.some((each) => each.startsWith(`${spelt}/`)) ? listUnwanted(out, path, wanted) : [path];
  });
}

/** Gives a notice if the outputs that git keeps are not these. A project that has none of them is not yet built. */
export function checkOutputs(root: string, outputs: Outputs): Diagnostic[] {
  const out = join(root, "out");
  const kept = [...outputs].filter(([name]) => name !== PAGE && name !== WORKBOOK);
  if (!kept.some(([name]) => existsSync(join(out, name)))) return [];
  // A checkout on Windows may have changed the line ends.
  const toText = (data: string | Uint8Array = ""): string =>
    Buffer.from(data).toString("latin1").replaceAll("\r\n", "\n");
  const differing = kept.filter(([name, data]) => toText(readIfPresent(join(out, name))) !== toText(data));
  const stale = [...differing.map(([name]) => name), ...listUnwanted(out, FIGURES_FOLDER, [...outputs.keys()])];
  if (stale.length === 0) return [];
  const names = formatList(distinct(stale.map((name) => `out/${name.replace(/\/.*/, "/")}`)));
  const hint = "Run g1memo build, and commit out/. After a merge, that also settles git's conflicts in these files.";
  return [notice("stale-outputs", undefined, `The content no longer gives what is in ${names}.`, hint)];
}

/** Returns a function that takes back a coming release, which changes the `sources` to the `edited` ones. */
export function prepareUndo(root: string, version: string, sources: Files, edited: Files): () => void {
  const read = (paths: string[]): Files =>
    new Map(paths.map((path) => [path, readIfPresent(join(root, path)) ?? Buffer.of()]));
  const listOutputs = (): string[] =>
    listFilesBelow(join(root, "out"))
      .map((name) => `out/${name}`)
      .filter((path) => !path.startsWith(`${RELEASES}/`));
  const outputs = read(listOutputs());
  const putBack = (disk: FileChanges): void => {
    for (const path of [`${RELEASES}/${version}`, ...listOutputs()])
      if (!outputs.has(path)) disk.remove(join(root, path));
    disk.write(root, new Map([...outputs, ...sources]));
  };
  return () => changeProject({ root, files: edited }, putBack, () => read([...edited.keys()]));
}

/** Does what `writeOut` does, as part of a larger change. */
export function changeOut(changes: FileChanges, root: string, id: string, files: Outputs): string[] {
  const out = join(root, "out");
  const isOurPdf = (name: string): boolean =>
    name.startsWith(`${id}-`) &&
    name.endsWith(".pdf") &&
    VERSION_NAME.test(name.slice(id.length + 1).replace(/(-draft)?\.pdf$/, ""));
  const pdfs = listFolder(out).filter((name) => isOurPdf(name) && !files.has(name));
  // Removals come first, since on Windows and macOS an old Plot.png is the same file as a new plot.png.
  for (const name of [...pdfs, ...listUnwanted(out, FIGURES_FOLDER, [...files.keys()])])
    changes.remove(join(out, name));
  changes.write(out, files);
  addGitAttributes(changes, root);
  return pdfs;
}

/**
 * Replaces the outputs, and removes the figures and PDFs that no longer agree with them. Returns the PDFs removed.
 * An edit since the files were `loaded` does not stop this, but a new release does, since its outputs must stay.
 */
export function writeOut(root: string, id: string, outputs: Outputs, loaded: Files): string[] {
  const files = new Map([...loaded].filter(([path]) => path.startsWith(`${RELEASES}/`)));
  return changeProject({ root, files }, (disk) => changeOut(disk, root, id, outputs), readReleaseFiles);
}
