import { existsSync, statSync } from "node:fs";
import { join, parse, resolve, sep } from "node:path";
import { windowsObjection } from "../content/portable-names.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { isSameFile, namesBelow, realPath } from "../system/paths.ts";
import { RELEASES } from "../versions/paths.ts";

function ownFolderAt(root: string, path: string): string | undefined {
  // A folder that is not there yet can only be told by its name, in the way that this disk compares names.
  const isCaseBlind = isSameFile(join(root, "content"), join(root, "CONTENT"));
  const spelt = `${namesBelow(root, path)?.join("/")}/`;
  const named = isCaseBlind ? spelt.toLowerCase() : spelt;
  if (named === "out/" || isSameFile(join(root, "out"), path)) return "out";
  return ["content", "templates", RELEASES].find(
    (folder) => named.startsWith(`${folder}/`) || namesBelow(join(root, folder), path),
  );
}

/** Keeps a report or a published site from landing on the sources or the releases, or where Windows could not open it. */
export function refuseOwnPlace(root: string, path: string): void {
  const own = ownFolderAt(root, path);
  if (own)
    fail("bad-target", `${own}/ is g1memo's own folder, and no place to write this.`, "Choose a place outside it.");
  const full = resolve(path);
  const names = process.platform === "win32" ? full.slice(parse(full).root.length).split(sep) : [];
  const objection = names.map(windowsObjection).find(Boolean);
  if (objection) fail("bad-target", `${path} cannot be written: ${objection}.`, "Choose another name.");
}

/** The file that a report for `path` goes to. A link stays a link. */
export function reportFile(root: string, path: string): string {
  if (/[/\\]$/.test(path) || (existsSync(path) && !statSync(path).isFile()))
    fail("bad-target", `${path} is a folder or a device, not a file.`, "Name a file, or leave out --output.");
  refuseOwnPlace(root, path);
  return realPath(path);
}
