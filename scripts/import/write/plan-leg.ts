import { distinct, dropEmpty } from "../../common/lists.ts";
import { endSentence, equalsIgnoringCase, formatList } from "../../common/text.ts";
import { getAdjustment, type Leg, toPlainAdjustment } from "../../content/formats/leg.ts";
import { requireReceiver } from "../../content/formats/network.ts";
import { getNetworkAtTrip } from "../../content/formats/network-changes.ts";
import { checkLegName } from "../../content/formats/shared-keys.ts";
import type { Content } from "../../content/model.ts";
import { compareTrips, parseTripYear, TRIP_ID_HINT } from "../../content/names.ts";
import { type Reading, readContent } from "../../content/read.ts";
import { listComments } from "../../content/yaml/patch.ts";
import { choose } from "../../content/yaml/shapes.ts";
import { parseYaml } from "../../content/yaml/tree.ts";
import {
  attempt,
  type Diagnostic,
  Failure,
  fail,
  hasErrors,
  notice,
  startOfFile,
} from "../../diagnostics/diagnostic.ts";
import { arrangeDiagnostics } from "../../diagnostics/format.ts";
import { suggestChoices } from "../../diagnostics/suggest.ts";
import type { Project } from "../../project/load.ts";
import type { Destination } from "../check/compare.ts";
import { askRecord, type Past } from "../check/record.ts";
import type { Result } from "../find/cells.ts";
import { readTable } from "../read-table.ts";
import type { LegRequest } from "../request.ts";
import { type Closure, formatLegFile, listResultKeys, type NewLeg } from "./leg-file.ts";
import { listChangedCells, mergeLeg } from "./merge-leg.ts";
import { checkPlan, choosePath, findTrip, type Plan } from "./plan.ts";
import { type SavedTable, tabulate } from "./save-table.ts";

/** Returns the adjustment that the options give, or else the one that the leg had, or else the mean. */
function chooseAdjustment(
  { adjust, adjustLegs, hold = [] }: LegRequest,
  { signals }: Content,
  replaced: Leg | undefined,
  measured: readonly string[],
): Closure["adjust"] {
  if (adjust === "none" || (replaced?.adjust === "none" && !adjust && !adjustLegs && hold.length === 0)) return "none";
  const had = replaced && getAdjustment(replaced);
  const { estimator = "mean", legs, fixed = new Map<string, string>(), why } = had ? toPlainAdjustment(had) : {};
  // A standing hold is for a leg's first correction, so that no stored one changes.
  const standing = (had ? [] : signals.holds).filter(({ constellation }) =>
    signals.codes.some((code) => code.constellation === constellation && measured.includes(code.name)),
  );
  const asked = hold
    .map((name) => choose(name, signals.constellations, "a constellation"))
    .filter((name) => Number(fixed.get(name)) !== 0 && !standing.some(({ constellation }) => constellation === name));
  const held = [...standing.map(({ constellation }) => constellation), ...asked];
  const isHeld = (key: string): boolean =>
    signals.codes.some(({ name, constellation }) => name === key && held.includes(constellation));
  const all = new Map([...[...fixed].filter(([key]) => !isHeld(key)), ...held.map((name) => [name, "0"] as const)]);
  const reasons = dropEmpty([
    why,
    ...distinct(standing.map((each) => each.why)),
    asked.length > 0 && `${formatList(asked)} ${asked.length > 1 ? "are" : "is"} held at the reference’s values.`,
  ]);
  return {
    estimator: adjust ?? estimator,
    legs: adjustLegs ?? legs,
    fixed: all.size > 0 ? all : undefined,
    why: reasons.length > 1 ? reasons.map(endSentence).join(" ") : reasons[0],
  };
}

