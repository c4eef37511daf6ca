import { accessSync, constants, mkdirSync, mkdtempSync } from "node:fs";
import { homedir, hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { discard } from "./change-files.ts";
import { listFolder, readIfPresent, sha256, writeTogether } from "./files.ts";
import { typedPath } from "./typed-path.ts";

let folder: string | undefined;

function chooseCacheFolder(): string {
  const { G1MEMO_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (G1MEMO_CACHE) return typedPath(G1MEMO_CACHE);
  const usual = join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, "g1memo");
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (cause) {
    return (cause as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

/** Makes a folder named after this machine and process, and clears any such folder that a killed run left. */
export function makeScratchFolder(parent: string, purpose: string): string {
  const prefix = `g1memo-${purpose}-${sha256(hostname()).slice(0, 6)}-`;
  try {
    for (const name of listFolder(parent).filter((each) => each.startsWith(prefix)))
      if (!isRunning(Number.parseInt(name.slice(prefix.length), 10))) discard(join(parent, name));
  } catch {
    // Some systems let nobody list the temporary folder.
  }
  return mkdtempSync(join(parent, `${prefix}${process.pid}-`));
}

/** Returns the user's private cache folder. Without a writable home, it lasts for this run only. */
export function cacheFolder(): string {
  if (folder) return folder;
  try {
    const preferred = chooseCacheFolder();
    mkdirSync(preferred, { recursive: true, mode: 0o700 });
    accessSync(preferred, constants.W_OK);
    folder = preferred;
  } catch {
    const fallback = makeScratchFolder(tmpdir(), "cache");
    process.once("exit", () => discard(fallback));
    folder = fallback;
  }
  return folder;
}

/** Returns what the cache remembers of a project under this topic, or an empty text. */
export function recall(topic: string, root: string): string {
  return readIfPresent(join(cacheFolder(), topic, sha256(root)))?.toString() ?? "";
}

export function remember(topic: string, root: string, text: string): void {
  try {
    writeTogether(join(cacheFolder(), topic), new Map([[sha256(root), text]]));
  } catch {
    // The cache is only a shortcut.
  }
}
