import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Project } from "../project/load.ts";
import type { Figure } from "../render/cells.ts";
import type { Results } from "../versions/results.ts";

export interface Computed {
  /** The values of results.json, with each delay as a string of its digits. */
  results: Results;
  /** The figures of cells.tsv. */
  cells: Figure[];
  /** Warnings and notices only. */
  diagnostics: Diagnostic[];
}

/** Computes every figure and writes nothing. It rejects with a Failure where the content has errors. */
export async function compute(project: Project): Promise<Computed> {
  const [{ compile }, { listTableFigures }] = await Promise.all([
    import("../pipeline/compile.ts"),
    import("../render/cells.ts"),
  ]);
  const { results, memorandum, diagnostics } = compile(project.files);
  return { results, cells: listTableFigures(memorandum), diagnostics };
}
