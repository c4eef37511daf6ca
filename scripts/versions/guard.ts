// Stops a version from moving a released final value unless "corrects" says why, and writes the lines to add.
import { dropEmpty } from "../common/lists.ts";
import { endSentence, equalsIgnoringCase, formatCount } from "../common/text.ts";
import {
  type Adjustment,
  formatAdjustment,
  getAdjustment,
  type Leg,
  toPlainAdjustment,
} from "../content/formats/leg.ts";
import type { Network } from "../content/formats/network.ts";
import { type Content, currentVersion, type Files } from "../content/model.ts";
import { readContent } from "../content/read.ts";
import { formatYamlMap, quoteYaml } from "../content/yaml/edit.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { describeMove, type MovedValue } from "../document/model.ts";
import { computeTrips } from "../metrology/compute.ts";
import { toDigits } from "../metrology/exact.ts";
import type { ComputedLeg } from "../metrology/model.ts";
import { type CorrectionSubject, coversMove } from "./corrections.ts";
import { listMovedValues } from "./moved.ts";
import { makeResults, type Results } from "./results.ts";

const MOST_LISTED = 30;

/** Returns every subject that a `corrects` line could give for these values, the narrowest first. */
function listSubjects(moved: readonly MovedValue[]): CorrectionSubject[] {
  const all = [
    ...moved.map(({ trip, receiver }) => ({ trip, receiver })),
    ...moved.flatMap(({ trip, origins }) => origins.map((leg) => ({ trip, leg }))),
    ...moved.map(({ receiver }) => ({ receiver })),
    ...moved.flatMap(({ origins }) => origins.map((leg) => ({ leg }))),
  ];
  return [...new Map(all.map((subject) => [JSON.stringify(subject), subject])).values()];
}

/** Picks few `corrects` lines to cover these values: each time the one that covers most, in a tie the narrowest. */
function chooseCorrects(moved: readonly MovedValue[], network: Network): CorrectionSubject[] {
  let options = listSubjects(moved).map((subject) => ({
    subject,
    values: moved.filter((value) => coversMove(subject, value, network)),
  }));
  const chosen: CorrectionSubject[] = [];
  while (options.length > 0) {
    const best = options.reduce((most, option) => (option.values.length > most.values.length ? option : most));
    const covered = new Set(best.values);
    chosen.push(best.subject);
    options = options
      .map(({ subject, values }) => ({ subject, values: values.filter((value) => !covered.has(value)) }))
      .filter(({ values }) => values.length > 0);
  }
  // A line chosen early may have been made needless by later ones.
  const needed = chosen.reduce((kept, subject) => {
    const others = kept.filter((other) => other !== subject);
    return moved.every((value) => others.some((other) => coversMove(other, value, network))) ? others : kept;
  }, chosen);
  const findFirst = (subject: CorrectionSubject): number =>
    moved.findIndex((value) => coversMove(subject, value, network));
  return needed.sort((a, b) => findFirst(a) - findFirst(b));
}

/** Holds the legs with their released corrections fixed, and the final values that the content would then give. */
interface KeptCorrections {
  legs: Leg[];
  results: Results;
}

/** Returns the leg with the corrections that it had when released, or undefined if none has changed. */
function withReleasedCorrections(now: ComputedLeg, then: ComputedLeg | undefined, version: string): Leg | undefined {
  const { leg } = now;
  const changed = [...(then?.corrections ?? [])].filter(
    ([code, { value }]) => now.corrections.get(code)?.value.equals(value) === false,
  );
  const base = getAdjustment(leg) ?? (then && getAdjustment(then.leg));
  if (changed.length === 0 || !base) return undefined;
  const { place } = leg;
  const released = changed.map(
    ([code, { value, decimals = 1 }]) => [code, { digits: toDigits(value, decimals), place }] as const,
  );
  const adjust: Adjustment = {
    ...base,
    fixed: { place, places: {}, values: new Map([...(base.fixed?.values ?? []), ...released]) },
    why: dropEmpty([base.why && endSentence(base.why), `Kept as released in ${version}.`]).join(" "),
  };
  return { ...leg, adjust };
}

