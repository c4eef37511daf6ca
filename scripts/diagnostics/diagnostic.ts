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
  /** Stable, so programs and `settled` keys may rely on it. */
  rule: string;
  message: string;
  hint?: string;
  place?: Place;
  /** The line of the user's file at `place`. */
  excerpt?: string;
}

function makeReporter<S extends Severity>(severity: S) {
  return (rule: Rule<S>, place: Place | undefined, message: string, hint?: string): Diagnostic => ({
    severity,
    rule,
    message,
    hint,
    place,
  });
}

export const error = makeReporter("error");
export const warning = makeReporter("warning");
export const notice = makeReporter("notice");

export function isError({ severity }: Diagnostic): boolean {
  return severity === "error";
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(isError);
}

export function startOfFile(file: string): Place {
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

/** Returns the result of `work`. If that throws a Failure, it records the diagnostics and returns undefined. */
export function attempt<T>(diagnostics: Diagnostic[], work: () => T): T | undefined {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof Failure)) throw cause;
    diagnostics.push(...cause.diagnostics);
    return undefined;
  }
}

export function getErrorMessage(cause: unknown): string {
  return cause instanceof Error ? cause.message : String(cause);
}
