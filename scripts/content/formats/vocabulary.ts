import type { Place } from "../../diagnostics/diagnostic.ts";
import { optional } from "../yaml/record.ts";
import { date, flag, matching, name, number, oneOf, text } from "../yaml/scalars.ts";
import { SETTLED, settledForReceiver } from "./settled.ts";
import type { Signals } from "./signals.ts";

/** What the files of a trip may name. */
export interface Vocabulary {
  codes: string[];
  combinations: string[];
  constellations: string[];
  /** The receiver's name for life. Fails on an unknown one. */
  receiver(typed: string, place: Place): string;
  /** Hears of each receiver whose entry was unusable. */
  dropped(name: string | undefined): void;
}

export function signalNames({
  codes,
  combinations,
  constellations,
}: Signals): Omit<Vocabulary, "receiver" | "dropped"> {
  return { codes: codes.map(({ name }) => name), combinations: combinations.map(({ name }) => name), constellations };
}

export const KINDS = ["INTDLY", "SYSDLY", "TOTDLY"] as const;
export type Kind = (typeof KINDS)[number];

export const ESTIMATORS = ["mean", "median"] as const;
export type Estimator = (typeof ESTIMATORS)[number];

export const estimator = oneOf(ESTIMATORS, "an estimator");

export const legName = matching(
  /^[^+"]{1,60}$/,
  "the name of a leg or transfer",
  'Keep it short, with no + or " sign.',
);
export const studyName = name(legName);

/** Keys shared by a receiver of a leg and an absolutely calibrated one. */
export const detailFields = {
  date: optional(date, "A day (2018-04-21), a decimal year or a year. It prints with the precision typed."),
  REFDLY: optional(number, "Delay of the reference signal, in ns."),
  CABDLY: optional(number, "Delay of the antenna cable, in ns."),
  note: optional(text, "A footnote."),
  settled: optional(settledForReceiver, SETTLED),
};

/** Keys shared by a receiver of a leg and one of an interim file. */
export const natureFields = {
  kind: optional(oneOf(KINDS, "a kind of delay"), "What the values are. INTDLY by default."),
  relative: optional(flag, "The values are offsets from those entered in the receiver."),
};

/** The delays of a receiver's set-up, which a laboratory enters beside those of the codes. */
export const SET_UP = ["REFDLY", "CABDLY"] as const;

/** What a result's values are. Only results of one nature can be compared. */
export function natureOf({ kind, relative }: { kind: Kind; relative: boolean }): string {
  return relative ? `relative ${kind}` : kind;
}
