// Every rule is declared here, and the type checker refuses one that is not. The keys under `settled`, their schemas
// and the printing of their reasons follow from this file, and a test holds docs/checks.md to it.

/** The places in the content where a `settled` key can stand. */
export type SettledIn = "receiver" | "leg" | "interim" | "memo";

/** The kinds of table that print a settled reason. */
export type PrintedIn = "changes" | "statistics" | "finals" | "annex" | "interim";

export interface SettleableRule {
  severity: "warning" | "notice";
  settledIn: readonly SettledIn[];
  /** A leg's reason prints under the whole table, and any other as a note on the receiver's row. */
  printedIn: readonly PrintedIn[];
  /** What the reason has to say. An editor shows it beside the key. */
  asks: string;
  /** Words that print before the reason in place of the message. They name no receiver, so that like notes merge. */
  onRow?: string;
}

/** The doubts that the author can answer, with `settled: { RULE: the reason }`. */
export const SETTLEABLE = {
  outlier: {
    severity: "warning",
    settledIn: ["receiver"],
    printedIn: ["changes", "statistics", "annex"],
    asks: "Why a change far from the others stays in the ensemble.",
    onRow: "Its change stands apart from the others.",
  },
  "cabdly-jump": {
    severity: "warning",
    settledIn: ["receiver", "interim"],
    printedIn: ["annex", "interim"],
    asks: "Why a CABDLY that jumps and comes back is kept.",
    onRow: "Its CABDLY jumps, and later comes back.",
  },
  "unlisted-code": {
    severity: "warning",
    settledIn: ["receiver"],
    printedIn: ["annex"],
    asks: "Why a code measured in this leg stays out of the annex.",
    onRow: "It has codes that this row lacks.",
  },
  "date-far": {
    severity: "warning",
    settledIn: ["receiver"],
    printedIn: ["finals", "annex"],
    asks: "Why a date far from the trip's year is kept.",
    onRow: "Its date is far from the year of the trip.",
  },
  "older-result": {
    severity: "warning",
    settledIn: ["receiver", "interim"],
    printedIn: ["changes", "finals", "annex", "interim"],
    asks: "Why this result replaces one that was measured later.",
  },
  "code-returns": {
    severity: "notice",
    settledIn: ["receiver", "interim"],
    printedIn: ["annex", "interim"],
    asks: "Why a code that comes back after a gap is far from its last value.",
  },
  "previous-base": {
    severity: "notice",
    settledIn: ["receiver"],
    printedIn: ["changes"],
    asks: "Why previous values typed across a re-base need no step.",
    onRow: "No step of a re-base is added to the previous values that are given.",
  },
  "small-ensemble": {
    severity: "warning",
    settledIn: ["leg"],
    printedIn: ["finals"],
    asks: "Why a correction from few receivers or laboratories is applied.",
  },
  "large-correction": {
    severity: "warning",
    settledIn: ["leg"],
    printedIn: ["finals"],
    asks: "Why a large correction is applied.",
  },
  "unapplied-change": {
    severity: "warning",
    settledIn: ["leg"],
    printedIn: ["changes"],
    asks: "Why a large mean change is left unapplied.",
  },
  "stale-against": {
    severity: "warning",
    settledIn: ["leg"],
    printedIn: ["changes", "finals", "annex"],
    asks: "Why the leg stands although the reference's values have since changed.",
  },
  "absolute-moved": {
    severity: "notice",
    settledIn: ["leg"],
    printedIn: ["finals", "annex"],
    asks: "Why the correction may depart from the reference's absolute values.",
  },
  "joint-ensemble": {
    severity: "notice",
    settledIn: ["leg"],
    printedIn: ["finals"],
    asks: "Why another leg of this ensemble is not corrected by it.",
  },
  "fixed-in-prose": {
    severity: "notice",
    settledIn: ["leg"],
    printedIn: [],
    asks: "Why the text is right to speak of the estimator, although a correction is fixed.",
  },
  "interim-order": {
    severity: "warning",
    settledIn: ["interim"],
    printedIn: ["interim"],
    asks: "Why it applies after this trip and before the next, although its date says otherwise.",
  },
  "large-step": {
    severity: "warning",
    settledIn: ["interim"],
    printedIn: ["interim"],
    asks: "Why a large step from the values in force is right.",
  },
  "missing-glyph": {
    severity: "warning",
    settledIn: ["memo"],
    printedIn: [],
    asks: "Why characters that the shipped fonts lack are kept.",
  },
} as const satisfies Record<string, SettleableRule>;

