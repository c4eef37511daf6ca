import type { Leg } from "../../content/formats/leg.ts";
import { needReceiver } from "../../content/formats/network.ts";
import { type Estimator, legName } from "../../content/formats/vocabulary.ts";
import { TRIP_ID_HINT, tripYear } from "../../content/layout.ts";
import type { Content } from "../../content/model.ts";
import { readContent } from "../../content/read.ts";
import { TRIP_TEXTS } from "../../content/read-trip.ts";
import { appendItem, encodeLike, yamlText } from "../../content/yaml/edit.ts";
import { attempt, type Diagnostic, Failure, fail, hasErrors, notice, startOf } from "../../diagnostics/diagnostic.ts";
import { arrange } from "../../diagnostics/format.ts";
import { compareText } from "../../diagnostics/words.ts";
import { slug } from "../../document/labels.ts";
import { computeTrips } from "../../metrology/compute.ts";
import { toDigits } from "../../metrology/exact.ts";
import { type Compilation, compile } from "../../pipeline/compile.ts";
import type { Project } from "../../project/load.ts";
import type { SheetOptions } from "../../sheets/grid.ts";
import { legFile, type NewLeg } from "../../sheets/leg-file.ts";
import { readSheet } from "../../sheets/read-sheet.ts";
import type { SheetResult } from "../../sheets/results.ts";

export interface LegRequest extends SheetOptions {
  trip: string;
  leg: string;
  table: { name: string; bytes: Uint8Array };
  phase?: number;
  reference?: string;
  adjust?: Estimator | "none";
  adjustLegs?: string[];
  report?: string[];
  force?: boolean;
}

