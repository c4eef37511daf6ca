import type { Files } from "../content/model.ts";
import type { Memorandum } from "../document/model.ts";
import type { Facts } from "./facts.ts";
import type { Input } from "./inputs.ts";
import { readFactsFromPrint } from "./old-releases.ts";
import { RESULTS, SNAPSHOT } from "./release-files.ts";
import { parseStored, RELEASE_FORMAT } from "./releases.ts";
import { quoteDelays, RESULTS_FORMAT, type Results } from "./results.ts";

/** All that is needed to compare a version with another, or to answer a laboratory from it. */
export interface Snapshot {
  memorandum: Memorandum;
  results: Results;
  inputs: Input[];
  facts: Facts;
  /** The narrative's images, by their path beside memo.md. */
  figures: Files;
}

/** Only a fresh computation has these keys: the steps behind each figure, and places in the sources. */
const NOT_STORED = ["values", "place", "position"];

/** Returns the memorandum as printed, in JSON, so that a later program never has to compute a release again. */
export function storeSnapshot({ memorandum, inputs, facts }: Snapshot): string {
  const lines = (items: readonly object[]): string =>
    items
      .map((item) => JSON.stringify(item, (key, value) => (NOT_STORED.includes(key) ? undefined : value)))
      .join(",\n");
  const { sections, ...heading } = memorandum;
  return `{"format":${RELEASE_FORMAT},\n"heading":${JSON.stringify(heading)},\n"sections":[\n${lines(sections)}],\n"facts":${JSON.stringify(facts)},\n"inputs":[\n${lines(inputs)}]}\n`;
}

export function parseResults(version: string, text: string | undefined): Results {
  return parseStored(version, RESULTS, text && quoteDelays(text), RESULTS_FORMAT);
}

interface StoredSnapshot {
  heading: Omit<Memorandum, "sections">;
  sections: Memorandum["sections"];
  inputs: Input[];
  /** Missing before format 4. */
  facts?: Facts;
}

/** Reads the snapshot from the files of one release. */
export function openSnapshot(version: string, files: Files): Snapshot {
  const text = (name: string): string | undefined => files.get(name) && new TextDecoder().decode(files.get(name));
  const { heading, sections, inputs, facts } = parseStored<StoredSnapshot>(version, SNAPSHOT, text(SNAPSHOT));
  const memorandum = { ...heading, sections };
  const results = parseResults(version, text(RESULTS));
  return {
    memorandum,
    results,
    inputs,
    facts: facts ?? readFactsFromPrint(memorandum, results, inputs),
    figures: files,
  };
}
