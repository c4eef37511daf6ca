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

const FAULTS: FileVerdict["verdict"][] = ["differs", "withdrawn", "unreadable"];

/** Judges each CGGTTS file at or below these paths, and fails if there is none. Other files go to `onSkipped`. */
export function verification(
  open: OpenRecord,
  paths: readonly string[],
  { receiver }: VerifyOptions,
  onSkipped?: (path: string) => void,
): Verification {
  const { version, released, record } = open;
  if (receiver !== undefined && !record.findReceiver(receiver)) refuseUnknown(open, receiver);
  const files = [...judgeFiles(paths, record, receiver, onSkipped)];
  if (files.length === 0)
    fail(
      "missing-file",
      `There is no CGGTTS file in ${paths.join(", ") || "the list"}.`,
      "Name the files, or the folder that holds them.",
    );
  const ok = !files.some(({ verdict }) => FAULTS.includes(verdict));
  return { format: VERIFICATION_FORMAT, version, released, recordEnd: record.end.date, files, ok };
}
