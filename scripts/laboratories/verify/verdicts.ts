import { equalsIgnoringCase } from "../../common/text.ts";
import type { Span } from "../../content/dates.ts";
import { mjdToDate } from "../../content/dates.ts";
import { attempt, type Diagnostic, error, startOfFile } from "../../diagnostics/diagnostic.ts";
import { checksumRemark, extractDelayLines, type Header, parseHeader } from "../cggtts/header.ts";
import type { DelayRecord, ReceiverRecord } from "../record.ts";
import { type FoundFile, findFiles, readHeader } from "./files.ts";
import { type Judgement, judge, notCovered } from "./judge.ts";

/** A judgement, with the delays that were read. */
type JudgedHeader = Judgement & { header: Header; receiver?: string };

export type FileVerdict = {
  file: string;
  /** The receiver's name in the record, if the record knows it. */
  receiver?: string;
  /** The day, where the file's name gives it. */
  mjd?: number;
} & (JudgedHeader | { verdict: "unreadable"; problem: Diagnostic });

/** A station has four characters, or the nine of a RINEX 3 name. */
const STATION = String.raw`(?<station>\w{4})(?:\d\d[a-z]{3})?`;
/**
 * GZLB0158.123 has constellation, frequencies, station and MJD.
 * R2CGGTTS also writes CZB, and the organiser's server hd, in front.
 */
const DAY_NAME = new RegExp(
  String.raw`^(?<start>czb|hd|[a-z][smz])${STATION}(?<thousands>\d\d)\.(?<rest>\d{3})(?!\d)`,
  "i",
);
/** The organiser's server names a month's file like lb012606.p3, for June 2026. */
const MONTH_NAME = new RegExp(String.raw`^${STATION}(?<year>\d\d)(?<month>0[1-9]|1[0-2])\.[a-z]\d(?![a-z\d])`, "i");
/** Days in a row mostly share a header, so a few judgements serve them all. */
const MOST_REMEMBERED = 256;

interface FileName {
  /** The same for all files of one receiver and constellation. */
  series: string;
  station?: string;
  mjd?: number;
  /** The day or the month that the file covers. */
  span?: Span;
}

export function readName(path: string): FileName {
  const name = path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
  const dated = (mjd: number): Pick<FileName, "mjd" | "span"> => {
    const time = mjdToDate(mjd).getTime();
    return { mjd, span: [time, time] };
  };
  const { start, station, thousands, rest, year, month } = (DAY_NAME.exec(name) ?? MONTH_NAME.exec(name))?.groups ?? {};
  if (start) return { series: `${start}${station}`.toLowerCase(), station, ...dated(Number(`${thousands}${rest}`)) };
  if (month) {
    const first = (offset: number): number => Date.UTC(2000 + Number(year), Number(month) - 1 + offset);
    return { series: path, station, span: [first(0), first(1) - 1] };
  }
  const [mjd] = /(?<!\d)[4-7]\d{4}(?!\d)/.exec(name) ?? [];
  return mjd ? { series: path.replace(name, name.replace(mjd, "")), ...dated(Number(mjd)) } : { series: path };
}

/**
 * A name that has passed between receivers means its holder on the file's day.
 * A file with no date, or ahead of the passing, is told by its Cal_Id.
 */
function judgeByName(
  header: Header,
  name: string,
  holder: ReceiverRecord,
  span: Span | undefined,
  record: DelayRecord,
): JudgedHeader {
  const changes = record.ledger.nameChanges.filter(
    (change) => change.formerId && equalsIgnoringCase(change.name, name),
  );
  const others = record.receivers.filter(
    (each) => each !== holder && changes.some(({ id, formerId }) => [id, formerId].includes(each.id)),
  );
  const isCited = ({ history }: ReceiverRecord): boolean =>
    history.some(({ calId }) => header.delays.some((delay) => delay.calId?.toLowerCase() === calId.toLowerCase()));
  const cited = isCited(holder) ? undefined : others.find(isCited);
  const receiver = cited && (!span || holder !== record.findReceiver(name)) ? cited : holder;
  const judgement = judge({ header, receiver, record, position: span && record.ledger.locate(receiver.id, span) });
  const remarks = changes.map(({ from, id, formerId = "" }) => {
    const [before, after] = [formerId, id].map((each) => record.ledger.names(each).name);
    return `The name ${name.toUpperCase()} meant ${before} before ${from}, and means ${after} from then on.`;
  });
  return { ...judgement, remarks: [...judgement.remarks, ...remarks], header, receiver: receiver.name };
}

/**
 * One verdict for each CGGTTS file at or below these paths. `chosen` names the receiver of them all.
 * Other files in a folder are passed to `onSkipped`.
 */
export function* judgeFiles(
  paths: readonly string[],
  record: DelayRecord,
  chosen?: string,
  onSkipped?: (path: string) => void,
): Generator<FileVerdict> {
  const remembered = new Map<string, JudgedHeader>();

  const judged = (
    path: string,
    text: string,
    name: string,
    holder: ReceiverRecord | undefined,
    span: Span | undefined,
  ): JudgedHeader => {
    const { surely, perhaps } = (holder && span && record.ledger.locate(holder.id, span)) || {};
    // Where a name has passed, the verdict may rest on the dates of another receiver too.
    const day = record.ledger.nameChanges.some(({ formerId }) => formerId === holder?.id) && span;
    const key = `${name} ${holder?.id} ${surely} ${perhaps} ${day}\n${extractDelayLines(text)}`;
    let judgement = remembered.get(key);
    if (!judgement) {
      const header = parseHeader(path, text);
      const unknown = name
        ? `The record has no receiver ${name.toUpperCase()}. If it has another name there, give that with --receiver.`
        : "The file's name gives no receiver. Name it with --receiver.";
      judgement = holder
        ? judgeByName(header, name, holder, span, record)
        : { ...notCovered(unknown, header.delays[0]?.calId), header };
      if (remembered.size >= MOST_REMEMBERED) remembered.clear();
      remembered.set(key, judgement);
    }
    const remark = checksumRemark(text);
    return remark ? { ...judgement, remarks: [...judgement.remarks, remark] } : judgement;
  };

  const verdictOn = ({ path: file, isNamed, fault }: FoundFile): FileVerdict | undefined => {
    const { station, mjd, span } = readName(file);
    const name = chosen?.trim() ?? station ?? "";
    const receiver = record.findReceiver(name, span?.[0]);
    const problems = fault
      ? [error("missing-file", startOfFile(file), fault, "Check the path and its permissions.")]
      : [];
    const header = fault ? undefined : attempt(problems, () => readHeader(file));
    const judgement = header && attempt(problems, () => judged(file, header, name, receiver, span));
    if (judgement) return { file, receiver: receiver?.name, mjd, ...judgement };
    if (problems.length === 0 && !isNamed && !(station && mjd)) return undefined;
    const foreign = error(
      "cggtts-syntax",
      startOfFile(file),
      "This is no CGGTTS file: its first line does not name the format.",
      "If it is packed, other than by gzip, unpack it first.",
    );
    return { file, receiver: receiver?.name, mjd, verdict: "unreadable", problem: problems[0] ?? foreign };
  };

  for (const found of findFiles(paths)) {
    const verdict = verdictOn(found);
    if (verdict) yield verdict;
    else onSkipped?.(found.path);
  }
}
