import { distinct } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { compareDates, getYear, parseDate } from "../../content/dates.ts";
import { checkLegName, isSetUp } from "../../content/formats/shared-keys.ts";
import { type Reading, readContent } from "../../content/read.ts";
import { choose } from "../../content/yaml/shapes.ts";
import { Failure, fail, hasErrors, notice, startOfFile } from "../../diagnostics/diagnostic.ts";
import { arrangeDiagnostics } from "../../diagnostics/format.ts";
import type { Project } from "../../project/load.ts";
import type { Destination } from "../check/compare.ts";
import { askRecord } from "../check/record.ts";
import { formatNature } from "../find/wording.ts";
import { readTable } from "../read-table.ts";
import type { InterimRequest } from "../request.ts";
import { formatInterimFile } from "./leg-file.ts";
import { checkPlan, choosePath, type Plan } from "./plan.ts";
import { type SavedTable, tabulate } from "./save-table.ts";

function makeDestination({ content, diagnostics, texts }: Reading, request: InterimRequest): Destination {
  if (!content || hasErrors(diagnostics)) throw new Failure(arrangeDiagnostics(diagnostics, texts));
  const trips = content.trips.map(({ id }) => id);
  const trip = request.trip ? choose(request.trip, trips, "a trip") : trips.at(-1);
  if (!trip) fail("missing-file", "Interim values follow a trip, and there is none.", "Start one with g1memo add-leg.");
  const year = request.date ? getYear(parseDate(request.date, undefined)) : undefined;
  const interims = content.trips.find(({ id }) => id === trip)?.interims.map(({ interim }) => interim);
  return { content, trip, year, interims, record: askRecord(content, trip, { isInterim: true }), isInterim: true };
}

/** Steps are read as offsets are, so that whole delays in their place are noticed. */
function withSteps(request: InterimRequest): InterimRequest {
  return request.step ? { ...request, kind: ["offset", ...(request.kind ?? [])] } : request;
}

/** Returns an interim calibration's table as plain CSV. */
export function tabulateInterim(project: Project, request: InterimRequest): Promise<SavedTable> {
  return tabulate(withSteps(request), makeDestination(readContent(project.files), request));
}

/** Works out the file of an interim calibration, and checks the memorandum as it would be with it. */
export async function planInterim(project: Project, request: InterimRequest): Promise<Plan> {
  const reading = readContent(project.files);
  const destination = makeDestination(reading, request);
  const { trip, record } = destination;
  const calId = checkLegName(request.calId.trim());
  const path = choosePath(project.files, trip, calId, "interim");
  if (project.files.has(path)) {
    const hint = "Edit it, remove it, or give the new calibration a Cal_Id of its own.";
    fail("exists", "This file exists already.", hint, startOfFile(path));
  }

  const typedDate = request.date && parseDate(request.date, undefined);
  const { results, notices } = await readTable(withSteps(request), destination);
  const entered = results.find((result) => result.entered?.length);
  if (entered) {
    const hint = "Add --column Entered=none, and --kind offset if they are offsets.";
    fail("unknown-key", "An interim file cannot say which values are entered.", hint, entered.place);
  }
  const dates = distinct(results.flatMap(({ date }) => date ?? [])).sort(compareDates);
  const date = typedDate ?? dates.at(-1);
  if (dates.some((each) => each !== date))
    notices.push(
      notice(
        "assumed",
        undefined,
        `An interim file has one date, which is ${date}. The table has ${formatList(dates)}.`,
        "--date gives another.",
      ),
    );
  if (request.step && !date) fail("missing-key", "A step counts from its date, and none is given.", "Add --date.");
  const text = formatInterimFile(
    path,
    { ...request, calId, date },
    results.map((result) => ({ ...result, date: undefined, entered: undefined })),
  );
  const changes = results.flatMap((result) => {
    const { expected } = record(result.receiver);
    const [before, after] = [formatNature(expected ?? result), formatNature(result)];
    // The file's own notes give the figures of a step.
    const given = [...result.values].filter(([code]) => isSetUp(code) || !(request.step && result.relative));
    return given.map(([code, digits]) => {
      const kinds = before === after || isSetUp(code) ? "" : ` (the kind changes from ${before} to ${after})`;
      return [result.reportedAs, code, `${expected?.values.get(code) ?? "(none)"} → ${digits}${kinds}`];
    });
  });
  return { ...checkPlan(project, reading, { path, text }, results, notices), changes };
}
