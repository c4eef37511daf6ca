// Reads and checks the "changes" of network.yaml and the moves in interim files, and works out the network at each trip.
import { equalsIgnoringCase, findIgnoringCase } from "../../common/text.ts";
import { attempt, type Diagnostic, error, fail, type Place } from "../../diagnostics/diagnostic.ts";
import { suggestChoices } from "../../diagnostics/suggest.ts";
import type { Trip } from "../model.ts";
import { compareTrips } from "../names.ts";
import {
  findLaboratoryByName,
  findReceiver,
  findReceiverById,
  GROUPS,
  type Laboratory,
  listReceiverNames,
  type Network,
  type NetworkChange,
  type Receiver,
  requireReceiver,
  type TypedChange,
} from "./network.ts";

function requireLaboratory(typed: string, network: Network, place: Place | undefined): Laboratory {
  const names = network.laboratories.map(({ name }) => name);
  const hint = `${suggestChoices(typed, names)} A new one is first listed under "laboratories" in network.yaml, if need be with "receivers: []".`;
  return (
    findLaboratoryByName(network, typed) ??
    fail("unknown-laboratory", `"${typed}" is not a known laboratory.`, hint, place)
  );
}

function readChangeLine(typed: TypedChange, network: Network): NetworkChange[] {
  const { from, receiver, aka = [], places, place } = typed;
  const keys = (["group", "region"] as const).filter((key) => typed[key] !== undefined);
  const [first] = keys;
  const findLaboratory = (): Laboratory =>
    typed.laboratory === undefined
      ? fail(
          "missing-key",
          'The key "laboratory" is missing.',
          'Name one, or give a receiver a name with "aka".',
          place,
        )
      : requireLaboratory(typed.laboratory, network, places.laboratory);
  if (receiver !== undefined) {
    const hint = "Write one line for the receiver's move, and another for the laboratory.";
    if (first) fail("contradiction", `A receiver has no ${first} of its own.`, hint, places[first]);
    const subject = requireReceiver(network, receiver, places.receiver).id;
    const names = aka.map((name): NetworkChange => {
      const value = findIgnoringCase(name, listReceiverNames(network)) ?? name;
      return { from, subject, key: "aka", value, place };
    });
    if (names.length > 0 && typed.laboratory === undefined) return names;
    return [{ from, subject, key: "laboratory", value: findLaboratory().name, place }, ...names];
  }
  if (places.aka) fail("missing-key", "Nothing says which receiver takes this name.", 'Add "receiver".', places.aka);
  const laboratory = findLaboratory();
  if (!first) fail("missing-key", "This line changes nothing.", 'Add "group", "region" or "receiver".', place);
  if (!laboratory.group) {
    const message = `${laboratory.name} organises the trips, so it has no ${first}.`;
    fail("contradiction", message, "Remove this line.", places[first]);
  }
  // A region takes the spelling that other laboratories give it, so that one region never prints as two.
  const regions = network.laboratories.flatMap(({ region }) => region ?? []);
  const value = (key: "group" | "region"): string =>
    findIgnoringCase(String(typed[key]), regions) ?? String(typed[key]);
  return keys.map((key) => ({ from, subject: laboratory.name, key, value: value(key), place }));
}

/** From one trip on, a name means the receiver with this id. */
export interface NameChange {
  from: string;
  name: string;
  id: string;
  /** The id of the receiver that had the name until then, if any did. */
  formerId?: string;
}

export type Names = Pick<Receiver, "name" | "otherNames">;

/** A receiver whose main name has passed to another goes by the first of its other names. */
export function applyNameChanges({ id, ...own }: Names & { id: string }, changes: readonly NameChange[]): Names {
  let names = [own.name, ...own.otherNames];
  for (const change of changes) {
    const others = names.filter((name) => name.toLowerCase() !== change.name.toLowerCase());
    if (change.id !== id) names = others;
    else names = change.name === id ? [id, ...others] : [...others, change.name];
  }
  const [name = `former ${id}`, ...otherNames] = names;
  return { name, otherNames };
}

/** Returns the changes that give a receiver a name. `network` must be the network at the first trip. */
export function listNameChanges(network: Network, changes: readonly NetworkChange[]): NameChange[] {
  const holders = new Map([...network.byName].map(([name, { id }]) => [name, id]));
  return changes.flatMap(({ key, from, value: name, subject: id }) => {
    if (key !== "aka") return [];
    const formerId = holders.get(name.toLowerCase());
    holders.set(name.toLowerCase(), id);
    return [{ from, name, id, formerId }];
  });
}

