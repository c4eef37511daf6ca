import { compareText } from "../common/lists.ts";
import { type Diagnostic, error, startOfFile } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { getExtension, isImage } from "./file-types.ts";
import { CHAPTERS } from "./model.ts";
import { compareTrips, parseTripYear, TRIP_ID_HINT } from "./names.ts";

export interface TripFolder {
  id: string;
  year: number;
  /** `data` has the YAML files and `texts` the Markdown files, each by its lower-case name without the ending. */
  data: Map<string, string>;
  texts: Map<string, string>;
}

export interface Layout {
  /** The paths of the files directly in content/, by their usual name, such as memo.yaml. */
  top: Map<string, string>;
  trips: TripFolder[];
}

const TOP_FILES = ["memo.yaml", "network.yaml", "signals.yaml", ...CHAPTERS.map((chapter) => `${chapter}.md`)];

/** Gives every file its role. A file without one may be a leg that would be left out, so it is an error. */
export function readLayout(paths: Iterable<string>, diagnostics: Diagnostic[]): Layout {
  const top = new Map<string, string>();
  const trips = new Map<string, TripFolder>();
  const reportStray = (path: string, message: string, hint: string): void => {
    diagnostics.push(error("stray-file", startOfFile(path), message, hint));
  };
  const assignRole = (roles: Map<string, string>, role: string, path: string): void => {
    const holder = roles.get(role);
    if (holder) reportStray(path, `This file doubles ${holder}.`, "Keep one of the two.");
    else roles.set(role, path);
  };
  for (const path of [...paths].sort(compareText)) {
    const [, first = "", id = "", name, ...deeper] = path.split("/");
    const extension = getExtension(path).replace("yml", "yaml");
    if (isImage(path)) continue;
    if (first !== "trips" || !name) {
      const role = first.toLowerCase().replace(/\.yml$/, ".yaml");
      const hint =
        didYouMean(first, [...TOP_FILES, "trips"]) ?? "Legs go in content/trips/TRIP/. Move other files out.";
      if (TOP_FILES.includes(role) && !id) assignRole(top, role, path);
      else reportStray(path, "This file has no role in the memorandum.", hint);
      continue;
    }
    const year = parseTripYear(id);
    if (year === undefined) reportStray(path, `The folder "${id}" is not named like a trip.`, TRIP_ID_HINT);
    else if (deeper.length > 0 || !["yaml", "md"].includes(extension)) {
      const hint =
        "A trip folder holds .yaml files, .md files and images. Rename this one, or move it out of content/.";
      reportStray(path, "This file is neither a leg, a transfer nor a text of its trip.", hint);
    } else {
      const trip = trips.get(id) ?? { id, year, data: new Map(), texts: new Map() };
      trips.set(id, trip);
      assignRole(extension === "md" ? trip.texts : trip.data, name.replace(/\.[^.]+$/, "").toLowerCase(), path);
    }
  }
  return { top, trips: [...trips.values()].sort((a, b) => compareTrips(a.id, b.id)) };
}