/** Returns the receiver that closes the leg, and the values that its results rest on. The first trip has none. */
function findReference(
  request: LegRequest,
  content: Content,
  replaced: Leg | undefined,
  record: (receiver: string) => Past,
): Destination["reference"] {
  const trips = content.trips.filter(({ id }) => compareTrips(id, request.trip) <= 0);
  if (trips.every(({ id }) => id === request.trip)) {
    if (request.hold) fail("first-trip", "The first trip has no correction to hold.", "Leave out --hold.");
    return undefined;
  }
  const typed = request.reference ?? replaced?.reference ?? trips.flatMap(({ legs }) => legs).at(-1)?.reference;
  if (!typed) fail("missing-key", "No earlier leg has a reference to take.", "Name one with --reference.");
  const { name } = requireReceiver(getNetworkAtTrip(content.network, request.trip), typed, undefined);
  // The rest of an updated leg was reduced against what it says already.
  if (request.update && replaced?.reference === name)
    return { name, values: new Map([...(replaced.against?.values ?? [])].map(([code, { digits }]) => [code, digits])) };
  return { name, values: record(name).expected?.values ?? new Map() };
}

/** Returns how the leg is closed, and moves the reference's own values out of `results`. */
function closeLeg(
  request: LegRequest,
  content: Content,
  { name: reference, values }: NonNullable<Destination["reference"]>,
  { results, notices }: { results: Result[]; notices: Diagnostic[] },
  replaced: Leg | undefined,
): Closure {
  const against = new Map<string, string>();
  const row = results.find(({ receiver }) => receiver === reference);
  for (const { name: code } of content.signals.codes) {
    const digits = row?.values.get(code) ?? values.get(code);
    if (digits) against.set(code, digits);
    const message = `${reference} is the reference, so its values in the table are recorded under "against".`;
    if (row?.values.delete(code)) notices.push(notice("reference-values", undefined, message));
  }
  if (row) Object.assign(row, { kind: undefined, relative: false, entered: undefined });
  const measured = [...values.keys(), ...results.flatMap((result) => [...result.values.keys()])];
  return { reference, against, adjust: chooseAdjustment(request, content, replaced, measured) };
}

/** Returns the leg's path and the leg that is there. It fails unless the options and the content allow writing. */
function placeLeg(
  project: Project,
  request: LegRequest,
  reading: Reading,
): { content: Content; path: string; replaced?: Leg } {
  const [{ files }, { trip: id, leg: name, force, update }] = [project, request];
  const { legs = [], transfers = [], interims = [] } = reading.content?.trips.find((trip) => trip.id === id) ?? {};
  const replaced = legs.find(({ leg }) => equalsIgnoringCase(leg, name));
  const path = replaced?.place.file ?? choosePath(files, id, name, "leg");
  if ([...legs, ...transfers, ...interims].some((tripFile) => tripFile !== replaced && tripFile.place.file === path)) {
    const message = "This file holds another leg or a transfer, or interim values.";
    fail("exists", message, "Give the new leg another name.", startOfFile(path));
  }
  if (files.has(path) && !force && !update) {
    const hint = "Add --update to merge the table into it, or --force if the table is the whole leg.";
    fail("exists", "This file exists already.", hint, startOfFile(path));
  }
  // The faults of a file about to be edited, or of a trip that so far has no leg, do not stand in the way.
  const isOwn = (file = ""): boolean =>
    (file === path && Boolean(force || replaced)) ||
    file === choosePath(files, id, name, "leg").replace(/\.ya?ml$/, ".md");
  const blocking = reading.diagnostics.filter(
    ({ rule, place }) => !isOwn(place?.file) && !(rule === "missing-file" && place?.file.includes(id)),
  );
  if (!reading.content || hasErrors(blocking)) throw new Failure(arrangeDiagnostics(blocking, reading.texts));
  if (update && !replaced) {
    const hint = `${suggestChoices(
      name,
      legs.map(({ leg }) => leg),
    )} To start a leg, leave out --update.`;
    fail("unknown-leg", `${id} has no leg "${name}" to update.`, hint);
  }
  return { content: reading.content, path, replaced };
}

