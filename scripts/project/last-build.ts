import { join } from "node:path";
import type { Files } from "../content/model.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { cacheFolder } from "../system/cache.ts";
import { listFolder, readIfPresent, sha256, writeTogether } from "../system/files.ts";
import { LOCK } from "../system/folder-lock.ts";
import { packageRoot, packageVersion } from "../system/package.ts";
import { readFrozenReleases } from "../versions/releases.ts";
import type { Project } from "./load.ts";

export interface Built {
  version: string;
  draft: boolean;
  /** Paths from the project's folder. */
  files: string[];
  pdf?: string;
  /** Warnings and notices only. */
  diagnostics: Diagnostic[];
}

/** What the cache remembers of a project. Losing it costs time and nothing else. */
interface LastBuild {
  fingerprint: string;
  browser?: string;
  built: Built;
}

/** Returns one digest of all that a build reads. A release counts by its checksums, which are among the files. */
export function computeFingerprint({ files }: Project, templates: Files): string {
  return sha256([...files, ...templates].map(([path, bytes]) => `${sha256(bytes)} ${path}`).join("\n"));
}

function areReleasesIntact({ root, files }: Project): boolean {
  const problems: Diagnostic[] = [];
  readFrozenReleases(root, files, problems);
  return problems.length === 0;
}

interface Entry {
  last: LastBuild;
  /** The digests of the files written, by their names in out/. */
  digests: [string, string][];
}

const PROGRAM = `${process.version} ${packageVersion} ${readIfPresent(join(packageRoot, "dist/stamp"))}\n`;

function makeEntryPath(root: string): string {
  return `builds/${sha256(root)}`;
}

/** An entry counts only behind this digest, so one that is damaged, or from another program, is ignored. */
function computeSeal(json: Uint8Array): string {
  return sha256(PROGRAM + sha256(json));
}

/** Returns the last build, if its inputs and any `browser` are the same and out/ is intact. */
export function recallBuild(project: Project, fingerprint: string, browser: string | undefined): Built | undefined {
  const { root } = project;
  const stored = readIfPresent(join(cacheFolder(), makeEntryPath(root))) ?? Buffer.alloc(0);
  const json = stored.subarray(stored.indexOf("\n") + 1);
  if (stored.indexOf(`${computeSeal(json)}\n`) !== 0) return undefined;
  const { last, digests }: Entry = JSON.parse(json.toString());
  const intact = ([name, digest]: [string, string]): boolean =>
    sha256(readIfPresent(join(root, "out", name)) ?? "") === digest;
  const isSame = last.fingerprint === fingerprint && (!browser || browser === last.browser);
  // A lock means that out/ is being written, or that a killed run has left files for a real build to clear.
  const isLocked = listFolder(root).some((name) => name.startsWith(LOCK));
  return isSame && !isLocked && digests.every(intact) && areReleasesIntact(project) ? last.built : undefined;
}

export function rememberBuild(root: string, last: LastBuild, files: ReadonlyMap<string, string | Uint8Array>): void {
  const entry: Entry = {
    last,
    digests: [...files].map(([name, data]) => [name, sha256(data)]),
  };
  const json = Buffer.from(JSON.stringify(entry));
  const sealed = Buffer.concat([Buffer.from(`${computeSeal(json)}\n`), json]);
  try {
    writeTogether(cacheFolder(), new Map([[makeEntryPath(root), sealed]]));
  } catch {
    // If the cache cannot be written, the next build does the work again.
  }
}
