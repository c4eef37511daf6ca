import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Files } from "../content/model.ts";
import { isFolder } from "../system/files.ts";
import { LOCK, withFolderLock } from "../system/folder-lock.ts";
import { discard, type FileChanges, refuseChanged, TEMPORARY, together } from "../system/together.ts";
import { type Project, readProjectFiles } from "./load.ts";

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
  return [...new Set([...before.keys(), ...now.keys()])].find((path) => {
    const [old, current] = [before.get(path), now.get(path)];
    return !old || !current || Buffer.compare(old, current) !== 0;
  });
}

/**
 * Every command writes into a project through this. It waits for any other writer, clears what a killed run left, and makes all
 * of the changes or none. It makes none if the files that `readAgain` finds are no longer those that the project was loaded with.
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
    return together((disk) => {
      const result = plan(disk);
      // An editor takes no lock, so this comes last, just before the new files move in.
      const changed = findChanged(files, readAgain(root));
      if (changed) refuseChanged(changed);
      confirmLock();
      return result;
    });
  });
}
