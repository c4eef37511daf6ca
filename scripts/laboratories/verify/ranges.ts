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

/** Gathers consecutive days with one verdict, so that the day on which a header changed stands out. */
export class Ranges {
  private open?: { first: Judged; last: Judged; series: string; details: string };

  /** Gives the text of the range that this file ends, if it ends one. */
  add(file: Judged): string {
    const { series } = readName(file.file);
    const details = [file.verdict, file.calId, ...listDetails(file)].join("\n");
    const { open } = this;
    if (open?.series === series && open.details === details && file.mjd === (open.last.mjd ?? Number.NaN) + 1) {
      open.last = file;
      return "";
    }
    const ended = this.close();
    this.open = { first: file, last: file, series, details };
    return ended;
  }

  close(): string {
    if (!this.open) return "";
    const { first, last } = this.open;
    this.open = undefined;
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
}
