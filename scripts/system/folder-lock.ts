import { existsSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { fail } from "../diagnostics/diagnostic.ts";
import { isRunning } from "./cache.ts";
import { discard, TEMPORARY } from "./change-files.ts";
import { listFolder, sha256 } from "./files.ts";
import { clearProgress, showProgress } from "./terminal.ts";
import { retryWhileBusy, sleep } from "./waiting.ts";

/** Starts a lock's name. There follow a mark of its computer and its process number. */
export const LOCK = `${TEMPORARY}lock-`;
const LOCAL_LOCK = `${LOCK}${sha256(hostname()).slice(0, 8)}-`;

/** Writing takes under a second. An older lock is ignored, since its process may be elsewhere or its number reused. */
const LAPSE_MILLISECONDS = 15_000;

/** Removes the locks of runs that are gone, and tells whether any other is left. */
function isLockedByOthers(folder: string, own: string): boolean {
  // The clock of a network drive may differ from this computer's, so ages are measured from our own lock.
  const now = statSync(join(folder, own)).mtimeMs;
  const others = listFolder(folder).filter((name) => name.startsWith(LOCK) && name !== own);
  const gone = others.filter((name) => {
    const path = join(folder, name);
    const made = retryWhileBusy(path, () => statSync(path, { throwIfNoEntry: false }))?.mtimeMs;
    if (made !== undefined && Math.abs(now - made) > LAPSE_MILLISECONDS) return true;
    return name.startsWith(LOCAL_LOCK) && !isRunning(Number(name.slice(LOCAL_LOCK.length)));
  });
  for (const name of gone) discard(join(folder, name));
  return others.length > gone.length;
}

/**
 * Runs `work` while no other g1memo writes in the folder. Each run makes its own lock file before it looks for others,
 * so two can never both go ahead. `confirm` fails if this run has stood still so long that another has taken over.
 */
export function withFolderLock<T>(folder: string, work: (confirm: () => void) => T): T {
  const own = `${LOCAL_LOCK}${process.pid}`;
  const path = join(folder, own);
  const confirm = (): void => {
    if (!existsSync(path))
      fail("changed-meanwhile", "Another g1memo took over while this one stood still.", "Run the command again.");
  };
  try {
    writeFileSync(path, "");
  } catch (cause) {
    // A project may be read-only but for its out/ folder.
    if (["EACCES", "EPERM", "EROFS"].includes((cause as NodeJS.ErrnoException).code ?? "")) return work(() => {});
    throw cause;
  }
  while (isLockedByOthers(folder, own)) {
    discard(path);
    showProgress("Waiting for another g1memo to finish writing…");
    // The pause is random so that two runs that met do not meet again.
    sleep(20 + 100 * Math.random());
    clearProgress();
    retryWhileBusy(path, () => writeFileSync(path, ""));
  }
  try {
    return work(confirm);
  } catch (cause) {
    // A run that takes over clears this one's temporary files, which is then the true cause.
    confirm();
    throw cause;
  } finally {
    discard(path);
  }
}
