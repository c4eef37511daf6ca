import type { Rule, Severity } from "./rules.ts";

/** A position in one of the user's files. `file` is relative to the project, with forward slashes. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

export interface Diagnostic {
  /** Errors stop the build, warnings stop `--strict` and `release`, and notices stop nothing. */
  severity: Severity;
  /** A stable name that programs and `settled` keys may rely on. */
  rule: string;
  message: string;
  hint?: string;
  place?: Place;
  /** The source line at `place`. */
  excerpt?: string;
}

function maker<S extends Severity>(severity: S) {
  return (rule: Rule<S>, place: Place | undefined, message: string, hint?: string): Diagnostic => ({
    severity,
    rule,
    message,
    hint,
    place,
  });
}

export const error = maker("error");
export const warning = maker("warning");
export const notice = maker("notice");

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === "error");
}

export function startOf(file: string): Place {
  return { file, line: 1, column: 1 };
}

/** An expected failure. The command line prints its diagnostics and exits with 1. */
export class Failure extends Error {
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    super(diagnostics.map((diagnostic) => diagnostic.message).join("\n"));
    this.name = "Failure";
    this.diagnostics = diagnostics;
  }
}

export function fail(rule: Rule<"error">, message: string, hint?: string, place?: Place): never {
  throw new Failure([error(rule, place, message, hint)]);
}

/** Runs `work`; where it fails in an expected way, records why and gives nothing. */
export function attempt<T>(diagnostics: Diagnostic[], work: () => T): T | undefined {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof Failure)) throw cause;
    diagnostics.push(...cause.diagnostics);
    return undefined;
  }
}

export function messageOf(cause: unknown): string {
  return cause instanceof Error ? cause.message : String(cause);
}
