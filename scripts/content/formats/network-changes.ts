// Reads and checks "changes" in network.yaml, and works out the network as it was at each trip.
import { equalsIgnoringCase, findIgnoringCase } from "../../common/text.ts";
import { attempt, type Diagnostic, error, fail } from "../../diagnostics/diagnostic.ts";
import { suggestChoices } from "../../diagnostics/suggest.ts";
import { compareTrips } from "../names.ts";
import {
  findReceiver,
  findReceiverById,
  type Laboratory,
  listReceiverNames,
  type Network,
  type NetworkChange,
  type Receiver,
  requireReceiver,
  type TypedChange,
} from "./network.ts";

function requireLaboratory({ laboratory: typed, places, place }: TypedChange, { laboratories }: Network): Laboratory {
  if (typed === undefined)
    fail("missing-key", 'The key "laboratory" is missing.', 'Name one, or give a receiver a name with "aka".', place);
  const names = laboratories.map(({ name }) => name);
  const hint = `${suggestChoices(typed, names)} A new one is first listed under "laboratories", if need be with "receivers: []".`;
  return (
    laboratories.find(({ name }) => name === findIgnoringCase(typed, names)) ??
    fail("unknown-laboratory", `"${typed}" is not a known laboratory.`, hint, places.laboratory)
  );
}

function readChangeLine(typed: TypedChange, network: Network): NetworkChange[] {
  const { from, receiver, aka = [], places, place } = typed;
  const keys = (["group", "region"] as const).filter((key) => typed[key] !== undefined);
  const [first] = keys;
  if (receiver !== undefined) {
    const hint = "Write one line for the receiver's move, and another for the laboratory.";
    if (first) fail("contradiction", `A receiver has no ${first} of its own.`, hint, places[first]);
    const subject = requireReceiver(network, receiver, places.receiver).id;
    const names = aka.map((name): NetworkChange => {
      const value = findIgnoringCase(name, listReceiverNames(network)) ?? name;
      return { from, subject, key: "aka", value, place };
    });
    if (names.length > 0 && typed.laboratory === undefined) return names;
    return [{ from, subject, key: "laboratory", value: requireLaboratory(typed, network).name, place }, ...names];
  }
  if (places.aka) fail("missing-key", "Nothing says which receiver takes this name.", 'Add "receiver".', places.aka);
  const laboratory = requireLaboratory(typed, network);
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
  /** This is the id of the receiver that had the name until then, if any did. */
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
  const laboratories = network.laboratories.map((laboratory) => ({
    ...laboratory,
    region: latest(laboratory.name, "region") ?? laboratory.region,
    group: laboratory.group && Number(latest(laboratory.name, "group") ?? laboratory.group),
  }));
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

/** Returns the network as it was at the time of one trip. */
export function getNetworkAtTrip(network: Network, trip: string): Network {
  const soFar = network.changes.filter(({ from }) => compareTrips(from, trip) <= 0);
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
    group: `in Group ${value}`,
    region: `in ${value}`,
  }[key];
}

function checkChange(
  change: NetworkChange,
  earlier: NetworkChange[],
  network: Network,
  trips: readonly string[],
): Diagnostic[] {
  const { from, subject, key, place } = change;
  if (!trips.includes(from) && trips.some((trip) => compareTrips(from, trip) < 0)) {
    const message = `There is no trip ${from}, though there is a later one.`;
    return [error("unknown-trip", place, message, suggestChoices(from, trips))];
  }
  const topic = (each: NetworkChange): string =>
    each.key === "aka" ? `receiver called ${each.value}` : `${each.key} of ${each.subject}`;
  const twin = earlier.find((other) => other.from === from && equalsIgnoringCase(topic(other), topic(change)));
  if (twin) {
    const message = `The ${topic(change)} from ${from} on is already given on line ${twin.place.line}.`;
    return [error("duplicate-key", place, message, "Keep one of the two.")];
  }
  if (!changesNothing(applyChanges(network, earlier), change)) return [];
  const hint =
    key === "aka"
      ? 'Remove this line, or take that name from it under "aka", which gives the names at the first trip.'
      : `"laboratories" gives the state at the first trip: put the old ${key} back there. Or remove this line.`;
  return [error("contradiction", place, `${subject} is already ${describeNetworkState(change)} before ${from}.`, hint)];
}

/** Returns the checked changes, oldest first. `trips` are the ids of the trips that exist. */
export function readChanges(
  typed: readonly TypedChange[],
  network: Network,
  trips: readonly string[],
  diagnostics: Diagnostic[],
): NetworkChange[] {
  const changes = typed
    .flatMap((each) => attempt(diagnostics, () => readChangeLine(each, network)) ?? [])
    .sort((a, b) => compareTrips(a.from, b.from));
  diagnostics.push(...changes.flatMap((change, index) => checkChange(change, changes.slice(0, index), network, trips)));
  return changes;
}
