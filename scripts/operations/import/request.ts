import type { Estimator } from "../../content/formats/shared-keys.ts";
import type { SheetOptions } from "../../sheets/setting.ts";

/** A table, and what the user has said of it. */
export interface TableRequest extends SheetOptions {
  table: { name: string; bytes: Uint8Array };
  /** Each is HEADING=MEANING. */
  column?: string[];
  /** Each is KIND or RECEIVER=KIND. */
  kind?: string[];
  /** Each is UNIT or CODE=UNIT. */
  unit?: string[];
  /** The command as it was typed, which a stop repeats with the flags to go on with. */
  command?: string[];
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
}
