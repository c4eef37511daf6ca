import type { Version } from "../content/formats/memo.ts";
import type { Network } from "../content/formats/network.ts";
import { flowMap, yamlText } from "../content/yaml/edit.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { counted, distinct } from "../diagnostics/words.ts";
import type { MovedValue } from "../document/history.ts";
import { covers } from "./corrections.ts";

const MOST_LISTED = 30;

/** Laboratories have entered the released values, so none moves without a word. `isListed` says whether memo.yaml has the entry yet. */
export function refuseUnacknowledged(
  moved: readonly MovedValue[],
  released: string,
  entry: Version,
  isListed: boolean,
  network: Network,
): void {
  const silent = moved.filter((value) => !entry.corrects?.some((correction) => covers(correction, value, network)));
  if (silent.length === 0) return;
  const values = silent
    .slice(0, MOST_LISTED)
    .map((value) => `  ${value.trip} ${value.receiver} ${value.code}: ${value.old} → ${value.new ?? "dropped"}`);
  const more = silent.length > MOST_LISTED ? ["  … (g1memo diff lists them all)"] : [];
  const corrections = distinct(
    silent.map(
      ({ trip, receiver }) =>
        `      - ${flowMap([
          ["trip", trip],
          ["receiver", yamlText(receiver)],
          ["reason", '""'],
        ])}`,
    ),
  );
  const lines = [
    ...(entry.corrects
      ? []
      : [
          `  - version: ${entry.version}`,
          ...(isListed && entry.date ? [`    date: ${entry.date}`] : []),
          `    summary: ${yamlText(entry.summary)}`,
          "    corrects:",
        ]),
    ...corrections,
  ];
  const where = entry.corrects
    ? `add these lines under its "corrects"`
    : isListed
      ? `replace the entry of ${entry.version} with this`
      : `add this at the end of "versions"`;
  fail(
    "unacknowledged-change",
    [
      `${entry.version} would move or drop ${counted(silent.length, "final value")} released in ${released}:`,
      ...values,
      ...more,
    ].join("\n"),
    [
      `If that is meant, ${where} in content/memo.yaml, with each reason between the quotes. "leg: NAME" in place of "receiver" covers a whole leg.`,
      "",
      ...lines,
    ].join("\n"),
    isListed ? entry.place : undefined,
  );
}
