import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { renderEdition } from "../pipeline/edition.ts";
import { renderOutputsButPdf } from "../pipeline/outputs.ts";
import { checkOutputs } from "../project/change-project.ts";
import { loadTemplates, type Project } from "../project/load.ts";

/** Returns the warnings and notices of a build, and writes nothing. Errors throw a Failure. */
export function check(project: Project): Diagnostic[] {
  const edition = renderEdition(project, loadTemplates(project.root));
  return [...edition.diagnostics, ...checkOutputs(project.root, renderOutputsButPdf(edition))];
}
