import { adjustmentOf, adjustmentYaml, wordsOfAdjustment } from "../content/formats/adjust.ts";
import type { Leg } from "../content/formats/leg.ts";
import { type Content, currentVersion, type Files } from "../content/model.ts";
import { flowMap, yamlText } from "../content/yaml/edit.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { counted } from "../diagnostics/words.ts";
import type { MovedValue } from "../document/history.ts";
import { describeSides } from "../document/history.ts";
import type { Results } from "../render/results.ts";
import { covers } from "./corrections.ts";
import { keepCorrections } from "./keep-corrections.ts";
import { movedValues } from "./moved.ts";
import { shortestCorrects } from "./shortest-corrects.ts";

const MOST_LISTED = 30;

/** What to write in memo.yaml, and where. `isListed` says whether it has the version's entry yet. */
function acknowledging(moved: readonly MovedValue[], { memo, network }: Content, isListed: boolean): string {
  const entry = currentVersion(memo);
  const corrections = shortestCorrects(moved, network).map(
    ({ trip, receiver, leg }) =>
      `      - ${flowMap([
        ["trip", trip],
        ["receiver", receiver && yamlText(receiver)],
        ["leg", leg && yamlText(leg)],
        ["reason", '""'],
      ])}`,
  );
  const head = [
    `  - version: ${entry.version}`,
    ...(isListed && entry.date ? [`    date: ${entry.date}`] : []),
    `    summary: ${yamlText(entry.summary)}`,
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

function fixing(leg: Leg): string[] {
  const [adjustment, { file, line }] = [adjustmentOf(leg), leg.places.adjust ?? leg.place];
  return adjustment ? ["", `${file}:${line}`, `adjust: ${adjustmentYaml(wordsOfAdjustment(adjustment))}`] : [];
}

/** Laboratories have entered the released values, so none moves without a word. */
export function unacknowledged(
  content: Content,
  results: Results,
  released: { results: Results; files: Files },
  isListed: boolean,
): Diagnostic[] {
  const entry = currentVersion(content.memo);
  const { version } = released.results;
  const silentIn = (newer: Results): MovedValue[] =>
    movedValues(released.results, newer).filter(
      (value) => !entry.corrects?.some((correction) => covers(correction, value, content.network)),
    );
  const silent = silentIn(results);
  if (silent.length === 0) return [];
  const message = [
    `${entry.version} would move or drop ${counted(silent.length, "final value")} released in ${version}:`,
    ...silent
      .slice(0, MOST_LISTED)
      .map(
        (value) =>
          `  ${value.interim ?? value.trip} ${value.receiver} ${value.code}: ${describeSides(value).join(" → ")}`,
      ),
    ...(silent.length > MOST_LISTED ? ["  … (g1memo diff lists them all)"] : []),
  ];
  const kept = keepCorrections(content, released.files, version);
  const left = silentIn(kept.results);
  const followers = silent.length - left.length;
  const accepting = acknowledging(silent, content, isListed);
  const hint =
    followers <= 0
      ? [`If that is meant, ${accepting}`]
      : [
          `${left.length === 0 ? "They move" : `${followers} of them ${followers === 1 ? "moves" : "move"}`} only because a correction did. There are two ways on.`,
          "",
          `1. To let them all move, ${accepting}`,
          "",
          `2. To keep ${left.length === 0 ? "them" : "those"} as released, write this in place of "adjust".`,
          ...kept.legs.flatMap(fixing),
          ...(left.length > 0 ? ["", `For the other ${left.length}, ${acknowledging(left, content, isListed)}`] : []),
        ];
  return [error("unacknowledged-change", isListed ? entry.place : undefined, message.join("\n"), hint.join("\n"))];
}
