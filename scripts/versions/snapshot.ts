import type { Files } from "../content/model.ts";
import type { Memorandum } from "../document/model.ts";
import type { Input } from "./inputs.ts";
import { RESULTS, SNAPSHOT } from "./release-files.ts";
import { parseStored, RELEASE_FORMAT } from "./releases.ts";
import { quoteDelays, RESULTS_FORMAT, type Results } from "./results.ts";

/** A snapshot holds all that is needed to compare one version with another. */
export interface Snapshot {
  memorandum: Memorandum;
  results: Results;
  inputs: Input[];
  /** Holds the narrative's images, by their path beside memo.md. */
  figures: Files;
}

/** Only a fresh computation has these keys: the steps behind each figure, and places in the sources. */
const NOT_STORED = ["values", "place", "position"];

/** Returns the memorandum as printed, in JSON, so that a later program never has to compute a release again. */
export function storeSnapshot({ memorandum, inputs }: Snapshot): string {
  const lines = (items: readonly object[]): string =>
    items
      .map((item) => JSON.stringify(item, (key, value) => (NOT_STORED.includes(key) ? undefined : value)))
      .join(",\n");
  const { sections, ...heading } = memorandum;
  return `{"format":${RELEASE_FORMAT},\n"heading":${JSON.stringify(heading)},\n"sections":[\n${lines(sections)}],\n"inputs":[\n${lines(inputs)}]}\n`;
}

export function parseResults(version: string, text: string | undefined): Results {
  return parseStored(version, RESULTS, text && quoteDelays(text), RESULTS_FORMAT);
}

/** Reads the snapshot from the files of one release. */
export function openSnapshot(version: string, files: Files): Snapshot {
  const text = (name: string): string | undefined => files.get(name) && new TextDecoder().decode(files.get(name));
  type Stored = { heading: Omit<Memorandum, "sections">; sections: Memorandum["sections"]; inputs: Input[] };
  const { heading, sections, inputs } = parseStored<Stored>(version, SNAPSHOT, text(SNAPSHOT));
  return {
    memorandum: { ...heading, sections },
    results: parseResults(version, text(RESULTS)),
    inputs,
    figures: files,
  };
}
