import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { together } from "./change-files.ts";
import { retryWhileBusy } from "./waiting.ts";

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

export function readIfPresent(path: string): Buffer | undefined {
  return isFile(path) ? retryWhileBusy(path, () => readFileSync(path)) : undefined;
}

export function namesIn(folder: string): string[] {
  return isFolder(folder) ? readdirSync(folder).sort() : [];
}

/** Lists the paths of all the files below a folder, relative to it, with forward slashes. */
export function filesBelow(folder: string): string[] {
  return namesIn(folder).flatMap((name) =>
    isFolder(join(folder, name)) ? filesBelow(join(folder, name)).map((below) => `${name}/${below}`) : [name],
  );
}

/** Writes all of the files or none, so a full disk or a file that is open elsewhere changes nothing. */
export function writeTogether(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void {
  together((changes) => changes.write(folder, files));
}

export function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}
