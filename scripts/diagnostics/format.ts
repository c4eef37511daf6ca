import { compareText, groupBy } from "../common/lists.ts";
import { formatCount } from "../common/text.ts";
import type { Diagnostic, Place } from "./diagnostic.ts";
import type { Severity } from "./rules.ts";

const EXCERPT_WIDTH = 120;
const MOST_IN_FULL = 8;
const SHOWN_OF_MANY = 3;
const COLOURS = { red: 31, green: 32, yellow: 33, cyan: 36, bold: 1, dim: 2 };
const SEVERITY_COLOURS: Record<Severity, keyof typeof COLOURS> = { error: "red", warning: "yellow", notice: "cyan" };

export function paint(text: string, colour: keyof typeof COLOURS, enabled: boolean): string {
  return enabled ? `\u001b[${COLOURS[colour]}m${text}\u001b[0m` : text;
}

/** Replaces control characters with spaces, so that users' text cannot steer the terminal. */
export function makePrintable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, " ");
}

function formatPlace(place: Place): string {
  return `${place.file}:${place.line}:${place.column}`;
}

/** Sorts by place, drops repeats, and adds the source line of each. */
export function arrangeDiagnostics(
  diagnostics: readonly Diagnostic[],
  texts: ReadonlyMap<string, string>,
): Diagnostic[] {
  const distinct = new Map(diagnostics.map((one) => [JSON.stringify([one.place, one.message]), one]));
  const lines = new Map<string, string[] | undefined>();
  const findLine = ({ file, line }: Place): string | undefined => {
    if (!lines.has(file)) lines.set(file, texts.get(file)?.split("\n"));
    return lines.get(file)?.[line - 1];
  };
  return [...distinct.values()]
    .map((one) => ({ ...one, excerpt: one.excerpt ?? (one.place && findLine(one.place)) }))
    .sort(
      (a, b) =>
        compareText(a.place?.file ?? "", b.place?.file ?? "") ||
        (a.place?.line ?? 0) - (b.place?.line ?? 0) ||
        (a.place?.column ?? 0) - (b.place?.column ?? 0),
    );
}

function formatExcerpt(place: Place, excerpt: string): string[] {
  const skipped = place.column > EXCERPT_WIDTH - 20 ? place.column - EXCERPT_WIDTH / 2 : 0;
  const number = String(place.line);
  return [
    `  ${number} | ${makePrintable(excerpt.slice(skipped, skipped + EXCERPT_WIDTH))}`,
    `  ${" ".repeat(number.length)} | ${" ".repeat(Math.max(0, place.column - 1 - skipped))}^`,
  ];
}

export function formatDiagnostic(diagnostic: Diagnostic, colour = false): string {
  const { severity, place, excerpt, hint } = diagnostic;
  const label = paint(severity, SEVERITY_COLOURS[severity], colour);
  return [
    `${place ? `${makePrintable(formatPlace(place))}: ` : ""}${label}: ${makePrintable(diagnostic.message)} [${diagnostic.rule}]`,
    ...(place && excerpt?.trim() ? formatExcerpt(place, excerpt) : []),
    ...(hint ? [`  hint: ${makePrintable(hint)}`] : []),
  ].join("\n");
}

/**
 * Cuts many errors or notices of one rule to a few and a count. Warnings stay, since each has to be settled. So do
 * problems that are in no file, such as those of a site, since the user has nowhere to look for the others.
 */
export function foldRepeats(
  diagnostics: readonly Diagnostic[],
  folded: readonly Severity[] = ["error", "notice"],
): Diagnostic[] {
  const kind = ({ severity, rule }: Diagnostic): string => `${severity} ${rule}`;
  const groups = groupBy(
    diagnostics.filter(({ place }) => place),
    kind,
  );
  return diagnostics.flatMap((diagnostic) => {
    const { severity, rule } = diagnostic;
    const same = (diagnostic.place && groups.get(kind(diagnostic))) ?? [];
    if (!folded.includes(severity) || same.length <= MOST_IN_FULL || same.slice(0, SHOWN_OF_MANY).includes(diagnostic))
      return diagnostic;
    const message = `There are ${same.length - SHOWN_OF_MANY} more ${severity}s of this kind.`;
    // If the first has no hint, the last one's hint is kept, since it may say how to go on.
    const hint = same[0]?.hint ? undefined : diagnostic.hint;
    return diagnostic === same.at(-1) ? { severity, rule, message, hint } : [];
  });
}

export function formatTally(diagnostics: readonly Diagnostic[]): string {
  const count = (severity: Severity): string =>
    formatCount(diagnostics.filter((diagnostic) => diagnostic.severity === severity).length, severity);
  return `${count("error")}, ${count("warning")}`;
}
