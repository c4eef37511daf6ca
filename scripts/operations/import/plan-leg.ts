import type { Leg } from "../../content/formats/leg.ts";
import { networkAt } from "../../content/formats/network-changes.ts";
import { legName } from "../../content/formats/vocabulary.ts";
import type { Content } from "../../content/model.ts";
import { windowsObjection } from "../../content/portable-names.ts";
import { type Reading, readContent } from "../../content/read.ts";
import { TRIP_TEXTS } from "../../content/read-trip.ts";
import { TRIP_ID_HINT, tripYear } from "../../content/trip-id.ts";
import { appendItem, encodeLike, yamlText } from "../../content/yaml/edit.ts";
import { commentsIn } from "../../content/yaml/patch.ts";
import { findIgnoringCase } from "../../content/yaml/shape.ts";
import { parseYaml } from "../../content/yaml/tree.ts";
import { attempt, type Diagnostic, Failure, fail, hasErrors, notice, startOf } from "../../diagnostics/diagnostic.ts";
import { arrange } from "../../diagnostics/format.ts";
import { choicesHint } from "../../diagnostics/suggest.ts";
import { slug } from "../../document/labels.ts";
import { type Compilation, compile } from "../../pipeline/compile.ts";
import type { Project } from "../../project/load.ts";
import { legFile, type NewLeg, resultPairs } from "../../sheets/leg-file.ts";
import { readSheet } from "../../sheets/read-sheet.ts";
import type { SheetResult } from "../../sheets/results.ts";
import { closureOf } from "./closure.ts";
import { type Kept, mergeLeg } from "./merge-leg.ts";
import type { LegRequest } from "./request.ts";
import { type ChangedCell, changedCells } from "./typed-leg.ts";

/** Nothing is written yet. */
export interface LegPlan {
  path: string;
  /** The leg's file, and network.yaml where receivers are new. */
  files: Map<string, Uint8Array>;
  registered: SheetResult[];
  /** Where the leg had a file already. */
  edits?: { cells: ChangedCell[]; kept: Kept; lostComments: string[] };
  /** Missing where the leg needs keys that no table can give. `diagnostics` then says which. */
  compilation?: Compilation;
  diagnostics: Diagnostic[];
}

/** Errors that the user settles by editing files, so the leg's file is still worth writing. */
const SETTLED_BY_HAND = [
  "unlike-results",
  "relative-twice",
  "claim-broken",
  "no-value",
  "stated-gap",
  "dangling-reference",
];

/** Where the leg goes, and the one that is there. It fails unless the options and the rest of the content allow the writing. */
function destinationOf(
  { files }: Project,
  request: LegRequest,
  reading: Reading,
): { content: Content; path: string; replaced?: Leg } {
  const { trip: id, leg: name, force, update } = request;
  const { legs = [], transfers = [], interims = [] } = reading.content?.trips.find((trip) => trip.id === id) ?? {};
  const replaced = legs.find(({ leg }) => leg.toLowerCase() === name.toLowerCase());
  const isTaken = TRIP_TEXTS.includes(slug(name)) || windowsObjection(slug(name));
  const stem = `content/trips/${id}/${slug(name) || "leg"}${isTaken ? "-leg" : ""}`;
  // Windows and macOS would write over a file whose name differs only in case.
  const present = [".yml", ".yaml"].map((ending) => findIgnoringCase(stem + ending, [...files.keys()])).find(Boolean);
  const path = replaced?.place.file ?? present ?? `${stem}.yaml`;
  if ([...legs, ...transfers, ...interims].some((study) => study !== replaced && study.place.file === path))
    fail(
      "exists",
      "This file holds another leg or a transfer, or interim values.",
      "Give the new leg another name.",
      startOf(path),
    );
  if (files.has(path) && !force && !update)
    fail(
      "exists",
      "This file exists already.",
      "Add --update to merge the table into it, or --force if the table is the whole leg.",
      startOf(path),
    );
  // The faults of a file about to be edited, or of a trip that so far has no leg, do not stand in the way.
  const isOwn = (file = ""): boolean => (file === path && Boolean(force || replaced)) || file === `${stem}.md`;
  const blocking = reading.diagnostics.filter(
    ({ rule, place }) => !isOwn(place?.file) && !(rule === "missing-file" && place?.file.includes(id)),
  );
  if (!reading.content || hasErrors(blocking)) throw new Failure(arrange(blocking, reading.texts));
  if (update && !replaced) {
    const hint = `${choicesHint(
      name,
      legs.map(({ leg }) => leg),
    )} To start a leg, leave out --update.`;
    fail("unknown-leg", `${id} has no leg "${name}" to update.`, hint);
  }
  return { content: reading.content, path, replaced };
}

