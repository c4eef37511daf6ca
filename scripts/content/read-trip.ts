import { compareText } from "../common/lists.ts";
import { equalsIgnoringCase } from "../common/text.ts";
import { type Diagnostic, error, type Place, startOfFile } from "../diagnostics/diagnostic.ts";
import { suggestChoices } from "../diagnostics/suggest.ts";
import { compareDates, isBefore } from "./dates.ts";
import type { Interim } from "./formats/interim.ts";
import type { Leg } from "./formats/leg.ts";
import type { Transfer } from "./formats/transfer.ts";
import type { TripFolder } from "./layout.ts";
import type { Trip } from "./model.ts";
import type { Reader } from "./reader.ts";
import type { Shape } from "./yaml/shapes.ts";
import type { Tree } from "./yaml/tree.ts";

export interface TripShapes {
  leg: Shape<Leg>;
  transfer: Shape<Transfer>;
  interim: Shape<Interim>;
}

export const TRIP_TEXTS = ["part", "annex"];

/** Says in words what two interim files both change, or returns undefined if their order does not matter. */
function describeOverlap(a: Interim, b: Interim): string | undefined {
  if (a.withdrawn || b.withdrawn) return undefined;
  if (a.rebase || b.rebase) return "a re-base touches every receiver";
  const shared = a.receivers.find(({ name }) => b.receivers.some((other) => other.name === name));
  return shared && `both list ${shared.name}`;
}

function checkOrder(interim: Interim, other: Interim): Diagnostic[] {
  const shared = describeOverlap(interim, other);
  const { date, places } = interim;
  if (!shared) return [];
  if (!date) {
    const message = `Nothing says whether ${interim.interim} comes before or after ${other.interim}, and ${shared}.`;
    return [error("missing-key", places.interim, message, 'Add "date:" to this file.')];
  }
  if (!other.date || isBefore(date, other.date) || isBefore(other.date, date)) return [];
  const message = `This date does not tell whether ${interim.interim} comes before or after ${other.interim} (${other.date}), and ${shared}.`;
  return [error("bad-date", places.date, message, "Give each its own day.")];
}

/** Sorts a trip's interim files into the order in which they apply. Where that matters, dates must decide it. */
function orderInterims(interims: readonly Interim[], diagnostics: Diagnostic[]): Interim[] {
  for (const interim of interims)
    diagnostics.push(...interims.flatMap((other) => (other === interim ? [] : checkOrder(interim, other))).slice(0, 1));
  return interims.toSorted(
    (a, b) => compareDates(a.date ?? "1900", b.date ?? "1900") || compareText(a.interim, b.interim),
  );
}

function checkDuplicates(uses: { label: string; place: Place | undefined }[], hint: string): Diagnostic[] {
  return uses.flatMap((use, index) => {
    const earlier = uses.slice(0, index).find(({ label }) => equalsIgnoringCase(label, use.label));
    return earlier ? [error("duplicate-leg", use.place, `${use.label} is taken by ${earlier.place?.file}.`, hint)] : [];
  });
}

function detectFormat(tree: Tree): keyof TripShapes {
  const has = (keys: RegExp): boolean => tree.kind === "map" && tree.entries.some(({ key }) => keys.test(key));
  if (has(/^(transfer|periods)$/i)) return "transfer";
  return has(/^(interim|rebase|why)$/i) && !has(/^leg$/i) ? "interim" : "leg";
}

/** Reads the files of one trip. `whole` is false if a leg, transfer or interim file could not be used. */
export function readTrip(
  folder: TripFolder,
  shapes: TripShapes | undefined,
  reader: Reader,
): { trip: Trip; whole: boolean } {
  const { diagnostics } = reader;
  const trip: Trip = { id: folder.id, year: folder.year, legs: [], transfers: [], interims: [], texts: new Map() };
  const texts = new Map([...folder.texts].map(([stem, path]) => [stem, reader.markdown(path)]));
  trip.part = texts.get("part");
  trip.annex = texts.get("annex");
  for (const [stem, path] of folder.data) {
    const tree = reader.yaml(path);
    if (!tree || !shapes) continue;
    const tripFile = shapes[detectFormat(tree)].read(tree, diagnostics);
    if (!tripFile) continue;
    const text = TRIP_TEXTS.includes(stem) ? undefined : texts.get(stem);
    if ("interim" in tripFile) {
      trip.interims.push(tripFile);
      const hint = 'Put its words under "why", or in this trip\'s annex.md.';
      const message = "An interim file has no section, so this text would not appear.";
      if (text) diagnostics.push(error("stray-file", startOfFile(text.file), message, hint));
      continue;
    }
    if ("leg" in tripFile) trip.legs.push(tripFile);
    else trip.transfers.push(tripFile);
    if (text) trip.texts.set("leg" in tripFile ? tripFile.leg : tripFile.transfer, text);
  }
  const stems = [...TRIP_TEXTS, ...folder.data.keys()];
  for (const [stem, path] of folder.texts) {
    if (stems.includes(stem)) continue;
    const fileNames = stems.map((known) => `${known}.md`);
    const hint = suggestChoices(`${stem}.md`, fileNames);
    diagnostics.push(
      error("stray-file", startOfFile(path), "This text belongs to no leg or transfer of its trip.", hint),
    );
  }
  if (folder.data.size === trip.interims.length) {
    const place = startOfFile([...folder.data.values(), ...folder.texts.values()][0] ?? folder.id);
    const hint =
      trip.interims.length > 0
        ? "An interim file lies in the folder of the trip that it follows: move it there."
        : "Add one with g1memo add-leg.";
    diagnostics.push(error("missing-file", place, `The trip ${trip.id} has no leg.`, hint));
  }
  const names = [
    ...trip.legs.map(({ leg, places }) => ({ label: `The name ${leg}`, place: places.leg })),
    ...trip.transfers.map(({ transfer, places }) => ({ label: `The name ${transfer}`, place: places.transfer })),
    ...trip.interims.map(({ interim, places }) => ({ label: `The name ${interim}`, place: places.interim })),
  ];
  const phases = trip.legs.map(({ phase, places }) => ({ label: `Phase ${phase}`, place: places.phase }));
  const doubled = [
    ...checkDuplicates(names, "Each needs its own name."),
    ...checkDuplicates(phases, "Each leg needs its own phase. Give a higher one to the leg that was measured later."),
  ];
  diagnostics.push(...doubled);
  trip.legs.sort((a, b) => a.phase - b.phase);
  trip.transfers.sort((a, b) => compareText(a.transfer, b.transfer));
  trip.interims = orderInterims(trip.interims, diagnostics);
  return { trip, whole: names.length > 0 && names.length === folder.data.size && doubled.length === 0 };
}