/** Nothing is written yet. */
export interface LegPlan {
  path: string;
  /** The leg's file, and network.yaml where receivers are new. */
  files: Map<string, Uint8Array>;
  registered: SheetResult[];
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

function closureOf(
  request: LegRequest,
  year: number,
  content: Content,
  results: SheetResult[],
  replaced: Leg | undefined,
  notices: Diagnostic[],
): NewLeg["closure"] {
  const { trips } = computeTrips(content, []);
  const earlier = trips.filter(({ trip }) => (trip.year - year || compareText(trip.id, request.trip)) < 0);
  if (earlier.length === 0) return undefined;
  const own = trips.find(({ trip }) => trip.id === request.trip);
  const typed =
    request.reference ??
    replaced?.reference ??
    [...earlier, own].flatMap((each) => each?.trip.legs ?? []).at(-1)?.reference;
  if (!typed) fail("missing-key", "No earlier leg has a reference to take.", "Name one with --reference.");
  const reference = needReceiver(content.network, typed, undefined).name;
  const previous = earlier.findLast(({ annex }) => annex.has(reference))?.annex.get(reference)?.values;
  const against = new Map<string, string>();
  const row = results.find(({ receiver }) => receiver === reference);
  for (const { name: code } of content.signals.codes) {
    const known = previous?.get(code) ?? own?.annex.get(reference)?.values.get(code);
    const digits = row?.values.get(code) ?? (known && toDigits(known.value, known.decimals ?? 1));
    if (digits) against.set(code, digits);
    if (row?.values.delete(code))
      notices.push(
        notice(
          "reference-values",
          undefined,
          `${reference} is the reference, so its values in the table are recorded under "against".`,
        ),
      );
  }
  if (row) Object.assign(row, { kind: undefined, relative: false, entered: undefined });
  return { reference, against, ...adjustmentOf(request, replaced?.adjust) };
}

/** What the options say, or else what the leg being replaced had, or else the mean. */
function adjustmentOf(
  { adjust, adjustLegs }: LegRequest,
  before: Leg["adjust"],
): { adjust: Estimator | "none"; legs?: string[] } {
  if (before === "none") return { adjust: adjust ?? (adjustLegs ? "mean" : "none"), legs: adjustLegs };
  return { adjust: adjust ?? before?.estimator ?? "mean", legs: adjustLegs ?? before?.legs?.map(({ text }) => text) };
}

/** Works out the files that add a leg, and checks the memorandum as it would be with them. */
export async function planLeg(project: Project, request: LegRequest): Promise<LegPlan> {
  const { trip: id, table } = request;
  const name = legName(request.leg.trim());
  const year = tripYear(id) ?? fail("bad-name", `"${id}" cannot be a trip.`, TRIP_ID_HINT);
  const reading = readContent(project.files);
  const { legs = [], transfers = [] } = reading.content?.trips.find((trip) => trip.id === id) ?? {};
  const replaced = legs.find(({ leg }) => leg.toLowerCase() === name.toLowerCase());
  const stem = `content/trips/${id}/${slug(name) || "leg"}${TRIP_TEXTS.includes(slug(name)) ? "-leg" : ""}`;
  const path = replaced?.place.file ?? [`${stem}.yml`].find((each) => project.files.has(each)) ?? `${stem}.yaml`;
  if ([...legs, ...transfers].some((study) => study !== replaced && study.place.file === path))
    fail("exists", "This file holds another leg or a transfer.", "Give the new leg another name.", startOf(path));
  if (project.files.has(path) && !request.force)
    fail("exists", "This file exists already.", "To replace it, and any edits made in it, add --force.", startOf(path));
  // The faults of a file about to be replaced, or of a trip that so far has only its text, do not stand in the way.
  const blocking = reading.diagnostics.filter(
    ({ rule, place }) =>
      place?.file !== path && !(rule === "missing-file" && place?.file.includes(id)) && place?.file !== `${stem}.md`,
  );
  const { content } = reading;
  if (!content || hasErrors(blocking)) throw new Failure(arrange(blocking, reading.texts));

  const { network, signals } = content;
  const { results, notices } = await readSheet(table.name, table.bytes, {
    ...request,
    network,
    tripYear: year,
    codes: signals.codes.map((code) => code.name),
  });
  const phase = request.phase ?? replaced?.phase ?? Math.max(0, ...legs.map((leg) => leg.phase)) + 1;
  const closure = closureOf(request, year, content, results, replaced, notices);
  const blank = results.find(
    ({ receiver, values }) => receiver !== closure?.reference && !signals.codes.some((code) => values.has(code.name)),
  );
  if (blank)
    fail(
      "empty-value",
      `${blank.reportedAs} has no value for any code.`,
      "Give its results, or remove the row.",
      blank.place,
    );
  if (!content.trips.some((trip) => trip.id === id))
    notices.push(notice("new-trip", undefined, `This starts a new trip, ${id}.`));
  const listed = results.filter(({ values, date, note }) => values.size > 0 || date || note);
  const files = new Map<string, Uint8Array>([
    [
      path,
      Buffer.from(
        legFile(path, { leg: name, phase, closure, reports: request.report ?? replaced?.reports, results: listed }),
      ),
    ],
  ]);

  const registered = results.filter(({ newAt }) => newAt);
  const networkPath = network.laboratories[0]?.place.file;
  if (networkPath && registered.length > 0) {
    const register = (text: string, { receiver, newAt = "" }: SheetResult): string =>
      appendItem(text, ["laboratories", newAt, "receivers"], yamlText(receiver));
    files.set(
      networkPath,
      encodeLike(project.files.get(networkPath), registered.reduce(register, reading.texts.get(networkPath) ?? "")),
    );
  }

  const problems: Diagnostic[] = [];
  const compilation = attempt(problems, () => compile(new Map([...project.files, ...files])));
  const diagnostics = arrange([...notices, ...(compilation?.diagnostics ?? problems)], new Map());
  if (hasErrors(problems.filter(({ rule }) => !SETTLED_BY_HAND.includes(rule)))) throw new Failure(diagnostics);
  return { path, files, registered, compilation, diagnostics };
}
