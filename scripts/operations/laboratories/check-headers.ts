import { fail } from "../../diagnostics/diagnostic.ts";
import { type FileVerdict, verdictsOn } from "../../laboratories/verify/verdicts.ts";
import { findIn, type OpenRecord, refuseUnknown, type Source } from "./open-record.ts";

export const VERIFICATION_FORMAT = 1;

export interface VerifyOptions {
  /** The receiver of every file, in place of the one that its name gives. */
  receiver?: string;
}

export interface Verification extends Source {
  format: number;
  files: FileVerdict[];
  /** False if a file differs or cannot be read. */
  ok: boolean;
}

export function isFault({ verdict }: Pick<FileVerdict, "verdict">): boolean {
  return verdict === "differs" || verdict === "unreadable";
}

/** One file at a time, so that any number of them fits in memory. It fails if there is none. */
export function* checkHeaders(
  open: OpenRecord,
  paths: readonly string[],
  { receiver }: VerifyOptions,
  onSkipped?: (path: string) => void,
): Generator<FileVerdict> {
  const chosen = receiver === undefined ? undefined : (findIn(open, receiver) ?? refuseUnknown(open, receiver));
  let isEmpty = true;
  for (const verdict of verdictsOn(paths, open.record, chosen, onSkipped)) {
    isEmpty = false;
    yield verdict;
  }
  if (isEmpty)
    fail(
      "missing-file",
      `There is no CGGTTS file in ${paths.join(", ") || "the list"}.`,
      "Name the files, or the folder that holds them.",
    );
}

export function verification(open: OpenRecord, paths: readonly string[], options: VerifyOptions): Verification {
  const files = [...checkHeaders(open, paths, options)];
  return {
    format: VERIFICATION_FORMAT,
    version: open.version,
    released: open.released,
    files,
    ok: !files.some(isFault),
  };
}