function applyChanges(network: Network, changes: readonly NetworkChange[]): Network {
  if (changes.length === 0) return network;
  const latest = (subject: string, key: NetworkChange["key"]): string | undefined =>
    changes.findLast((change) => change.subject === subject && change.key === key)?.value;
  const laboratories = network.laboratories.map((laboratory): Laboratory => {
    const group = latest(laboratory.name, "group");
    return {
      ...laboratory,
      region: latest(laboratory.name, "region") ?? laboratory.region,
      group: GROUPS.find((each) => String(each) === group) ?? laboratory.group,
    };
  });
  const nameChanges = listNameChanges(network, changes);
  const receivers = laboratories
    .flatMap((laboratory) =>
      network.receivers
        .filter((receiver) => (latest(receiver.id, "laboratory") ?? receiver.laboratory.name) === laboratory.name)
        .map((receiver): Receiver => ({ ...receiver, ...applyNameChanges(receiver, nameChanges), laboratory })),
    )
    .map((receiver, rank) => ({ ...receiver, rank }));
  const names = receivers.flatMap((each) =>
    [each.name, ...each.otherNames].map((name) => [name.toLowerCase(), each] as const),
  );
  return { ...network, laboratories, receivers, byName: new Map(names) };
}

/** Returns the network as it was during one trip, or after those of its interim files that are named. */
export function getNetworkAtTrip(network: Network, trip: string, interims: readonly string[] = []): Network {
  const soFar = network.changes.filter(({ from, interim }) =>
    from === trip ? !interim || interims.includes(interim) : compareTrips(from, trip) <= 0,
  );
  return applyChanges(network, soFar);
}

function changesNothing(network: Network, { subject, key, value }: NetworkChange): boolean {
  if (key === "aka") return findReceiver(network, value)?.id === subject;
  if (key === "laboratory") return findReceiverById(network, subject)?.laboratory.name === value;
  return network.laboratories.find(({ name }) => name === subject)?.[key]?.toString() === value;
}

/** Returns the words that follow a laboratory's or receiver's name to give its state, such as "in Group 1". */
export function describeNetworkState({ key, value }: Pick<NetworkChange, "key" | "value">): string {
  return {
    laboratory: `at ${value}`,
    aka: `the receiver called ${value}`,
    group: value === "none" ? "out of the trips" : `in Group ${value}`,
    region: `in ${value}`,
  }[key];
}

function checkChange(
  change: NetworkChange,
  earlier: NetworkChange[],
  network: Network,
  trips: readonly string[],
): Diagnostic[] {
  const { from, interim, subject, key, place } = change;
  if (!trips.includes(from) && trips.some((trip) => compareTrips(from, trip) < 0)) {
    const message = `There is no trip ${from}, though there is a later one.`;
    return [error("unknown-trip", place, message, suggestChoices(from, trips))];
  }
  const topic = (each: NetworkChange): string =>
    each.key === "aka" ? `receiver called ${each.value}` : `${each.key} of ${each.subject}`;
  const twin =
    !interim && earlier.find((other) => other.from === from && equalsIgnoringCase(topic(other), topic(change)));
  if (twin) {
    const message = `The ${topic(change)} from ${from} on is already given on line ${twin.place.line}.`;
    return [error("duplicate-key", place, message, "Keep one of the two.")];
  }
  if (!changesNothing(applyChanges(network, earlier), change)) return [];
  const cause = earlier.findLast((other) => other.subject === subject && other.key === key);
  const since = cause ? `, since ${cause.interim ?? cause.from}` : "";
  const message = `${subject} is already ${describeNetworkState(change)} before ${interim ?? from}${since}.`;
  const hint = interim
    ? 'Correct "laboratory", or remove it.'
    : key === "aka"
      ? 'Remove this line, or take that name from it under "aka", which gives the names at the first trip.'
      : cause
        ? "Remove this line."
        : `"laboratories" gives the state at the first trip: put the old ${key} back there. Or remove this line.`;
  return [error("contradiction", place, message, hint)];
}

function oldestFirst(changes: NetworkChange[]): NetworkChange[] {
  return changes.sort((a, b) => compareTrips(a.from, b.from));
}

export function readChanges(
  typed: readonly TypedChange[],
  network: Network,
  diagnostics: Diagnostic[],
): NetworkChange[] {
  return oldestFirst(typed.flatMap((each) => attempt(diagnostics, () => readChangeLine(each, network)) ?? []));
}

function readMoves(network: Network, { id, interims }: Trip, diagnostics: Diagnostic[]): NetworkChange[] {
  return interims.flatMap(({ interim, withdrawn, receivers }) =>
    receivers.flatMap(({ name, place, value: { laboratory, places } }): NetworkChange[] => {
      const to = laboratory && attempt(diagnostics, () => requireLaboratory(laboratory, network, places.laboratory));
      if (!to || withdrawn) return [];
      const subject = requireReceiver(getNetworkAtTrip(network, id), name, place).id;
      return [{ from: id, interim, subject, key: "laboratory", value: to.name, place: places.laboratory ?? place }];
    }),
  );
}

/** Adds the moves in the trips' interim files to the network's own changes, and checks them all in their order. */
export function addMoves(network: Network, trips: readonly Trip[], diagnostics: Diagnostic[]): Network {
  const changes = oldestFirst([...network.changes, ...trips.flatMap((trip) => readMoves(network, trip, diagnostics))]);
  const ids = trips.map(({ id }) => id);
  diagnostics.push(...changes.flatMap((change, index) => checkChange(change, changes.slice(0, index), network, ids)));
  return { ...network, changes };
}
