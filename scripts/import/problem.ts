import { type Diagnostic, Failure, isError } from "../diagnostics/diagnostic.ts";
import type { Cell } from "./read/grid.ts";

/** Flags that answer a problem, and when they are right. */
export interface Way {
  when: string;
  flags: string[];
}

/** An error in a table, or a notice on it. */
export interface Problem extends Diagnostic {
  /** The likeliest way comes first. Problems that share one list are named together. */
  ways?: Way[];
  /** No way is likelier than another, so none is followed in search of further causes. */
  isOpen?: boolean;
  /** The cells in doubt. Without them, the whole table is. */
  cells?: Cell[];
  /** The text of a row that could not be split into cells. */
  line?: string;
  /** The fault lies in the columns of these cells, and not in their rows. */
  isOfColumns?: boolean;
}

export const AS_IS: Way = { when: "Only if these very figures are the new results", flags: ["--as-is"] };

export const IF_MEANT = "If that is what the table means";

/** Fails with an error that flags can answer. */
export function ask(diagnostic: Diagnostic, ...ways: Way[]): never {
  const problem: Problem = { ...diagnostic, ways };
  throw new Failure([problem]);
}

export function findDoubtfulCells(problems: readonly Problem[]): Set<Cell | undefined> {
  return new Set(problems.filter(isError).flatMap(({ cells = [] }) => cells));
}
