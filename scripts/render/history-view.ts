import { distinct, groupBy } from "../common/lists.ts";
import { describeOldAndNew, type HistoryEntry, type MovedValue } from "../document/model.ts";
import { typeset } from "../tables/cells.ts";

/** More receivers than this read better as a table. */
const MOST_LINES = 3;

function formatChange(value: MovedValue): string {
  return describeOldAndNew(value)
    .map((side) => typeset(side))
    .join(value.new === undefined ? " " : " → ");
}

function groupByReceiver(moved: readonly MovedValue[]): [who: string, values: MovedValue[]][] {
  return [...groupBy(moved, ({ receiver, trip, interim }) => `${receiver} in ${interim ?? trip}`)];
}

function makeCorrectionTable(
  version: string,
  moved: readonly MovedValue[],
): { caption: string; header: string[]; rows: string[][] } {
  const codes = distinct(moved.map(({ code }) => code));
  const rows = groupByReceiver(moved).map(([, values]) => {
    const [{ trip = "", interim = trip, receiver = "" } = {}] = values;
    const byCode = codes.map((code) => values.filter((value) => value.code === code));
    const cells = byCode.map((changes) => changes.map(formatChange).join());
    return [interim, receiver, ...cells];
  });
  return { caption: `Values corrected in ${version}, old → new (ns).`, header: ["Cal_Id", "Receiver", ...codes], rows };
}

/** Lays out each correction as its reason and a line of values per receiver. A version with many also gets a table. */
export function makeHistoryView(entries: readonly HistoryEntry[]) {
  return entries.map(({ corrections, ...entry }) => {
    const all = corrections.flatMap(({ moved }) => moved);
    return {
      ...entry,
      table: groupByReceiver(all).length > MOST_LINES ? makeCorrectionTable(entry.version, all) : undefined,
      corrections: corrections.map(({ subject, reason, moved }) => ({
        text: `Corrects ${subject}: ${reason}`,
        lines: groupByReceiver(moved).map(
          ([who, values]) => `${who} (ns): ${values.map((value) => `${value.code} ${formatChange(value)}`).join(", ")}`,
        ),
      })),
    };
  });
}
