import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { compile } from "../pipeline/compile.ts";
import type { Project } from "../project/load.ts";
import { type Figure, listTableFigures } from "../render/cells.ts";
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
  const { results, memorandum, diagnostics } = compile(project.files);
  return { results, cells: listTableFigures(memorandum), diagnostics };
}
