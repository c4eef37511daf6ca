import { basename } from "node:path";
import { dropEmpty } from "../../common/lists.ts";
import { formatCount } from "../../common/text.ts";
import { mjdToDate } from "../../content/dates.ts";
import { withPlus } from "../../tables/cells.ts";
import { SBF2CGGTTS_REMARK } from "../cggtts/header.ts";
import { type FileVerdict, readName } from "./verdicts.ts";

type Judged = Exclude<FileVerdict, { verdict: "unreadable" }>;

function listDetails({ reason, differences, slip, remarks }: Judged): string[] {
  const markKind = (kind: string): string => (kind === "INTDLY" ? "" : ` (as ${kind})`);
  return dropEmpty([
    reason,
    ...differences.map(
      ({ code, kind, header, record, gap }) =>
        `${code}${markKind(kind)}: ${header} in the header, ${record} in the record, a gap of ${withPlus(gap)} ns`,
    ),
    slip && `Likely slip: ${slip}`,
    ...remarks.map((remark) => remark !== SBF2CGGTTS_REMARK && `Remark: ${remark}`),
  ]);
}

function formatMjd(mjd: number): string {
  return mjdToDate(mjd).toISOString().slice(0, 10);
}

interface Range {
  first: Judged;
  last: Judged;
  /** The same for all the files of a range. */
  key: string;
}

function formatRange({ first, last }: Range): string {
  const { file, verdict, receiver, calId, mjd: from } = first;
  const to = last.mjd ?? 0;
  const days =
    from === undefined
      ? ""
      : first === last
        ? `MJD ${from}, ${formatMjd(from)}`
        : `MJD ${from} to ${to}, ${formatMjd(from)} to ${formatMjd(to)}, ${formatCount(to - from + 1, "file")}`;
  const subject = dropEmpty([receiver, calId && `under ${calId}`]).join(" ");
  const about = dropEmpty([subject, days]).join("; ");
  const head = `${file}${first === last ? "" : ` to ${basename(last.file)}`}: ${verdict}${about ? ` (${about})` : ""}`;
  return [head, ...listDetails(first).map((line) => `  ${line}`), ""].join("\n");
}

/** Gathers consecutive days with one verdict, so that the day on which a header changed stands out. */
export function formatRanges(files: readonly Judged[]): string {
  const ranges: Range[] = [];
  for (const file of files) {
    const key = [readName(file.file).series, file.verdict, file.calId, ...listDetails(file)].join("\n");
    const open = ranges.at(-1);
    if (open?.key === key && file.mjd === (open.last.mjd ?? Number.NaN) + 1) open.last = file;
    else ranges.push({ first: file, last: file, key });
  }
  return ranges.map(formatRange).join("");
}
