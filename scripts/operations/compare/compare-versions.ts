import { fail } from "../../diagnostics/diagnostic.ts";
import { compile } from "../../pipeline/compile.ts";
import type { Project } from "../../project/load.ts";
import { commitOf, needWorkingGit } from "../../system/git.ts";
import { compareSnapshots } from "../../versions/compare/compare.ts";
import type { Changes } from "../../versions/compare/model.ts";
import { readManifests } from "../../versions/releases.ts";
import type { Snapshot } from "../../versions/snapshot.ts";
import { openVersion, snapshotOf } from "./open-version.ts";

export interface Comparison {
  older: Snapshot;
  newer: Snapshot;
  changes: Changes;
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
  const newer = to === undefined ? snapshotOf(compile(project.files)) : openVersion(project, to);
  return { older, newer, changes: compareSnapshots(older, newer, start, to ?? "the working tree") };
}
