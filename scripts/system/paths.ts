import { existsSync, lstatSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

const MOST_LINKS = 40;

function followed(existing: string): string {
  try {
    return realpathSync.native(existing);
  } catch {
    // Windows cannot tell on some RAM disks and network drives.
    return realpathSync(existing);
  }
}

/** Where a path leads once every link is followed. Its end need not exist. */
export function realPath(path: string, links = 0): string {
  const full = resolve(path);
  if (existsSync(full)) return followed(full);
  if (dirname(full) === full) return full;
  const folder = realPath(dirname(full), links);
  const end = join(folder, basename(full));
  const isLink =
    statSync(folder, { throwIfNoEntry: false })?.isDirectory() && lstatSync(end, { throwIfNoEntry: false });
  return isLink && links < MOST_LINKS ? realPath(resolve(folder, readlinkSync(end)), links + 1) : end;
}

/** Asks the disk, since names cannot tell: case, drive letters, short names, links and mounts all respell a folder. */
export function isSameFile(a: string, b: string): boolean {
  if (!existsSync(a) || !existsSync(b)) return false;
  const [left, right] = [statSync(a, { bigint: true }), statSync(b, { bigint: true })];
  if (left.dev !== right.dev || left.ino !== right.ino) return false;
  // Some network drives give every file the number 0.
  return left.ino !== 0n || followed(a).toLowerCase() === followed(b).toLowerCase();
}

/** The names that lead from `folder` down to `path`, if it is there or below, as written or by way of links. */
export function namesBelow(folder: string, path: string): string[] | undefined {
  const climb = (from: string, names: string[]): string[] | undefined => {
    if (isSameFile(from, folder)) return names;
    return dirname(from) === from ? undefined : climb(dirname(from), [basename(from), ...names]);
  };
  return climb(realPath(path), []) ?? climb(resolve(path), []);
}
