import type { Estimator } from "../../content/formats/vocabulary.ts";
import type { SheetOptions } from "../../sheets/grid.ts";

export interface LegRequest extends SheetOptions {
  trip: string;
  leg: string;
  table: { name: string; bytes: Uint8Array };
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