export type SettleableName = keyof typeof SETTLEABLE;

/** The other rules, by severity. A rule that is milder in some cases stands under that severity too. */
export const RULES = {
  error: [
    "no-project",
    "missing-file",
    "stray-file",
    "encoding",
    "limit",
    "newer-format",
    "exists",
    "merge-conflict",
    "yaml-syntax",
    "tab-indent",
    "wrong-type",
    "unknown-key",
    "missing-key",
    "duplicate-key",
    "empty-value",
    "unknown-value",
    "not-a-number",
    "decimal-comma",
    "bad-date",
    "bad-name",
    "bad-signal",
    "version-order",
    "password-in-content",
    "unknown-receiver",
    "unknown-laboratory",
    "unknown-leg",
    "unknown-trip",
    "duplicate-receiver",
    "duplicate-leg",
    "unlike-results",
    "relative-twice",
    "no-previous",
    "stated-gap",
    "adopted-twice",
    "reference-values",
    "first-trip",
    "bad-transfer",
    "bad-rebase",
    "contradiction",
    "narrative-syntax",
    "dangling-reference",
    "no-value",
    "claim-broken",
    "missing-image",
    "formula",
    "template",
    "no-header",
    "table-syntax",
    "ambiguous-number",
    "ambiguous-date",
    "ambiguous-column",
    "ambiguous-sheet",
    "ambiguous-kind",
    "unknown-footnote",
    "raised-mark",
    "hidden-column",
    "hidden-sheet",
    "old-figures",
    "unfit-figures",
    "unread-column",
    "version-frozen",
    "unsettled-warnings",
    "unacknowledged-change",
    "release-damaged",
    "unknown-side",
    "git",
    "bad-target",
    "no-release",
    "login",
    "tls",
    "certificate",
    "host-key",
    "site-refused",
    "site-busy",
    "site-unreachable",
    "site-conflict",
    "site-differs",
    "site-history",
    "site-unreadable",
    "offset-only",
    "cggtts-syntax",
    "no-browser",
    "browser",
    "changed-meanwhile",
    "system",
    "internal",
  ],
  warning: [
    "never-calibrated",
    "past-rewritten",
    "empty-list",
    "typed-reference",
    "formula-misprint",
    "small-print",
    "plain-ftp",
    "site-forked",
    "site-leftover",
    "site-unreadable",
  ],
  notice: [
    "code-ended",
    "second-visit",
    "kind-changed",
    "cabdly-jump",
    "older-result",
    "large-step",
    "bad-name",
    "encoding",
    "markup",
    "dangling-reference",
    "figure-corrected",
    "not-released",
    "pdf-standards",
    "column-read-as",
    "ignored-column",
    "skipped-row",
    "unread-text",
    "short-row",
    "no-figure",
    "words-read",
    "uncertainty",
    "struck-out",
    "cell-format",
    "hidden-row",
    "hidden-column",
    "hidden-sheet",
    "other-sheets",
    "assumed",
    "as-is",
    "reference-values",
    "new-trip",
    "stale-outputs",
    "stale-pdf",
    "no-browser",
    "browser",
    "exists",
    "login",
    "retry",
  ],
} as const;

export type Severity = keyof typeof RULES;

/** The rules that can be raised with this severity. */
export type Rule<S extends Severity> =
  | (typeof RULES)[S][number]
  | { [Name in SettleableName]: (typeof SETTLEABLE)[Name]["severity"] extends S ? Name : never }[SettleableName];
