import { groupBy } from "../diagnostics/words.ts";
import type { HistoryEntry, MovedValue } from "../document/history.ts";
import { typeset } from "../tables/cells.ts";

function movedText({ code, old, new: now }: MovedValue): string {
  const change = now === undefined ? `${typeset(old ?? "")} dropped` : `${typeset(old ?? "")} → ${typeset(now)}`;
  return `${code} ${change}`;
}

/** Each correction as its reason, and a line of old and new values for each receiver. */
export function historyView(entries: readonly HistoryEntry[]) {
  return entries.map(({ corrections, ...entry }) => ({
    ...entry,
    corrections: corrections.map(({ subject, reason, moved }) => ({
      text: `Corrects ${subject}: ${reason}`,
      lines: [...groupBy(moved, ({ receiver, trip }) => `${receiver} in ${trip}`)].map(
        ([who, values]) => `${who} (ns): ${values.map(movedText).join(", ")}`,
      ),
    })),
  }));
}
