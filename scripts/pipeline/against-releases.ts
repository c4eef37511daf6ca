import type { Files } from "../content/model.ts";
import type { ParseCache } from "../content/parse-cache.ts";
import { attempt, type Diagnostic, Failure } from "../diagnostics/diagnostic.ts";
import type { Project } from "../project/load.ts";
import { renderCells } from "../render/cells.ts";
import { storedResults } from "../versions/corrections.ts";
import { matchRelease } from "../versions/draft.ts";
import { readFrozen } from "../versions/frozen.ts";
import { pastRewritten } from "../versions/past-network.ts";
import { readManifests } from "../versions/releases.ts";
import { type Compilation, compile } from "./compile.ts";

export interface CheckedCompilation extends Compilation {
  cells: string;
  /** Whether its version is frozen, with this very content. */
  isReleased: boolean;
}

/** The files of each release that is whole, by its version. */
function readReleases({ root, files }: Project, diagnostics: Diagnostic[]): Map<string, Files> {
  const frozen = new Map<string, Files>();
  // `compile` reports a manifest that cannot be read.
  for (const { version } of attempt([], () => readManifests(files)) ?? [])
    attempt(diagnostics, () => frozen.set(version, readFrozen(root, version)));
  return frozen;
}

/** Compiles, and holds the result against the release of its own version and against the latest. Their problems go into `diagnostics`. */
export function compileAgainstReleases(
  project: Project,
  diagnostics: Diagnostic[],
  cache?: ParseCache,
): CheckedCompilation {
  const frozen = readReleases(project, diagnostics);
  const compilation = attempt(diagnostics, () => compile(project.files, cache));
  if (!compilation) throw new Failure(diagnostics);
  const { content, memorandum, releases } = compilation;
  const cells = renderCells(memorandum);
  const [own, latest] = [releases.find(({ version }) => version === memorandum.version), releases.at(-1)];
  const [ownFiles, latestFiles] = [own && frozen.get(own.version), latest && frozen.get(latest.version)];
  const match = own && ownFiles && matchRelease(own, ownFiles, { content, memorandum, cells });
  diagnostics.push(...(match?.notices ?? []));
  if (latest && latestFiles)
    diagnostics.push(...pastRewritten(content, latestFiles, () => storedResults(project.files, latest.version)));
  return { ...compilation, cells, isReleased: Boolean(match?.isSame) };
}
