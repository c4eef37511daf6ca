import type { Interim } from "./formats/interim.ts";
import type { Leg } from "./formats/leg.ts";
import type { Memo, Version } from "./formats/memo.ts";
import type { Network } from "./formats/network.ts";
import type { Signals } from "./formats/signals.ts";
import type { Transfer } from "./formats/transfer.ts";
import type { Narrative } from "./narrative/parse.ts";

/** The bytes of files, by their path from the project's folder, with forward slashes. */
export type Files = ReadonlyMap<string, Uint8Array>;

export interface Trip {
  id: string;
  year: number;
  /** Sorted by phase. */
  legs: Leg[];
  transfers: Transfer[];
  /** What happened between this trip and the next, in the order in which they apply. */
  interims: Interim[];
  part?: Narrative;
  annex?: Narrative;
  /** The author's own text for a leg or transfer, by the name of that leg or transfer. */
  texts: Map<string, Narrative>;
}

export const CHAPTERS = ["introduction", "method", "references", "supplement"] as const;
export type Chapter = (typeof CHAPTERS)[number];

export interface Content {
  memo: Memo;
  /** A path in `sources`. */
  logo?: string;
  network: Network;
  signals: Signals;
  /** Oldest first. */
  trips: Trip[];
  chapters: Partial<Record<Chapter, Narrative>>;
  /** The files that the memorandum is made from. */
  sources: Files;
  /** Names what could not be read, so that later stages do not report the errors that follow from it. */
  damage: { receivers: Set<string>; trips: Set<string>; texts: boolean };
}

export function currentVersion({ versions }: Memo): Version {
  const last = versions.at(-1);
  if (!last) throw new Error("A memorandum has at least one version.");
  return last;
}

/** Returns every Markdown text with its role, such as TRIP/annex, which does not depend on its file's name. */
export function listNarratives({ chapters, trips }: Content): [role: string, narrative: Narrative][] {
  const ofTrips = trips.flatMap(({ id, part, annex, texts }) =>
    [["part", part] as const, ["annex", annex] as const, ...texts].map(
      ([role, narrative]) => [`${id}/${role}`, narrative] as const,
    ),
  );
  return [...Object.entries(chapters), ...ofTrips].filter((pair): pair is [string, Narrative] => pair[1] !== undefined);
}
