import type { Estimator } from "../content/formats/shared-keys.ts";

/** A table, and the flags with which it is read. */
export interface TableRequest {
  table: { name: string; bytes: Uint8Array };
  /** Each is HEADING=MEANING. */
  column?: string[];
  /** Each is KIND or RECEIVER=KIND. */
  kind?: string[];
  /** Each is UNIT or CODE=UNIT. */
  unit?: string[];
  /** Each is RECEIVER=LABORATORY. */
  lab?: string[];
  /** The rows to read, by number, by range or by the text of a cell. */
  rows?: string[];
  /** The figures that stand for a missing value. */
  missing?: string[];
  sheet?: string[];
  decimal?: "point" | "comma";
  dateOrder?: "dmy" | "mdy" | "ymd";
  encoding?: string;
  /** A footnote's mark may have become the last digit of a figure. */
  raisedMarks?: boolean;
  /** The figures are right as they stand, however they look. */
  asIs?: boolean;
  /** The command as it was typed, which a stop repeats with the flags to go on with. */
  command?: string[];
  /** A name that no file has, which a stop offers for --save-table. */
  freeName?: string;
}

export interface LegRequest extends TableRequest {
  trip: string;
  leg: string;
  phase?: number;
  reference?: string;
  adjust?: Estimator | "none";
  adjustLegs?: string[];
  /** Constellations whose correction is fixed at zero. */
  hold?: string[];
  report?: string[];
  /** The table is the whole leg, in place of the one there. */
  force?: boolean;
  /** The table is a part of the leg that is there. */
  update?: boolean;
}

export interface InterimRequest extends TableRequest {
  calId: string;
  why: string;
  /** The trip that it follows. By default that is the latest. */
  trip?: string;
  date?: string;
  rebase?: boolean;
  /** The figures are jumps, to add to the values in force. */
  step?: boolean;
}
