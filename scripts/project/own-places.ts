import { existsSync, lstatSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, parse, resolve, sep } from "node:path";
import { equalsIgnoringCase } from "../common/text.ts";
import { findWindowsProblem } from "../content/portable-names.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { RELEASES } from "../versions/release-files.ts";

const MOST_LINKS = 40;

function resolveLinks(existing: string): string {
  try {
    return realpathSync.native(existing);
  } catch {
    // The native call fails on Windows for some RAM disks and network drives.
    return realpathSync(existing);
  }
}

/** Finds where a path leads once every link is followed. Its last names need not exist. */
function findRealPath(path: string, links = 0): string {
  const full = resolve(path);
  if (existsSync(full)) return resolveLinks(full);
  if (dirname(full) === full) return full;
  const folder = findRealPath(dirname(full), links);
  const end = join(folder, basename(full));
  const isLink =
    statSync(folder, { throwIfNoEntry: false })?.isDirectory() && lstatSync(end, { throwIfNoEntry: false });
  return isLink && links < MOST_LINKS ? findRealPath(resolve(folder, readlinkSync(end)), links + 1) : end;
}

/** Asks the disk, since names cannot tell: case, drive letters, short names, links and mounts all respell a folder. */
function isSameFile(a: string, b: string): boolean {
  if (!existsSync(a) || !existsSync(b)) return false;
  const left = statSync(a, { bigint: true });
  const right = statSync(b, { bigint: true });
  if (left.dev !== right.dev || left.ino !== right.ino) return false;
  // Some network drives give every file the number 0.
  return left.ino !== 0n || equalsIgnoringCase(resolveLinks(a), resolveLinks(b));
}

/** Returns the names that lead from `folder` down to `path`, if it is in that folder, as written or through links. */
function findNamesBelow(folder: string, path: string): string[] | undefined {
  const climb = (from: string, names: string[]): string[] | undefined => {
    if (isSameFile(from, folder)) return names;
    return dirname(from) === from ? undefined : climb(dirname(from), [basename(from), ...names]);
  };
  return climb(findRealPath(path), []) ?? climb(resolve(path), []);
}

function findOwnFolder(root: string, path: string): string | undefined {
  // A folder that is not there yet can only be told by its name, in the way that this disk compares names.
  const isCaseBlind = isSameFile(join(root, "content"), join(root, "CONTENT"));
  const spelt = `${findNamesBelow(root, path)?.join("/")}/`;
  const named = isCaseBlind ? spelt.toLowerCase() : spelt;
  if (named === "out/" || isSameFile(join(root, "out"), path)) return "out";
  return ["content", "templates", RELEASES].find(
    (folder) => named.startsWith(`${folder}/`) || findNamesBelow(join(root, folder), path),
  );
}

/** Refuses to put a report or a published site on the sources or the releases, or where Windows could not open it. */
export function refuseOwnPlace(root: string, path: string): void {
  const own = findOwnFolder(root, path);
  if (own)
    fail("bad-target", `${own}/ is g1memo's own folder, and no place to write this.`, "Choose a place outside it.");
  const full = resolve(path);
  const names = process.platform === "win32" ? full.slice(parse(full).root.length).split(sep) : [];
  const objection = names.map(findWindowsProblem).find(Boolean);
  if (objection) fail("bad-target", `${path} cannot be written: ${objection}.`, "Choose another name.");
}

/** Returns the file to write a report to. Links are followed, so that writing does not replace them. */
export function resolveReportPath(root: string, path: string): string {
  if (/[/\\]$/.test(path) || (existsSync(path) && !statSync(path).isFile()))
    fail("bad-target", `${path} is a folder or a device, not a file.`, "Name a file, or leave out --output.");
  refuseOwnPlace(root, path);
  return findRealPath(path);
}
