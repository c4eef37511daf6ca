/** A final value that differs between two versions. A missing side was added or dropped. */
export interface MovedValue {
  trip: string;
  /** Set for a value of an interim file, which follows `trip`. */
  interim?: string;
  receiver: string;
  /** A code, REFDLY, CABDLY, or "kind" where the meaning of all its values changed. */
  code: string;
  old?: string;
  new?: string;
  difference?: string;
  /** Set where it is gone because its interim file is withdrawn. */
  withdrawn?: true;
  /** The legs, transfers or interim file that gave the value, on either side. */
  origins: string[];
}

/** The two sides in digits, or in a word where one is missing. */
export function describeSides({ old = "none", new: now, withdrawn }: MovedValue): [old: string, now: string] {
  return [old, now ?? (withdrawn ? "withdrawn" : "dropped")];
}

export interface HistoryEntry {
  version: string;
  date?: string;
  summary: string;
  edit?: "added" | "removed";
  corrections: { subject: string; reason: string; moved: MovedValue[] }[];
}
