import { join } from "node:path";
import type { Files } from "../content/model.ts";
import { cacheFolder } from "../system/cache.ts";
import { readIfPresent, writeTogether } from "../system/files.ts";
import { sha256 } from "../system/hash.ts";
import { packageRoot, packageVersion } from "../system/package.ts";

/** What the cache remembers of a project's last PDF. Losing it costs time and nothing else. */
export interface LastPrint {
  fingerprint: string;
  browser?: string;
  name: string;
  sha256: string;
}

/** Covers everything but the browser that the PDF's bytes depend on. */
export function fingerprintOf(...inputs: Files[]): string {
  const program = `${packageVersion} ${readIfPresent(join(packageRoot, "dist/stamp"))}`;
  return sha256(
    [program, ...inputs.flatMap((files) => [...files].map(([path, bytes]) => `${sha256(bytes)} ${path}`))].join("\n"),
  );
}

function entryFor(root: string): string {
  return `prints/${sha256(root)}.json`;
}

export function readLastPrint(root: string): Partial<LastPrint> {
  try {
    return { ...JSON.parse(String(readIfPresent(join(cacheFolder(), entryFor(root))))) };
  } catch {
    return {};
  }
}

export function rememberPrint(root: string, print: LastPrint): void {
  try {
    writeTogether(cacheFolder(), new Map([[entryFor(root), JSON.stringify(print)]]));
  } catch {
    // The next build prints again.
  }
}

/** Whether out/ still holds, untouched, the PDF of these very inputs. */
export function isInPlace(root: string, last: Partial<LastPrint>, fingerprint: string): boolean {
  const pdf = last.fingerprint === fingerprint && readIfPresent(join(root, "out", String(last.name)));
  return pdf ? sha256(pdf) === last.sha256 : false;
}
