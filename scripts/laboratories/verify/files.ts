import { closeSync, type Dirent, openSync, readdirSync, readSync, realpathSync, type Stats, statSync } from "node:fs";
import { sep } from "node:path";
import { constants, gunzipSync } from "node:zlib";
import { compareText, distinct } from "../../common/lists.ts";
import { fail, getErrorMessage, startOfFile } from "../../diagnostics/diagnostic.ts";
import { findHeader, isCggtts } from "../cggtts/header.ts";

export interface FoundFile {
  path: string;
  /** True if the user named this file, and false if it was merely found in a folder. */
  isNamed: boolean;
  /** The reason why the file cannot be opened, if it cannot. */
  fault?: string;
}

const USUAL_BYTES = 4096;
const MOST_BYTES = 65_536;
const buffer = Buffer.allocUnsafe(MOST_BYTES);

function byName(a: string, b: string): number {
  return compareText(a.toLowerCase(), b.toLowerCase());
}

function* walkFolder(path: string, isNamed: boolean, visited: Set<string>): Generator<FoundFile> {
  let entries: Dirent[] = [];
  try {
    const stats: Stats | undefined = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) {
      const fault = !stats ? "There is no such file or folder." : stats.isFile() ? undefined : "This is no plain file.";
      if (isNamed || stats?.isFile() !== false) yield { path, isNamed, fault };
    } else if (!visited.has(realpathSync(path))) {
      visited.add(realpathSync(path));
      entries = readdirSync(path, { withFileTypes: true });
    }
  } catch (cause) {
    yield { path, isNamed: true, fault: `It cannot be opened: ${getErrorMessage(cause)}.` };
  }
  const folder = path.endsWith(sep) || path.endsWith("/") ? path : path + sep;
  const sorted = entries.flatMap((entry) =>
    entry.name.startsWith(".") ? [] : [{ entry, key: entry.name.toLowerCase() }],
  );
  for (const { entry } of sorted.sort((a, b) => compareText(a.key, b.key))) {
    if (entry.isFile()) yield { path: folder + entry.name, isNamed: false };
    else yield* walkFolder(folder + entry.name, false, visited);
  }
}

/** Yields the files at or below these paths in the order of their names, which is also the order of their days. */
export function* findFiles(paths: readonly string[]): Generator<FoundFile> {
  const visited = new Set<string>();
  for (const path of distinct(paths).sort(byName)) yield* walkFolder(path, true, visited);
}

function decodeStart(length: number): string {
  if (buffer[0] === 0x1f && buffer[1] === 0x8b && length > 2)
    return gunzipSync(buffer.subarray(0, Math.min(length, USUAL_BYTES)), {
      finishFlush: constants.Z_SYNC_FLUSH,
    }).toString("latin1", 0, MOST_BYTES);
  if (buffer[0] === 0xff && buffer[1] === 0xfe) return buffer.toString("utf16le", 2, length);
  if (buffer[0] === 0xfe && buffer[1] === 0xff) return new TextDecoder("utf-16be").decode(buffer.subarray(0, length));
  return buffer.toString("latin1", buffer[0] === 0xef && buffer[1] === 0xbb ? 3 : 0, length);
}

/** Reads a file's header without its tracks. It returns nothing for a file that does not start as CGGTTS. */
export function readHeader(path: string): string | undefined {
  let file: number | undefined;
  let start = "";
  try {
    file = openSync(path, "r");
    const length = readSync(file, buffer, 0, USUAL_BYTES, 0);
    start = length > 0 ? decodeStart(length) : "";
    if (!isCggtts(start)) return undefined;
    const header = findHeader(start);
    // A header that ends with the bytes read may go on beyond them.
    if (header && (header.length < start.length || length < USUAL_BYTES)) return header;
    start = decodeStart(readSync(file, buffer, 0, MOST_BYTES, 0));
  } catch (cause) {
    fail(
      "cggtts-syntax",
      `It cannot be read: ${getErrorMessage(cause)}.`,
      "Check the file and its permissions.",
      startOfFile(path),
    );
  } finally {
    if (file !== undefined) closeSync(file);
  }
  return (
    findHeader(start) ??
    fail(
      "cggtts-syntax",
      "The header is cut short: it has no CKSUM line, and no tracks follow it.",
      "Copy the file again.",
      startOfFile(path),
    )
  );
}
