import { groupBy } from "../../common/lists.ts";
import { findIgnoringCase } from "../../common/text.ts";
import { findWindowsProblem } from "../../content/portable-names.ts";
import type { Reading } from "../../content/read.ts";
import { TRIP_TEXTS } from "../../content/read-trip.ts";
import { appendItem, encodeLike, quoteYaml } from "../../content/yaml/edit.ts";
import { attempt, type Diagnostic, Failure, hasErrors } from "../../diagnostics/diagnostic.ts";
import { slugify } from "../../document/labels.ts";
import { computeTrips } from "../../metrology/compute.ts";
import { type Compilation, compile } from "../../pipeline/compile.ts";
import type { Project } from "../../project/load.ts";
import type { EndedValues } from "../../versions/compare/model.ts";
import { LedgerComparison } from "../../versions/moved.ts";
import { makeResults } from "../../versions/results.ts";
import type { Result } from "../find/cells.ts";
import type { ChangedCell, Kept } from "./merge-leg.ts";

/** What an import would write. Nothing is written yet. */
export interface Plan {
  path: string;
  /** The new file, and network.yaml where receivers are new. */
  files: Map<string, Uint8Array>;
  registered: Result[];
  /** What changes in the leg's file, if it had one already. */
  edits?: { cells: ChangedCell[]; kept: Kept; lostComments: string[] };
  /** For an interim calibration: each receiver and code, with the value before and after. */
  changes?: string[][];
  /** There is none if the leg needs keys that no table can give. `diagnostics` then says which. */
  compilation?: Compilation;
  /** What stops being in force with this import. */
  ended: EndedValues[];
  diagnostics: Diagnostic[];
}

/** The user settles these errors by editing files, so the leg's file is still worth writing. */
const SETTLED_BY_HAND = [
  "unlike-results",
  "relative-twice",
  "claim-broken",
  "no-value",
  "stated-gap",
  "dangling-reference",
];

/** Returns the trip's id as its folder spells it. */
export function findTrip({ files }: Project, typed: string): string {
  const trips = [...files.keys()].flatMap((path) => /^content\/trips\/([^/]+)\//.exec(path)?.[1] ?? []);
  return trips.includes(typed) ? typed : (findIgnoringCase(typed, trips) ?? typed);
}

/** Returns the path for a leg or an interim calibration. `word` is added to a name that cannot be used alone. */
export function choosePath(files: Project["files"], trip: string, name: string, word: string): string {
  const isTaken = TRIP_TEXTS.includes(slugify(name)) || findWindowsProblem(slugify(name));
  const stem = `content/trips/${trip}/${slugify(name) || word}${isTaken ? `-${word}` : ""}`;
  // Windows and macOS would write over a file whose name differs only in case.
  return (
    [".yml", ".yaml"].map((ending) => findIgnoringCase(stem + ending, [...files.keys()])).find(Boolean) ??
    `${stem}.yaml`
  );
}

function registerReceivers(text: string, registered: readonly Result[]): string {
  return [...groupBy(registered, ({ newAt = "" }) => newAt)].reduce(
    (edited, [home, own]) =>
      appendItem(edited, ["laboratories", home, "receivers"], ...own.map(({ receiver }) => quoteYaml(receiver))),
    text,
  );
}

/** Cuts a notice on the new file to its message, so that those on the table stand out. */
function shortenNotice(diagnostic: Diagnostic, path: string): Diagnostic {
  const isOwn = diagnostic.severity === "notice" && diagnostic.place?.file === path;
  return isOwn ? { ...diagnostic, excerpt: undefined, hint: "See g1memo check, once it is written." } : diagnostic;
}

/** Registers the new receivers, and checks the memorandum as it would be with the new file. */
export function checkPlan(
  project: Project,
  reading: Reading,
  { path, text }: { path: string; text: string },
  results: readonly Result[],
  notices: readonly Diagnostic[],
): Plan {
  const files = new Map([[path, encodeLike(project.files.get(path), text)]]);
  const registered = results.filter(({ newAt }) => newAt);
  const networkPath = reading.content?.network.laboratories[0]?.place.file;
  if (networkPath && registered.length > 0)
    files.set(
      networkPath,
      encodeLike(project.files.get(networkPath), registerReceivers(reading.texts.get(networkPath) ?? "", registered)),
    );

  const problems: Diagnostic[] = [];
  const compilation = attempt(problems, () => compile(new Map([...project.files, ...files])));
  const diagnostics = [...notices, ...(compilation?.diagnostics ?? problems).map((each) => shortenNotice(each, path))];
  if (hasErrors(problems.filter(({ rule }) => !SETTLED_BY_HAND.includes(rule)))) throw new Failure(diagnostics);
  const { content } = reading;
  const before = content && makeResults(content.memo, computeTrips(content, []));
  const ended = before && compilation ? new LedgerComparison(before, compilation.results).endedValues() : [];
  return { path, files, registered, compilation, ended, diagnostics };
}
