import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Starts the name of whatever is still being written. */
export const TEMPORARY = ".g1memo-";

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

export function readIfPresent(path: string): Buffer | undefined {
  return existsSync(path) && statSync(path).isFile() ? readFileSync(path) : undefined;
}

export function namesIn(folder: string): string[] {
  return isFolder(folder) ? readdirSync(folder).sort() : [];
}

/** Paths of all the files below a folder, relative to it, with forward slashes. */
export function filesBelow(folder: string): string[] {
  return namesIn(folder).flatMap((name) =>
    isFolder(join(folder, name)) ? filesBelow(join(folder, name)).map((below) => `${name}/${below}`) : [name],
  );
}

/**
 * Writes every file beside its place, and moves them all in only once all are written, so a full disk changes nothing.
 * It is synchronous so that Ctrl-C cannot fall between two files.
 */
export function writeTogether(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void {
  const staged: [temporary: string, path: string][] = [];
  try {
    for (const [name, data] of files) {
      const path = join(folder, name);
      if (existsSync(path) && readFileSync(path).equals(typeof data === "string" ? Buffer.from(data) : data)) continue;
      mkdirSync(dirname(path), { recursive: true });
      const temporary = join(dirname(path), `${TEMPORARY}${process.pid}-${staged.length}`);
      staged.push([temporary, path]);
      writeFileSync(temporary, data);
    }
    // A PDF open in a viewer is what Windows refuses to replace, so try it before anything else has moved.
    const pdfFirst = staged.toSorted(([, a], [, b]) => Number(b.endsWith(".pdf")) - Number(a.endsWith(".pdf")));
    for (const [temporary, path] of pdfFirst) renameSync(temporary, path);
  } finally {
    for (const [temporary] of staged) rmSync(temporary, { force: true });
  }
}
