import type { Network } from "../content/formats/network.ts";
import type { StatedNature } from "./wording.ts";

/** The power of ten that turns each unit into ns. */
export const UNITS: Record<string, number> = { ns: 0, "0.1ns": -1, ps: -3, us: 3, s: 9 };

/** The options that a table is read with, as they were typed. */
export interface SheetOptions {
  decimal?: "point" | "comma";
  dateOrder?: "dmy" | "mdy" | "ymd";
  encoding?: string;
  sheet?: string;
  /** The rows to read, by number, by range or by the text of a cell. */
  rows?: string[];
  /** The figures that stand for a missing value. */
  missing?: string[];
  /** A footnote's mark may have become the last digit of a figure. */
  raisedMarks?: boolean;
  /** The figures are right as they stand, however they look. */
  asIs?: boolean;
}

/** What the reader knows of the project, and what the user has said of the table. */
export interface Setting extends SheetOptions {
  codes: string[];
  /** The constellation of each code. */
  constellations: ReadonlyMap<string, string>;
  network: Network;
  tripYear: number;
  /** The trip's id, for hints. */
  trip: string;
  /** What --column says, by heading or letter. Each value is one of our headings or "none". */
  meanings: ReadonlyMap<string, string>;
  /** The keys of `meanings` that the columns' contents gave, and not the user. */
  inferred: string[];
  /** What --kind says, by receiver. The key "" is for every row that does not say what it holds. */
  natures: ReadonlyMap<string, StatedNature>;
  /** What --unit says, by code, REFDLY or CABDLY. The key "" is for the other columns. */
  units: ReadonlyMap<string, string>;
  /** Every unit that --unit gives without a code. Each confirms the headings that name it. */
  plainUnits: string[];
}
