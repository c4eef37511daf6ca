import { fail } from "../diagnostics/diagnostic.ts";
import { type FileVerdict, judgeFiles } from "../laboratories/verify/verdicts.ts";
import { type OpenRecord, refuseUnknown, type Source } from "./open-record.ts";

const VERIFICATION_FORMAT = 1;

export interface VerifyOptions {
  /** The receiver of every file, in place of the one that its name gives. */
  receiver?: string;
}

export interface Verification extends Source {
  format: number;
  /** The date of the newest calibration. The record knows nothing later. */
  recordEnd?: string;
  files: FileVerdict[];
  /** False if a file differs, cites withdrawn values or cannot be read. */
  ok: boolean;
}

export function isFault({ verdict }: Pick<FileVerdict, "verdict">): boolean {
  return verdict === "differs" || verdict === "withdrawn" || verdict === "unreadable";
}

/** Yields one verdict at a time, so that any number of files fits in memory. It fails if there is no file. */
export function* checkHeaders(
  open: OpenRecord,
  paths: readonly string[],
  { receiver }: VerifyOptions,
  onSkipped?: (path: string) => void,
): Generator<FileVerdict> {
  if (receiver !== undefined && !open.record.findReceiver(receiver)) refuseUnknown(open, receiver);
  let isEmpty = true;
  for (const verdict of judgeFiles(paths, open.record, receiver, onSkipped)) {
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

export function makeVerificationHeading({ version, released, record }: OpenRecord): Omit<Verification, "files" | "ok"> {
  return { format: VERIFICATION_FORMAT, version, released, recordEnd: record.end.date };
}

export function verification(open: OpenRecord, paths: readonly string[], options: VerifyOptions): Verification {
  const files = [...checkHeaders(open, paths, options)];
  return { ...makeVerificationHeading(open), files, ok: !files.some(isFault) };
}