/** Fixes the corrections of the release `frozen`, trip by trip, since fixing one may bring later ones back. */
function keepCorrections(content: Content, frozen: Files, version: string): KeptCorrections {
  const releasedContent = readContent(frozen).content;
  const released = releasedContent ? computeTrips(releasedContent, []).trips : [];
  const trips = [...content.trips];
  const legs: Leg[] = [];
  let computation = computeTrips(content, []);
  trips.forEach((trip, index) => {
    const then = released.find((each) => each.trip.id === trip.id)?.legs;
    const kept = computation.trips[index]?.legs.map((now) =>
      withReleasedCorrections(
        now,
        then?.find(({ leg }) => equalsIgnoringCase(leg.leg, now.leg.leg)),
        version,
      ),
    );
    if (!kept?.some(Boolean)) return;
    legs.push(...kept.flatMap((leg) => leg ?? []));
    trips[index] = { ...trip, legs: trip.legs.map((leg, at) => kept[at] ?? leg) };
    computation = computeTrips({ ...content, trips }, []);
  });
  return { legs, results: makeResults(content.memo, computation) };
}

/** Says what to write in memo.yaml, and where. `isListed` tells whether that file has the version's entry yet. */
function writeCorrectsHint(moved: readonly MovedValue[], { memo, network }: Content, isListed: boolean): string {
  const entry = currentVersion(memo);
  const corrections = chooseCorrects(moved, network).map(
    ({ trip, receiver, leg }) =>
      `      - ${formatYamlMap([
        ["trip", trip],
        ["receiver", receiver && quoteYaml(receiver)],
        ["leg", leg && quoteYaml(leg)],
        ["reason", '""'],
      ])}`,
  );
  const head = [
    `  - version: ${entry.version}`,
    ...(isListed && entry.date ? [`    date: ${entry.date}`] : []),
    `    summary: ${quoteYaml(entry.summary)}`,
    "    corrects:",
  ];
  const where = entry.corrects
    ? `add these lines under its "corrects"`
    : isListed
      ? `replace the entry of ${entry.version} with this`
      : `add this at the end of "versions"`;
  return [
    `${where} in content/memo.yaml, with each reason between the quotes.`,
    "",
    ...(entry.corrects ? [] : head),
    ...corrections,
  ].join("\n");
}

function writeAdjustHint(leg: Leg): string[] {
  const [adjustment, { file, line }] = [getAdjustment(leg), leg.places.adjust ?? leg.place];
  return adjustment ? ["", `${file}:${line}`, `adjust: ${formatAdjustment(toPlainAdjustment(adjustment))}`] : [];
}

/** Reports released values that move with no `corrects` line, since laboratories have already entered them. */
export function checkMovedValues(
  content: Content,
  results: Results,
  released: { results: Results; files: Files },
  isListed: boolean,
): Diagnostic[] {
  const entry = currentVersion(content.memo);
  const { version } = released.results;
  const listUnexplained = (newer: Results): MovedValue[] =>
    listMovedValues(released.results, newer).filter(
      (value) => !entry.corrects?.some((correction) => coversMove(correction, value, content.network)),
    );
  const unexplained = listUnexplained(results);
  if (unexplained.length === 0) return [];
  const message = [
    `${entry.version} would move or drop ${formatCount(unexplained.length, "final value")} released in ${version}:`,
    ...unexplained.slice(0, MOST_LISTED).map((value) => `  ${describeMove(value)}`),
    ...(unexplained.length > MOST_LISTED ? ["  … (g1memo diff lists them all)"] : []),
  ];
  const kept = keepCorrections(content, released.files, version);
  const left = listUnexplained(kept.results);
  const followers = unexplained.length - left.length;
  const accepting = writeCorrectsHint(unexplained, content, isListed);
  const hint =
    followers <= 0
      ? [`If that is meant, ${accepting}`]
      : [
          `${left.length === 0 ? "They move" : `${followers} of them ${followers === 1 ? "moves" : "move"}`} only because a correction did. There are two ways on.`,
          "",
          `1. To let them all move, ${accepting}`,
          "",
          `2. To keep ${left.length === 0 ? "them" : "those"} as released, write this in place of "adjust".`,
          ...kept.legs.flatMap(writeAdjustHint),
          ...(left.length > 0
            ? ["", `For the other ${left.length}, ${writeCorrectsHint(left, content, isListed)}`]
            : []),
        ];
  return [error("unacknowledged-change", isListed ? entry.place : undefined, message.join("\n"), hint.join("\n"))];
}
