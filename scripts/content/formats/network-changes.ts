import { attempt, type Diagnostic, error, fail } from "../../diagnostics/diagnostic.ts";
import { choicesHint } from "../../diagnostics/suggest.ts";
import { compareTrips } from "../trip-id.ts";
import { findIgnoringCase } from "../yaml/shape.ts";
import {
  findReceiver,
  type Laboratory,
  type Network,
  type NetworkChange,
  needReceiver,
  type Receiver,
  type TypedChange,
} from "./network.ts";

function laboratoryOf({ laboratory: typed, places }: TypedChange, { laboratories }: Network): Laboratory {
  const names = laboratories.map(({ name }) => name);
  const hint = `${choicesHint(typed, names)} A new one is first listed under "laboratories", if need be with "receivers: []".`;
  return (
    laboratories.find(({ name }) => name === findIgnoringCase(typed, names)) ??
    fail("unknown-laboratory", `"${typed}" is not a known laboratory.`, hint, places.laboratory)
  );
}

function changesIn(typed: TypedChange, network: Network): NetworkChange[] {
  const { from, receiver, places, place } = typed;
  const laboratory = laboratoryOf(typed, network);
  const keys = (["group", "region"] as const).filter((key) => typed[key] !== undefined);
  const [first] = keys;
  if (receiver !== undefined) {
    const hint = "Write one line for the receiver's move, and another for the laboratory.";
    if (first) fail("contradiction", `A receiver has no ${first} of its own.`, hint, places[first]);
    const subject = needReceiver(network, receiver, places.receiver).name;
    return [{ from, subject, key: "laboratory", value: laboratory.name, place }];
  }
  if (!first) fail("missing-key", "This line changes nothing.", 'Add "group", "region" or "receiver".', place);
  if (!laboratory.group) {
    fail(
      "contradiction",
      `${laboratory.name} organises the trips, so it has no ${first}.`,
      "Remove this line.",
      places[first],
    );
  }
  // Spelt as the others spell it, so that one region never prints as two.
  const regions = network.laboratories.flatMap(({ region }) => region ?? []);
  const value = (key: "group" | "region"): string =>
    findIgnoringCase(String(typed[key]), regions) ?? String(typed[key]);
  return keys.map((key) => ({ from, subject: laboratory.name, key, value: value(key), place }));
}

function withChanges(network: Network, changes: readonly NetworkChange[]): Network {
  if (changes.length === 0) return network;
  const latest = (subject: string, key: NetworkChange["key"]): string | undefined =>
    changes.findLast((change) => change.subject === subject && change.key === key)?.value;
  const laboratories = network.laboratories.map((laboratory) => ({
    ...laboratory,
    region: latest(laboratory.name, "region") ?? laboratory.region,
    group: laboratory.group && Number(latest(laboratory.name, "group") ?? laboratory.group),
  }));
  const receivers = laboratories
    .flatMap((laboratory) =>
      network.receivers
        .filter((receiver) => (latest(receiver.name, "laboratory") ?? receiver.laboratory.name) === laboratory.name)
        .map((receiver): Receiver => ({ ...receiver, laboratory })),
    )
    .map((receiver, rank) => ({ ...receiver, rank }));
  const names = receivers.flatMap((each) =>
    [each.name, ...each.otherNames].map((name) => [name.toLowerCase(), each] as const),
  );
  return { ...network, laboratories, receivers, byName: new Map(names) };
}

/** The network as one trip found it. */
export function networkAt(network: Network, trip: string): Network {
  return withChanges(
    network,
    network.changes.filter(({ from }) => compareTrips(from, trip) <= 0),
  );
}

export function stateOf(
  network: Network,
  { subject, key }: Pick<NetworkChange, "subject" | "key">,
): string | undefined {
  if (key === "laboratory") return findReceiver(network, subject)?.laboratory.name;
  return network.laboratories.find(({ name }) => name === subject)?.[key]?.toString();
}

/** Follows the subject's name: "in Group 1". */
export function stateWords({ key, value }: Pick<NetworkChange, "key" | "value">): string {
  return { laboratory: `at ${value}`, group: `in Group ${value}`, region: `in ${value}` }[key];
}

function faultOf(
  change: NetworkChange,
  earlier: NetworkChange[],
  network: Network,
  trips: readonly string[],
): Diagnostic[] {
  const { from, subject, key, value, place } = change;
  if (!trips.includes(from) && trips.some((trip) => compareTrips(from, trip) < 0)) {
    const message = `There is no trip ${from}, though there is a later one.`;
    return [error("unknown-trip", place, message, choicesHint(from, trips))];
  }
  const twin = earlier.find((other) => other.from === from && other.subject === subject && other.key === key);
  if (twin) {
    const message = `The ${key} of ${subject} from ${from} on is already given on line ${twin.place.line}.`;
    return [error("duplicate-key", place, message, "Keep one of the two.")];
  }
  if (stateOf(withChanges(network, earlier), change) !== value) return [];
  const hint = `"laboratories" gives the state at the first trip: put the old ${key} back there. Or remove this line.`;
  return [error("contradiction", place, `${subject} is already ${stateWords(change)} before ${from}.`, hint)];
}

/** `trips` are the ids of those that exist. */
export function readChanges(
  typed: readonly TypedChange[],
  network: Network,
  trips: readonly string[],
  diagnostics: Diagnostic[],
): NetworkChange[] {
  const changes = typed
    .flatMap((each) => attempt(diagnostics, () => changesIn(each, network)) ?? [])
    .sort((a, b) => compareTrips(a.from, b.from));
  diagnostics.push(...changes.flatMap((change, index) => faultOf(change, changes.slice(0, index), network, trips)));
  return changes;
}
