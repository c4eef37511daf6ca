import { fail } from "../../diagnostics/diagnostic.ts";
import { compileAgainstReleases } from "../../pipeline/against-releases.ts";
import { snapshotOf } from "../../pipeline/compile.ts";
import type { Project } from "../../project/load.ts";
import { commitOf, needWorkingGit } from "../../system/git.ts";
import { compareSnapshots } from "../../versions/compare/compare.ts";
import type { Changes } from "../../versions/compare/model.ts";
import { same } from "../../versions/corrections.ts";
import { readManifests } from "../../versions/releases.ts";
import type { Snapshot } from "../../versions/snapshot.ts";
import { openVersion } from "./open-version.ts";

export interface Comparison {
  older: Snapshot;
  newer: Snapshot;
  changes: Changes;
}

/** Where it is the very release that it is compared with, only g1memo's own wording could differ, and that is no change. */
function workingTree(project: Project, older: Snapshot, olderName: string): Snapshot {
  const compilation = compileAgainstReleases(project, []);
  return compilation.isReleased && same(olderName, compilation.memorandum.version) ? older : snapshotOf(compilation);
}

export function compareProject(project: Project, from?: string, to?: string): Comparison {
  const start = from ?? readManifests(project.files).at(-1)?.version ?? "HEAD";
  if (start === "HEAD" && !commitOf(project.root, start)) {
    needWorkingGit(project.root, "Comparing with the last commit needs git");
    fail(
      "unknown-side",
      "There is no release and no git commit to compare with.",
      "Name a folder to compare with, or run g1memo release.",
    );
  }
  const older = openVersion(project, start);
  const newer = to === undefined ? workingTree(project, older, start) : openVersion(project, to);
  return { older, newer, changes: compareSnapshots(older, newer, start, to ?? "the working tree") };
}
