import { attempt, type Diagnostic, error, startOf } from "../../diagnostics/diagnostic.ts";
import { checksumRemark, delayLinesOf, type Header, parseHeader } from "../cggtts/header.ts";
import type { DelayRecord, ReceiverRecord } from "../record.ts";
import { type Found, filesAt, readHeader } from "./files.ts";
import { type Judgement, judge, notCovered } from "./judge.ts";

/** A judgement, with the delays that were read. */
type Read = Judgement & { header: Header };

export type FileVerdict = {
  file: string;
  /** As the record names it, if it knows it. */
  receiver?: string;
  /** The day, where the file's name gives it. */
  mjd?: number;
} & (Read | { verdict: "unreadable"; problem: Diagnostic });

/** GZPT0958.123: constellation, frequencies, laboratory and receiver, then the MJD. */
const STANDARD_NAME = /^([a-z][smz])(\w{4})(\d\d)\.(\d{3})(?!\d)/i;
/** Days in a row mostly share a header, so a few judgements serve them all. */
const MOST_REMEMBERED = 256;

/** `series` is the same for the files of one receiver and constellation. */
export function readName(path: string): { series: string; receiver?: string; mjd?: number } {
  const name = path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
  const [, start, receiver, thousands, rest] = STANDARD_NAME.exec(name) ?? [];
  if (start) return { series: `${start}${receiver}`.toLowerCase(), receiver, mjd: Number(`${thousands}${rest}`) };
  const [mjd] = /(?<!\d)[4-7]\d{4}(?!\d)/.exec(name) ?? [];
  return { series: mjd ? path.replace(name, name.replace(mjd, "")) : path, mjd: mjd ? Number(mjd) : undefined };
}

/** One verdict for each CGGTTS file at or below these paths. Other files in a folder are passed to `onSkipped`. */
export function* verdictsOn(
  paths: readonly string[],
  record: DelayRecord,
  chosen?: ReceiverRecord,
  onSkipped?: (path: string) => void,
): Generator<FileVerdict> {
  const receivers = new Map(
    record.receivers.flatMap((each) =>
      [each.name, ...each.otherNames].map((name) => [name.toLowerCase(), each] as const),
    ),
  );
  const remembered = new Map<string, Read>();

  const judged = (
    path: string,
    header: string,
    typed: string | undefined,
    receiver: ReceiverRecord | undefined,
  ): Read => {
    const key = `${receiver?.name ?? typed}\n${delayLinesOf(header)}`;
    let judgement = remembered.get(key);
    if (!judgement) {
      const parsed = parseHeader(path, header);
      const unknown = typed
        ? `The record has no receiver ${typed.toUpperCase()}. If it has another name there, give that with --receiver.`
        : "The file's name gives no receiver. Name it with --receiver.";
      judgement = {
        ...(receiver ? judge(parsed, receiver, record) : notCovered(unknown, parsed.delays[0]?.calId)),
        header: parsed,
      };
      if (remembered.size >= MOST_REMEMBERED) remembered.clear();
      remembered.set(key, judgement);
    }
    const remark = checksumRemark(header);
    return remark ? { ...judgement, remarks: [...judgement.remarks, remark] } : judgement;
  };

  const verdictOn = ({ path: file, isNamed, fault }: Found): FileVerdict | undefined => {
    const { receiver: typed, mjd } = readName(file);
    const receiver = chosen ?? receivers.get(typed?.toLowerCase() ?? "");
    const problems = fault ? [error("missing-file", startOf(file), fault, "Check the path and its permissions.")] : [];
    const header = fault ? undefined : attempt(problems, () => readHeader(file));
    const judgement = header && attempt(problems, () => judged(file, header, typed, receiver));
    if (judgement) return { file, receiver: receiver?.name, mjd, ...judgement };
    if (problems.length === 0 && !isNamed && !typed) return undefined;
    const foreign = error(
      "cggtts-syntax",
      startOf(file),
      "This is no CGGTTS file: its first line does not name the format.",
      "If it is packed, other than by gzip, unpack it first.",
    );
    return { file, receiver: receiver?.name, mjd, verdict: "unreadable", problem: problems[0] ?? foreign };
  };

  for (const found of filesAt(paths)) {
    const verdict = verdictOn(found);
    if (verdict) yield verdict;
    else onSkipped?.(found.path);
  }
}
