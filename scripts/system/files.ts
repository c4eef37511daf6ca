import { createHash } from "node:crypto";
import { readdirSync, readFileSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { changeTogether } from "./change-files.ts";
import { retryWhileBusy } from "./waiting.ts";

/** Returns undefined if the path leads nowhere, or may not be looked at. */
function readStats(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFolder(path: string): boolean {
  return readStats(path)?.isDirectory() ?? false;
}

export function isFile(path: string): boolean {
  return readStats(path)?.isFile() ?? false;
}

export function readIfPresent(path: string): Buffer | undefined {
  return isFile(path) ? retryWhileBusy(path, () => readFileSync(path)) : undefined;
}

export function listFolder(folder: string): string[] {
  return isFolder(folder) ? readdirSync(folder).sort() : [];
}

/** Lists the paths of all the files below a folder, relative to it, with forward slashes. */
export function listFilesBelow(folder: string): string[] {
  return listFolder(folder).flatMap((name) =>
    isFolder(join(folder, name)) ? listFilesBelow(join(folder, name)).map((below) => `${name}/${below}`) : [name],
  );
}

/** Writes all of the files or none, so a full disk or a file that is open elsewhere changes nothing. */
export function writeTogether(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void {
  changeTogether((changes) => changes.write(folder, files));
}

export function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}
