import type { LookUp, LookUpOptions } from "./operations/receiver.ts";
import type { Verification, VerifyOptions } from "./operations/verify.ts";
import type { Project } from "./project/load.ts";
import type { Changes } from "./versions/compare/model.ts";

export { type Diagnostic, Failure } from "./diagnostics/diagnostic.ts";
export type { Calibration, ReceiverRecord } from "./laboratories/record.ts";
export type { Difference } from "./laboratories/verify/judge.ts";
export type { FileVerdict } from "./laboratories/verify/verdicts.ts";
export { type BuildOptions, type Built, build } from "./operations/build.ts";
export { type Computed, compute } from "./operations/compute.ts";
export { load } from "./project/load.ts";
export type { Results } from "./versions/results.ts";
export type { Changes, LookUp, LookUpOptions, Project, Verification, VerifyOptions };

/** Compares two releases, git revisions or folders: by default, the latest release and the project as loaded. */
export async function diff(project: Project, from?: string, to?: string): Promise<Changes> {
  return (await import("./operations/diff.ts")).compareProject(project, from, to).changes;
}

async function openRecord(project: Project) {
  return (await import("./operations/open-record.ts")).openRecord(project);
}

/** Looks up the values in force and the history of a receiver, by any of its names, or of a laboratory's receivers. */
export async function receiver(project: Project, name: string, options: LookUpOptions = {}): Promise<LookUp> {
  return (await import("./operations/receiver.ts")).lookUp(await openRecord(project), name, options);
}

/** Checks the headers of CGGTTS files, or of the files in folders, against the record. */
export async function verify(
  project: Project,
  paths: string | readonly string[],
  options: VerifyOptions = {},
): Promise<Verification> {
  const { verification } = await import("./operations/verify.ts");
  return verification(await openRecord(project), [paths].flat(), options);
}
