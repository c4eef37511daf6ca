import type { Content, Files } from "../content/model.ts";
import { readContent } from "../content/read.ts";
import { attempt, type Diagnostic, Failure, hasErrors } from "../diagnostics/diagnostic.ts";
import { arrangeDiagnostics } from "../diagnostics/format.ts";
import { assembleMemorandum } from "../document/assemble.ts";
import { checkCitationsInData } from "../document/citations.ts";
import type { Memorandum } from "../document/model.ts";
import { listWarnings } from "../metrology/checks/all.ts";
import { computeTrips } from "../metrology/compute.ts";
import type { Computation } from "../metrology/model.ts";
import type { Project } from "../project/load.ts";
import { renderCells } from "../render/cells.ts";
import { collectImages } from "../render/figure-files.ts";
import { makeVersionHistory, readStoredResults } from "../versions/corrections.ts";
import { matchRelease } from "../versions/draft.ts";
import { gatherFacts } from "../versions/facts.ts";
import { listInputs } from "../versions/inputs.ts";
import { checkPastNetwork } from "../versions/past-network.ts";
import { type Manifest, readFrozenReleases, readManifests } from "../versions/releases.ts";
import { makeResults, type Results } from "../versions/results.ts";
import type { Snapshot } from "../versions/snapshot.ts";

export interface Compilation {
  content: Content;
  computation: Computation;
  results: Results;
  memorandum: Memorandum;
  releases: Manifest[];
  /** Warnings and notices only. */
  diagnostics: Diagnostic[];
  texts: ReadonlyMap<string, string>;
}

/** Faulty data cause these errors in the prose, so they are reported only once the data are sound. */
const FOLLOW_FROM_DATA = ["claim-broken", "no-value", "empty-list"];

/** Turns the files into the resolved memorandum. If there is an error, it throws a Failure with every problem found. */
export function compile(files: Files): Compilation {
  const { content, diagnostics, texts } = readContent(files);
  const releases = attempt(diagnostics, () => readManifests(files)) ?? [];
  if (!content) throw new Failure(arrangeDiagnostics(diagnostics, texts));

  const computation = computeTrips(content, diagnostics);
  const dataAreSound = !hasErrors(diagnostics);
  if (dataAreSound) diagnostics.push(...listWarnings(computation));
  const results = makeResults(content.memo, computation);
  const history =
    (dataAreSound && attempt(diagnostics, () => makeVersionHistory(content, results, files, releases, diagnostics))) ||
    [];

  const proseDiagnostics = checkCitationsInData(texts);
  const memorandum = assembleMemorandum(content, computation, history, proseDiagnostics);
  const lostTargets = content.damage.trips.size > 0 || content.damage.texts;
  const followsFromData = ({ rule, place }: Diagnostic): boolean =>
    FOLLOW_FROM_DATA.includes(rule) || !texts.has(place?.file ?? "") || (lostTargets && rule === "dangling-reference");
  diagnostics.push(...proseDiagnostics.filter((diagnostic) => dataAreSound || !followsFromData(diagnostic)));

  const arranged = arrangeDiagnostics(diagnostics, texts);
  if (hasErrors(arranged)) throw new Failure(arranged);
  return { content, computation, results, memorandum, releases, diagnostics: arranged, texts };
}

export function makeSnapshot({ memorandum, results, content, computation }: Compilation): Snapshot {
  const facts = gatherFacts(computation, memorandum);
  return { memorandum, results, facts, inputs: listInputs(content), figures: collectImages(content.sources) };
}

export interface CheckedCompilation extends Compilation {
  cells: string;
  /** Whether the version is frozen with this very content. */
  isReleased: boolean;
}

/** Compiles, and checks the result against its own version's release and the latest. Problems go into `diagnostics`. */
export function compileAgainstReleases(project: Project, diagnostics: Diagnostic[]): CheckedCompilation {
  const frozen = readFrozenReleases(project.root, project.files, diagnostics);
  const compilation = attempt(diagnostics, () => compile(project.files));
  if (!compilation) throw new Failure(diagnostics);
  const { content, memorandum, releases } = compilation;
  const cells = renderCells(memorandum);
  const own = releases.find(({ version }) => version === memorandum.version);
  const latest = releases.at(-1);
  const ownFiles = own && frozen.get(own.version);
  const latestFiles = latest && frozen.get(latest.version);
  const match = own && ownFiles && matchRelease(own, ownFiles, { content, memorandum, cells });
  diagnostics.push(...(match?.notices ?? []));
  if (latest && latestFiles)
    diagnostics.push(...checkPastNetwork(content, latestFiles, () => readStoredResults(project.files, latest.version)));
  const isReleased = Boolean(match?.isSame);
  // The date is that of the release, and a draft that differs from it has none yet.
  const shown = own && !isReleased ? { ...memorandum, date: undefined } : memorandum;
  return { ...compilation, memorandum: shown, cells, isReleased };
}
