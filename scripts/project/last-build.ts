import { join } from "node:path";
import type { Files } from "../content/model.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { recall, remember } from "../system/cache.ts";
import { listFolder, readIfPresent, sha256 } from "../system/files.ts";
import { LOCK } from "../system/folder-lock.ts";
import { packageRoot, packageVersion } from "../system/package.ts";
import { readFrozenReleases } from "../versions/releases.ts";
import type { Outputs } from "./change-project.ts";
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

interface LastBuild {
  browser?: string;
  built: Built;
}

const PROGRAM = `${process.version} ${packageVersion} ${readIfPresent(join(packageRoot, "dist/stamp"))}`;

/** Returns one digest of the program, what a build read, and what came of it. A release counts by its checksums. */
function computeSeal(
  { files }: Project,
  templates: Files,
  last: LastBuild,
  readOutput: (path: string) => string | Uint8Array | undefined,
): string {
  const inputs = [...files, ...templates].map(([path, bytes]) => [path, sha256(bytes)]);
  const outputs = last.built.files.map((path) => sha256(readOutput(path) ?? ""));
  return sha256(JSON.stringify([PROGRAM, inputs, outputs, last]));
}

/** An entry whose seal no longer fits is out of date, damaged or from another program, and is ignored. */
function readLastBuild(project: Project, templates: Files): LastBuild | undefined {
  try {
    const { seal, last } = JSON.parse(recall("builds", project.root));
    const readOutput = (path: string): Buffer | undefined => readIfPresent(join(project.root, path));
    return seal === computeSeal(project, templates, last, readOutput) ? last : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the last build, if its inputs and any `browser` are the same and out/ is intact. */
export function recallBuild(project: Project, templates: Files, browser: string | undefined): Built | undefined {
  const last = readLastBuild(project, templates);
  if (!last || (browser && browser !== last.browser)) return undefined;
  // A lock means that out/ is being written, or that a killed run has left files for a real build to clear.
  if (listFolder(project.root).some((name) => name.startsWith(LOCK))) return undefined;
  const damage: Diagnostic[] = [];
  readFrozenReleases(project.root, project.files, damage);
  return damage.length === 0 ? last.built : undefined;
}

export function rememberBuild(project: Project, templates: Files, last: LastBuild, outputs: Outputs): void {
  const seal = computeSeal(project, templates, last, (path) => outputs.get(path.slice("out/".length)));
  remember("builds", project.root, JSON.stringify({ seal, last }));
}
