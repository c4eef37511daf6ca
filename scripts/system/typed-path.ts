import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { listFolder } from "./files.ts";

/**
 * Returns a path as its user meant it. Only some shells expand ~, and none does within quotes or after an = sign.
 * On Windows, where no name holds a quote, cmd keeps those of a variable and PowerShell leaves one after 'my folder\'.
 */
export function typedPath(typed: string): string {
  const path = process.platform === "win32" ? typed.replaceAll('"', "") : typed;
  return /^~($|[/\\])/.test(path) ? join(homedir(), ...path.slice(1).split(/[/\\]/)) : path;
}

/** Returns the paths that match the * and ? in a typed path's last name, which Windows' shells leave to the program. */
export function typedPaths(typed: string): string[] {
  const path = typedPath(typed);
  if (!/[*?]/.test(basename(path)) || existsSync(path)) return [path];
  const wild = basename(path).replace(/[^\w]/g, (sign) => ({ "*": ".*", "?": "." })[sign] ?? `\\${sign}`);
  const pattern = new RegExp(`^(?!\\.)${wild}$`, process.platform === "win32" ? "i" : "");
  const names = listFolder(dirname(path)).filter((name) => pattern.test(name));
  return names.length > 0 ? names.map((name) => join(dirname(path), name)) : [path];
}