function makeDestination(request: LegRequest, content: Content, replaced: Leg | undefined): Destination {
  const record = askRecord(content, request.trip, { replaced });
  const reference = findReference(request, content, replaced, record);
  const needsNone = [reference?.name, ...(request.update ? (replaced?.receivers ?? []) : []).map(({ name }) => name)];
  const needsCodes = (receiver: string): boolean => !needsNone.includes(receiver);
  return { content, trip: request.trip, record, reference, replaced: replaced?.receivers, needsCodes };
}

async function readLeg(
  request: LegRequest,
  content: Content,
  replaced: Leg | undefined,
): Promise<{ leg: NewLeg; notices: Diagnostic[] }> {
  const { trip: id, update } = request;
  const destination = makeDestination(request, content, replaced);
  const { reference } = destination;
  const { results, notices } = await readTable(request, destination);
  const trip = content.trips.find((each) => each.id === id);
  if (!trip) notices.push(notice("new-trip", undefined, `This starts a new trip, ${id}.`));
  const phase = request.phase ?? replaced?.phase ?? Math.max(0, ...(trip?.legs ?? []).map((leg) => leg.phase)) + 1;
  const closure = reference && closeLeg(request, content, reference, { results, notices }, replaced);
  const had = replaced?.reports ?? [];
  const named = request.report?.map((link) => had.find((each) => each.link === link) ?? { link });
  const reports = update ? distinct([...had, ...(named ?? [])]) : (named ?? had);
  return { leg: { leg: request.leg, phase, closure, reports, results }, notices };
}

/** Returns the text of the leg's file. One that exists is edited in place, unless it cannot be read as a leg. */
function makeLegText(
  path: string,
  leg: NewLeg,
  request: LegRequest,
  { network: first, signals }: Content,
  old: { text?: string; isLeg: boolean },
): Pick<Plan, "edits"> & { text: string } {
  const tree = old.text === undefined ? undefined : attempt([], () => parseYaml(path, old.text ?? ""));
  const network = getNetworkAtTrip(first, request.trip);
  const merge = { isWhole: !request.update, network, codes: signals.codes.map(({ name }) => name) };
  const { text, kept } =
    tree && old.isLeg
      ? mergeLeg(old.text ?? "", tree, leg, merge)
      : {
          text: formatLegFile(path, {
            ...leg,
            results: leg.results.filter((result) => listResultKeys(result).length > 0),
          }),
          kept: new Map(),
        };
  const lostComments = listComments(old?.text ?? "").filter((comment) => !text.includes(comment.trimEnd()));
  return { text, edits: tree && { cells: listChangedCells(tree, parseYaml(path, text), network), kept, lostComments } };
}

function checkNames(project: Project, typed: LegRequest): LegRequest {
  const trip = findTrip(project, typed.trip);
  if (!parseTripYear(trip)) fail("bad-name", `"${trip}" cannot be a trip.`, TRIP_ID_HINT);
  return { ...typed, trip, leg: checkLegName(typed.leg.trim()) };
}

/** Returns a leg's table as plain CSV. */
export function tabulateLeg(project: Project, typed: LegRequest): Promise<SavedTable> {
  const request = checkNames(project, typed);
  const { content, replaced } = placeLeg(project, { ...request, force: true }, readContent(project.files));
  return tabulate(request, makeDestination(request, content, replaced), request.leg);
}

/** Works out the files that add or change a leg, and checks the memorandum as it would be with them. */
export async function planLeg(project: Project, typed: LegRequest): Promise<Plan> {
  const request = checkNames(project, typed);
  const reading = readContent(project.files);
  const { content, path, replaced } = placeLeg(project, request, reading);
  const { leg, notices } = await readLeg(request, content, replaced);
  const { text, edits } = makeLegText(path, leg, request, content, {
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
  return { ...checkPlan(project, reading, { path, text }, leg.results, notices), edits };
}
