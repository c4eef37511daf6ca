import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Files } from "../content/model.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { cacheFolder } from "../system/cache.ts";
import { filesBelow, readIfPresent, writeTogether } from "../system/files.ts";
import { sha256 } from "../system/hash.ts";
import { packageRoot, packageVersion } from "../system/package.ts";
import { RELEASES } from "../versions/paths.ts";
import type { Project } from "./load.ts";

export interface Built {
  version: string;
  draft: boolean;
  /** Paths from the project's folder. */
  files: string[];
  pdf?: string;
  /** Warnings and notices. */
  diagnostics: Diagnostic[];
}

/** What the cache remembers of a project. Losing it costs time and nothing else. */
export interface LastBuild {
  fingerprint: string;
  browser?: string;
  built: Built;
}

/** Covers everything but the browser that a build depends on. */
export function fingerprintOf({ root, files }: Project, templates: Files): string {
  const program = `${process.version} ${packageVersion} ${readIfPresent(join(packageRoot, "dist/stamp"))}`;
  const frozen = filesBelow(join(root, RELEASES)).map(
    (path) => [path, readIfPresent(join(root, RELEASES, path)) ?? ""] as const,
  );
  return sha256(
    [program, ...[...files, ...templates, ...frozen].map(([path, bytes]) => `${sha256(bytes)} ${path}`)].join("\n"),
  );
}

function entryFor(root: string): string {
  return `builds/${sha256(root)}.json`;
}

/** The last build, if it had these very inputs and out/ still holds what it wrote. */
export function currentBuild(root: string, fingerprint: string): LastBuild | undefined {
  try {
    const last: LastBuild & { digests: [string, string][] } = JSON.parse(
      readFileSync(join(cacheFolder(), entryFor(root)), "utf8"),
    );
    const intact = ([name, digest]: [string, string]): boolean =>
      sha256(readFileSync(join(root, "out", name))) === digest;
    return last.fingerprint === fingerprint && last.digests.every(intact) ? last : undefined;
  } catch {
    return undefined;
  }
}

export function rememberBuild(root: string, last: LastBuild, files: ReadonlyMap<string, string | Uint8Array>): void {
  const digests = [...files].map(([name, data]) => [name, sha256(data)]);
  try {
    writeTogether(cacheFolder(), new Map([[entryFor(root), JSON.stringify({ ...last, digests })]]));
  } catch {
    // The next build does the work again.
  }
}
