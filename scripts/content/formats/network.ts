import { equalsIgnoringCase, findIgnoringCase } from "../../common/text.ts";
import { type Diagnostic, error, fail, type Place } from "../../diagnostics/diagnostic.ts";
import { didYouMean } from "../../diagnostics/suggest.ts";
import { parseTripYear, TRIP_ID_HINT } from "../names.ts";
import {
  listOf,
  mapOf,
  name,
  optional,
  placedText,
  type Read,
  record,
  refined,
  required,
  scalar,
  text,
  toOneLine,
} from "../yaml/shapes.ts";

export const GROUPS = [1, 2, "none"] as const;
type Group = (typeof GROUPS)[number];

export interface Laboratory {
  name: string;
  /** The laboratory that organises the trips has neither a region nor a group. */
  region?: string;
  /** "none" once it has left the trips. */
  group?: Group;
  place: Place;
}

export interface Receiver {
  /** The name under "laboratories". It equals `name` until that name passes to another receiver. */
  id: string;
  name: string;
  otherNames: string[];
  laboratory: Laboratory;
  /** Its position in network.yaml, which orders every table. */
  rank: number;
  place: Place;
}

/** From one trip on, a laboratory has another group or region, or a receiver another laboratory or one more name. */
export interface NetworkChange {
  from: string;
  /** For a move that an interim file records, that file's name. It then applies after the trip `from`. */
  interim?: string;
  /** A receiver's id for "laboratory" and "aka", and otherwise a laboratory's name. */
  subject: string;
  key: "laboratory" | "aka" | "group" | "region";
  value: string;
  place: Place;
}

/** The state at the first trip, unless it comes from `getNetworkAtTrip`. */
export interface Network {
  laboratories: Laboratory[];
  receivers: Receiver[];
  /** Each receiver under every name that it has, in lower case. */
  byName: Map<string, Receiver>;
  /** Oldest first. */
  changes: NetworkChange[];
}

const group = scalar("1, 2 or none", { enum: GROUPS }, (typed, place): Group => {
  if (equalsIgnoringCase(typed, "none")) return "none";
  const value = Number(typed);
  if (value === 1 || value === 2) return value;
  return fail(
    "unknown-value",
    `There is no Group ${typed}.`,
    'Write 1 or 2, or "none" for a laboratory that leaves.',
    place,
  );
});

const firstGroup = refined(group, (value, place) => {
  if (value !== "none") return value;
  const hint = 'Leave its group as it was, and add under "changes": - { from: TRIP, laboratory: NAME, group: none }';
  return fail("unknown-value", "This is the state at the first trip, so a laboratory cannot leave here.", hint, place);
});

const tripId = name((typed, place) => {
  if (parseTripYear(typed)) return typed;
  const hint = `${TRIP_ID_HINT} For a receiver that moves on a day, give it "laboratory" in an interim file.`;
  return fail("bad-name", `"${typed}" cannot be a trip.`, hint, place);
});

const change = record({
  from: required(tripId, "The first trip to which it applies. That trip need not exist yet."),
  laboratory: optional(text, "The laboratory that changes, or the one to which the receiver moves."),
  receiver: optional(text, "The receiver that moves, or that takes a name."),
  aka: optional(listOf(text), "Names that mean this receiver from that trip on, even if they were another's."),
  group: optional(group, "The laboratory's new group, or none if it takes no more part. Its values stay in force."),
  region: optional(text, "The laboratory's new region."),
});

export type TypedChange = Read<typeof change>;

export const networkShape = record({
  laboratories: required(
    mapOf(
      record({
        region: optional(text, "The regional metrology organisation. Left out only for the organiser of the trips."),
        group: optional(firstGroup, "1 or 2. Group 2 receivers are listed but never enter an ensemble."),
        receivers: required(listOf(placedText), "Its receivers, each under the one name that it keeps for life."),
      }),
      toOneLine,
    ),
    "The laboratories as they were at the first trip, in the order of the tables.",
  ),
  aka: optional(
    mapOf(listOf(placedText), toOneLine),
    "For a receiver, the other names under which a leg may report it.",
  ),
  changes: optional(listOf(change), "What has changed since the first trip. Earlier trips stay as they were."),
});

export function findReceiver(network: Network, name: string): Receiver | undefined {
  return network.byName.get(name.toLowerCase());
}

export function findLaboratoryByName({ laboratories }: Network, typed: string): Laboratory | undefined {
  return laboratories.find(({ name }) => equalsIgnoringCase(name, typed));
}

export function findReceiverById({ receivers }: Network, id: string): Receiver | undefined {
  return receivers.find((receiver) => receiver.id === id);
}

export function listReceiverNames(network: Network): string[] {
  return network.receivers.flatMap((receiver) => [receiver.name, ...receiver.otherNames]);
}

export function requireReceiver(network: Network, name: string, place: Place | undefined): Receiver {
  const found = findReceiver(network, name);
  if (found) return found;
  const hint = [didYouMean(name, listReceiverNames(network)), "A new receiver is first named in content/network.yaml."];
  return fail("unknown-receiver", `"${name}" is not a known receiver.`, hint.filter(Boolean).join(" "), place);
}

/** Returns the typed name as network.yaml spells it. It may be one of the receiver's other names. */
export function spellReceiverName(receiver: Receiver, typed: string): string {
  return findIgnoringCase(typed, receiver.otherNames) ?? receiver.name;
}

export function toNetwork(file: Read<typeof networkShape>, diagnostics: Diagnostic[]): Network {
  const network: Network = { laboratories: [], receivers: [], byName: new Map(), changes: [] };
  const register = (name: string, place: Place, receiver: Receiver): void => {
    const holder = findReceiver(network, name);
    if (!holder) network.byName.set(name.toLowerCase(), receiver);
    else {
      const message = `The name ${name} already belongs to ${holder.name} of ${holder.laboratory.name}.`;
      diagnostics.push(error("duplicate-receiver", place, message, "Give each name once."));
    }
  };
  for (const { name, place, value } of file.laboratories) {
    const laboratory = { name, region: value.region, group: value.group, place };
    // A forgotten group would otherwise put a Group 2 laboratory into the ensembles.
    const organiserKnown = network.laboratories.some((other) => !other.region && !other.group);
    if (!(value.region && value.group) && (value.region || value.group || organiserKnown)) {
      const hint = "Only the one laboratory that organises the trips has neither.";
      diagnostics.push(error("missing-key", place, `${name} needs both "region" and "group".`, hint));
    }
    network.laboratories.push(laboratory);
    for (const { text: name, place } of value.receivers) {
      const receiver = { id: name, name, otherNames: [], laboratory, rank: network.receivers.length, place };
      register(name, place, receiver);
      network.receivers.push(receiver);
    }
  }
  for (const { name, place, value } of file.aka ?? []) {
    const receiver = findReceiver(network, name);
    if (!receiver) {
      const hint = didYouMean(name, listReceiverNames(network)) ?? "List it under its laboratory first.";
      diagnostics.push(error("unknown-receiver", place, `"${name}" is not a known receiver.`, hint));
      continue;
    }
    for (const other of value) register(other.text, other.place, receiver);
    receiver.otherNames.push(...value.map((other) => other.text));
  }
  return network;
}
