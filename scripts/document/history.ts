/** A final value that differs between two versions. A missing side was added or dropped. */
export interface MovedValue {
  trip: string;
  receiver: string;
  /** A code, or "kind" where the meaning of all its values changed. */
  code: string;
  old?: string;
  new?: string;
  difference?: string;
  /** The legs and transfers that gave the value, on either side. */
  origins: string[];
}

export interface HistoryEntry {
  version: string;
  date?: string;
  summary: string;
  edit?: "added" | "removed";
  corrections: { subject: string; reason: string; moved: MovedValue[] }[];
}
