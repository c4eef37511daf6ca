import type { Project } from "./project/load.ts";
import type { Changes } from "./versions/compare/model.ts";

export { type Diagnostic, Failure } from "./diagnostics/diagnostic.ts";
export { type Computed, compute } from "./operations/list-figures.ts";
export { type BuildOptions, type Built, build } from "./operations/write-outputs.ts";
export { load } from "./project/load.ts";
export type { Results } from "./render/results.ts";
export type { Changes, Project };

/** What changed. Each side is a release, a git revision or a folder; by default the latest release and the project as loaded. */
export async function diff(project: Project, from?: string, to?: string): Promise<Changes> {
  return (await import("./operations/compare/compare-versions.ts")).compareProject(project, from, to).changes;
}