async function readLeg(
  request: LegRequest,
  content: Content,
  replaced: Leg | undefined,
): Promise<{ leg: NewLeg; notices: Diagnostic[] }> {
  const { trip: id, table, update } = request;
  const codes = content.signals.codes.map(({ name }) => name);
  const constellations = new Map(content.signals.codes.map(({ name, constellation }) => [name, constellation]));
  const setting = {
    ...request,
    network: networkAt(content.network, id),
    tripYear: tripYear(id) ?? 0,
    codes,
    constellations,
  };
  const { results, notices } = await readSheet(table.name, table.bytes, setting);
  const trip = content.trips.find((each) => each.id === id);
  if (!trip) notices.push(notice("new-trip", undefined, `This starts a new trip, ${id}.`));
  const phase = request.phase ?? replaced?.phase ?? Math.max(0, ...(trip?.legs ?? []).map((leg) => leg.phase)) + 1;
  const closure = closureOf(request, content, results, replaced, notices);
  const needsNone = [closure?.reference, ...(update ? (replaced?.receivers ?? []) : []).map(({ name }) => name)];
  const blank = results.find(
    ({ receiver, values }) => !needsNone.includes(receiver) && !codes.some((code) => values.has(code)),
  );
  if (blank)
    fail(
      "empty-value",
      `${blank.reportedAs} has no value for any code.`,
      "Give its results, or remove the row.",
      blank.place,
    );
  const had = replaced?.reports ?? [];
  const named = request.report?.map((link) => had.find((each) => each.link === link) ?? { link });
  const reports = update ? [...new Set([...had, ...(named ?? [])])] : (named ?? had);
  return { leg: { leg: request.leg, phase, closure, reports, results }, notices };
}

/** A file that is there is edited in place, unless it cannot be read as a leg. */
function legText(
  path: string,
  leg: NewLeg,
  request: LegRequest,
  { network, signals }: Content,
  old: { text?: string; isLeg: boolean },
): Pick<LegPlan, "edits"> & { text: string } {
  const tree = old.text === undefined ? undefined : attempt([], () => parseYaml(path, old.text ?? ""));
  const merge = { isWhole: !request.update, network, codes: signals.codes.map(({ name }) => name) };
  const { text, kept } =
    tree && old.isLeg
      ? mergeLeg(old.text ?? "", tree, leg, merge)
      : {
          text: legFile(path, { ...leg, results: leg.results.filter((result) => resultPairs(result).length > 0) }),
          kept: new Map(),
        };
  const lostComments = commentsIn(old?.text ?? "").filter((comment) => !text.includes(comment.trimEnd()));
  return { text, edits: tree && { cells: changedCells(tree, parseYaml(path, text), network), kept, lostComments } };
}

function withRegistered(text: string, registered: readonly SheetResult[]): string {
  return registered.reduce(
    (edited, { receiver, newAt = "" }) => appendItem(edited, ["laboratories", newAt, "receivers"], yamlText(receiver)),
    text,
  );
}

/** Works out the files that add or change a leg, and checks the memorandum as it would be with them. */
export async function planLeg(project: Project, typed: LegRequest): Promise<LegPlan> {
  const trips = [...project.files.keys()].flatMap((path) => /^content\/trips\/([^/]+)\//.exec(path)?.[1] ?? []);
  const trip = trips.includes(typed.trip) ? typed.trip : (findIgnoringCase(typed.trip, trips) ?? typed.trip);
  const request = { ...typed, trip, leg: legName(typed.leg.trim()) };
  if (!tripYear(request.trip)) fail("bad-name", `"${request.trip}" cannot be a trip.`, TRIP_ID_HINT);
  const reading = readContent(project.files);
  const { content, path, replaced } = destinationOf(project, request, reading);
  const { leg, notices } = await readLeg(request, content, replaced);
  const { text, edits } = legText(path, leg, request, content, {
    text: reading.texts.get(path),
    isLeg: Boolean(replaced),
  });
  if (project.files.has(path) && !edits)
    notices.push(
      notice(
        "exists",
        undefined,
        `${path} could not be read, so nothing of it is kept, not even the keys added by hand.`,
      ),
    );
  const files = new Map([[path, encodeLike(project.files.get(path), text)]]);

  const registered = leg.results.filter(({ newAt }) => newAt);
  const networkPath = content.network.laboratories[0]?.place.file;
  if (networkPath && registered.length > 0)
    files.set(
      networkPath,
      encodeLike(project.files.get(networkPath), withRegistered(reading.texts.get(networkPath) ?? "", registered)),
    );

  const problems: Diagnostic[] = [];
  const compilation = attempt(problems, () => compile(new Map([...project.files, ...files])));
  const diagnostics = arrange([...notices, ...(compilation?.diagnostics ?? problems)], new Map());
  if (hasErrors(problems.filter(({ rule }) => !SETTLED_BY_HAND.includes(rule)))) throw new Failure(diagnostics);
  return { path, files, registered, edits, compilation, diagnostics };
}
