import { compareSnapshots } from "../versions/compare/compare.ts";
import type { Changes } from "../versions/compare/model.ts";
import { readManifests } from "../versions/releases.ts";
import type { Snapshot } from "../versions/snapshot.ts";
import { compile } from "./compile.ts";
import type { Project } from "./load.ts";
import { openSide, snapshotOf } from "./sides.ts";

export interface Comparison {
  older: Snapshot;
  newer: Snapshot;
  changes: Changes;
}

export function compareSides(project: Project, from?: string, to?: string): Comparison {
  const start = from ?? readManifests(project.files).at(-1)?.version ?? "HEAD";
  const older = openSide(project, start);
  const newer = to === undefined ? snapshotOf(compile(project.files)) : openSide(project, to);
  return { older, newer, changes: compareSnapshots(older, newer, start, to ?? "the working tree") };
}
