import { fail, type Place } from "../../diagnostics/diagnostic.ts";
import { SETTLEABLE, type SettleableName, type SettleableRule, type SettledIn } from "../../diagnostics/rules.ts";
import {
  choose,
  date,
  type Field,
  flag,
  listOf,
  matching,
  name,
  number,
  oneOf,
  optional,
  reason,
  record,
  refined,
  required,
  type Shape,
  scalar,
  text,
} from "../yaml/shapes.ts";
import type { Signals } from "./signals.ts";

export type Settled = Partial<Record<SettleableName, string>>;

/** Makes the `settled` key for one place in the content, with the rules that can be settled there. */
export function settledField(where: SettledIn): Field<Settled | undefined> {
  const fields = Object.entries<SettleableRule>(SETTLEABLE)
    .filter(([, { settledIn }]) => settledIn.includes(where))
    .map(([rule, { asks }]) => [rule, optional(reason, asks)]);
  return optional(
    record(Object.fromEntries(fields)) as Shape<Settled>,
    "Warnings that have been looked into, each with the reason why the data stay as they are.",
  );
}

/** The names that the files of a trip may use. */
export interface Vocabulary {
  codes: string[];
  combinations: string[];
  constellations: string[];
  /** Returns the receiver's main name in that trip, and fails if the receiver is unknown. */
  receiver(typed: string, place: Place): string;
  /** Called for each receiver whose entry was unusable. */
  dropped(name: string | undefined): void;
}

export function listSignalNames(signals: Signals): Omit<Vocabulary, "receiver" | "dropped"> {
  const { codes, combinations, constellations } = signals;
  return { codes: codes.map(({ name }) => name), combinations: combinations.map(({ name }) => name), constellations };
}

export const KINDS = ["INTDLY", "SYSDLY", "TOTDLY"] as const;
export type Kind = (typeof KINDS)[number];

/** Each estimator as it is typed, and as it prints. The type checker then asks for its function in statistics.ts. */
export const ESTIMATOR_WORDS = {
  mean: "mean",
  median: "median",
};
export type Estimator = keyof typeof ESTIMATOR_WORDS;
export const ESTIMATORS = Object.keys(ESTIMATOR_WORDS) as Estimator[];

export const estimator = oneOf(ESTIMATORS, "an estimator");

export const checkLegName = matching(
  /^[^+"]{1,60}$/,
  "the name of a leg or transfer",
  'Keep it short, with no + or " sign.',
);
export const tripFileName = name(checkLegName);

/** Stands for every code under `ends` and `keeps`. */
export const ALL = "all";

/** Makes the keys `ends` and `keeps`, which say what becomes of a receiver's values in force. */
export function continuityFields({ codes, constellations }: Vocabulary) {
  const names = [ALL, ...constellations, ...codes, ...SET_UP];
  const what = '"all", a code, a constellation, REFDLY or CABDLY';
  const list = refined(
    listOf(scalar(what, { type: "string", examples: names }, (typed, place) => choose(typed, names, what, place))),
    (all, place) =>
      all.length > 0 ? all : fail("empty-value", "This list is empty.", "Name a code, or remove the key.", place),
  );
  return {
    ends: optional(
      list,
      "Values in force that end here, before any new ones apply: all, or codes, constellations, REFDLY and CABDLY.",
    ),
    keeps: optional(
      list,
      "Values in force that stay, though they are not measured here: all (the codes), or codes, constellations, REFDLY and CABDLY.",
    ),
  };
}

/** A receiver of a leg and an absolutely calibrated one share these keys. */
export const detailFields = {
  date: optional(date, "A day (2018-04-21), a decimal year or a year. It prints with the precision typed."),
  REFDLY: optional(number, "Delay of the reference signal, in ns."),
  CABDLY: optional(number, "Delay of the antenna cable, in ns."),
  note: optional(text, "A footnote."),
  settled: settledField("receiver"),
};

/** A receiver of a leg and one of an interim file share these keys. */
export const natureFields = {
  kind: optional(oneOf(KINDS, "a kind of delay"), "What the values are. INTDLY by default."),
  relative: optional(flag, "The values are offsets from those entered in the receiver."),
};

/** A laboratory enters these delays of a receiver's set-up beside the delays of the codes. */
export const SET_UP = ["REFDLY", "CABDLY"] as const;

export function isSetUp(key: string): boolean {
  return SET_UP.some((each) => each === key);
}

/** Orders keys as a table does: the codes, and then the set-up. */
export function setUpLast(keys: readonly string[]): string[] {
  return [...keys.filter((key) => !isSetUp(key)), ...SET_UP.filter((key) => keys.includes(key))];
}

/** What kind of delay a result gives. Only results of the same nature can be compared. */
export interface Nature {
  kind: Kind;
  relative: boolean;
}

export function describeNature({ kind, relative }: Nature): string {
  return relative ? `relative ${kind}` : kind;
}

export interface Report {
  /** A file name or a URL. */
  link: string;
  title?: string;
}

const plainReport = refined(text, (link): Report => ({ link }));

const titledReport = refined(
  record({
    link: required(text, "The report's file name or URL."),
    title: optional(text, "The words that print in its place."),
  }),
  ({ link, title }): Report => ({ link, title }),
);

export const reportList: Shape<Report[]> = listOf({
  schema: { anyOf: [plainReport.schema, titledReport.schema] },
  read: (tree, diagnostics) => (tree.kind === "map" ? titledReport : plainReport).read(tree, diagnostics),
});
