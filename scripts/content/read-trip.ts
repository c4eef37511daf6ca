import { type Diagnostic, error, type Place, startOf } from "../diagnostics/diagnostic.ts";
import { choicesHint } from "../diagnostics/suggest.ts";
import { compareText } from "../diagnostics/words.ts";
import type { Leg } from "./formats/leg.ts";
import type { Transfer } from "./formats/transfer.ts";
import type { TripFolder } from "./layout.ts";
import type { Trip } from "./model.ts";
import type { Reader } from "./reader.ts";
import type { Shape } from "./yaml/shape.ts";

export interface TripShapes {
  leg: Shape<Leg>;
  transfer: Shape<Transfer>;
}

export const TRIP_TEXTS = ["part", "annex"];

function clashes(uses: { label: string; place: Place | undefined }[], hint: string): Diagnostic[] {
  return uses.flatMap((use, index) => {
    const earlier = uses.slice(0, index).find(({ label }) => label.toLowerCase() === use.label.toLowerCase());
    return earlier ? [error("duplicate-leg", use.place, `${use.label} is taken by ${earlier.place?.file}.`, hint)] : [];
  });
}

/** `whole` is false where a leg or transfer could not be used. */
export function readTrip(
  folder: TripFolder,
  shapes: TripShapes | undefined,
  reader: Reader,
): { trip: Trip; whole: boolean } {
  const { diagnostics } = reader;
  const trip: Trip = { id: folder.id, year: folder.year, legs: [], transfers: [], texts: new Map() };
  const texts = new Map([...folder.texts].map(([stem, path]) => [stem, reader.markdown(path)]));
  trip.part = texts.get("part");
  trip.annex = texts.get("annex");
  for (const [stem, path] of folder.data) {
    const tree = reader.yaml(path);
    if (!tree || !shapes) continue;
    const isTransfer = tree.kind === "map" && tree.entries.some(({ key }) => /^(transfer|periods)$/i.test(key));
    const study = (isTransfer ? shapes.transfer : shapes.leg).read(tree, diagnostics);
    if (!study) continue;
    if ("leg" in study) trip.legs.push(study);
    else trip.transfers.push(study);
    const text = TRIP_TEXTS.includes(stem) ? undefined : texts.get(stem);
    if (text) trip.texts.set("leg" in study ? study.leg : study.transfer, text);
  }
  const stems = [...TRIP_TEXTS, ...folder.data.keys()];
  for (const [stem, path] of folder.texts) {
    if (stems.includes(stem)) continue;
    const hint = choicesHint(
      `${stem}.md`,
      stems.map((known) => `${known}.md`),
    );
    diagnostics.push(error("stray-file", startOf(path), "This text belongs to no leg or transfer of its trip.", hint));
  }
  if (folder.data.size === 0) {
    const place = startOf([...folder.texts.values()][0] ?? folder.id);
    diagnostics.push(error("missing-file", place, `The trip ${trip.id} has no leg.`, "Add one with g1memo add-leg."));
  }
  const names = [
    ...trip.legs.map(({ leg, places }) => ({ label: `The name ${leg}`, place: places.leg })),
    ...trip.transfers.map(({ transfer, places }) => ({ label: `The name ${transfer}`, place: places.transfer })),
  ];
  const phases = trip.legs.map(({ phase, places }) => ({ label: `Phase ${phase}`, place: places.phase }));
  const doubled = [...clashes(names, "Each needs its own name."), ...clashes(phases, "Each leg needs its own phase.")];
  diagnostics.push(...doubled);
  trip.legs.sort((a, b) => a.phase - b.phase);
  trip.transfers.sort((a, b) => compareText(a.transfer, b.transfer));
  return { trip, whole: names.length > 0 && names.length === folder.data.size && doubled.length === 0 };
}
