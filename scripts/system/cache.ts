import { accessSync, constants, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { typedPath } from "./typed-path.ts";

let folder: string | undefined;

function preferredFolder(): string {
  const { G1MEMO_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (G1MEMO_CACHE) return typedPath(G1MEMO_CACHE);
  const usual = join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, "g1memo");
}

/** A folder of this user's alone. Without a writable home, it lasts for this run only. */
export function cacheFolder(): string {
  if (folder) return folder;
  try {
    const preferred = preferredFolder();
    mkdirSync(preferred, { recursive: true, mode: 0o700 });
    accessSync(preferred, constants.W_OK);
    folder = preferred;
  } catch {
    const fallback = mkdtempSync(join(tmpdir(), "g1memo-cache-"));
    process.once("exit", () => rmSync(fallback, { recursive: true, force: true }));
    folder = fallback;
  }
  return folder;
}
