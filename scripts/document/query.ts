// Works out which trip, legs, transfer and signals a {{…}} is about.
import { distinct } from "../common/lists.ts";
import { findIgnoringCase } from "../common/text.ts";
import type { Leg } from "../content/formats/leg.ts";
import type { Expression } from "../content/narrative/directive.ts";
import { choose } from "../content/yaml/shapes.ts";
import { fail, type Place } from "../diagnostics/diagnostic.ts";
import { suggestChoices } from "../diagnostics/suggest.ts";
import { averagedSignals, getEnsemble } from "../metrology/ensemble.ts";
import type { Computation, ComputedTransfer, ComputedTrip } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";

/** A scope is what a passage is about, which its `{{…}}` therefore need not spell out. */
export interface Scope {
  trip?: ComputedTrip;
  leg?: Leg;
  transfer?: ComputedTransfer;
  /** A closing study sets its legs here, and the constellation that each of its passages is about. */
  legs?: Leg[];
  constellation?: string;
}

/** A query is an expression together with its place, its scope and the computed data. */
export interface Query extends Expression {
  computation: Computation;
  scope: Scope;
  place: Place;
}

export function failDangling(name: string, message: string, known: Iterable<string>, place: Place): never {
  return fail("dangling-reference", message, suggestChoices(name, known), place);
}

export function failMisuse(message: string, hint: string, { place }: Query): never {
  return fail("narrative-syntax", message, hint, place);
}

/** Fails if the query has more than this many words, or any other clause, since they would be ignored. */
export function allowOnly(query: Query, words: number, ...clauses: ("of" | "in" | "with" | "decimals")[]): void {
  const given = { of: query.of.length > 0, in: query.trip, with: query.with, decimals: query.decimals !== undefined };
  const extra =
    query.words[words] ??
    Object.entries(given).find(([key, value]) => value && !clauses.some((each) => each === key))?.[0];
  if (extra !== undefined)
    failMisuse(`"${extra}" has no meaning after "${query.words.slice(0, words).join(" ")}".`, "Remove it.", query);
}

export function resolveTrip(query: Query): ComputedTrip {
  const { trip: id, computation, scope, place } = query;
  if (id === undefined)
    return scope.trip ?? failMisuse("This text belongs to no trip.", 'Name one: add "in" and its id.', query);
  const ids = computation.trips.map(({ trip }) => trip.id);
  return computation.trips[ids.indexOf(id)] ?? failDangling(id, `There is no trip ${id}.`, ids, place);
}

/** The scope's leg or transfer counts only where the query names nothing else. */
function getLocalScope(query: Query): Scope {
  return query.trip === undefined && query.of.length === 0 ? query.scope : {};
}

export function resolveTransfer(query: Query): ComputedTransfer | undefined {
  const name = query.of.length === 1 && query.of[0]?.length === 1 ? query.of[0][0] : undefined;
  const named = resolveTrip(query).transfers.find(
    ({ transfer }) => transfer.transfer.toLowerCase() === name?.toLowerCase(),
  );
  return named ?? getLocalScope(query).transfer;
}

export function requireQueryTransfer(query: Query): ComputedTransfer {
  const { trip, transfers } = resolveTrip(query);
  const names = transfers.map(({ transfer }) => transfer.transfer);
  const name = query.of.flat().join("+");
  return (
    resolveTransfer(query) ?? failDangling(name, `This needs "of" and a transfer of ${trip.id}.`, names, query.place)
  );
}

/** Expands two words after "of": "basis" is the ensemble of this leg's correction, and "legs" each leg in turn. */
function expandLegKeyword(word: string, query: Query): Leg[][] | undefined {
  const trip = resolveTrip(query);
  const { leg, legs = trip.trip.legs, constellation } = query.trip === undefined ? query.scope : {};
  if (word === "basis") return [distinct(trip.legs.flatMap((each) => (!leg || each.leg === leg ? each.basis : [])))];
  if (word !== "legs") return undefined;
  const signals = query.computation.signals.filter(
    (signal) => !constellation || signal.constellation === constellation,
  );
  return legs
    .filter((each) => averagedSignals(signals, getEnsemble(trip, [each]).members, ["code"]).length > 0)
    .map((each) => [each]);
}

/** Returns the legs of each ensemble after "of". The default is the text's own leg, or else the whole trip. */
export function resolveEnsembles(query: Query): Leg[][] {
  const { trip } = resolveTrip(query);
  const { leg, legs } = getLocalScope(query);
  if (query.of.length === 0) return [leg ? [leg] : (legs ?? trip.legs)];
  const known = trip.legs.map((each) => each.leg);
  const find = (name: string): Leg | undefined => trip.legs.find((each) => each.leg === findIgnoringCase(name, known));
  const need = (name: string): Leg =>
    find(name) ?? failDangling(name, `${trip.id} has no leg "${name}".`, known, query.place);
  return query.of.flatMap(([first = "", ...more]) => {
    const meant = more.length === 0 && !find(first) ? expandLegKeyword(first, query) : undefined;
    return meant ?? [distinct([first, ...more].map(need))];
  });
}

export function resolveLegs(query: Query): Leg[] {
  return distinct(resolveEnsembles(query).flat()).sort((a, b) => a.phase - b.phase);
}

export function chooseWord<T extends string>(query: Query, index: number, choices: readonly T[], what: string): T {
  const word = query.words[index];
  if (word === undefined)
    failMisuse(`"${query.words.join(" ")}" needs ${what}.`, `Add one of: ${choices.join(", ")}.`, query);
  return choose(word, choices, what, query.place);
}

const ROLES: Record<string, Signal["role"]> = { codes: "code", combinations: "combination" };

/** A selection holds the signals that a passage is about. */
export interface Selection {
  signals: Signal[];
  /** The names asked for, as signals.yaml spells and orders them. Missing if all are meant. */
  names?: string[];
}

/**
 * Returns the signals named from word `index` on: codes, combinations, constellations, "codes" or "combinations".
 * The last two narrow a constellation: "Galileo codes". `extra` are further names that the caller knows.
 */
export function resolveSignals(query: Query, index: number, extra: readonly string[] = []): Selection {
  const { computation, scope, place } = query;
  const { signals } = computation;
  const constellations = distinct(signals.map(({ constellation }) => constellation));
  const known = [...constellations, ...signals.map(({ name }) => name), ...Object.keys(ROLES), ...extra];
  const typed = query.words
    .slice(index)
    .map((word) => choose(word.replace("−", "-"), known, "a code, combination or constellation", place));
  const words = [...typed, ...(scope.constellation ? [scope.constellation] : [])];
  if (words.length === 0) return { signals };
  const systems = constellations.filter((name) => words.includes(name));
  const roles = words.flatMap((word) => (Object.hasOwn(ROLES, word) ? [ROLES[word]] : []));
  const isInGroup = ({ constellation, role }: Signal): boolean =>
    systems.length + roles.length > 0 &&
    (systems.length === 0 || systems.includes(constellation)) &&
    (roles.length === 0 || roles.includes(role));
  return {
    signals: signals.filter((signal) => words.includes(signal.name) || isInGroup(signal)),
    names: known.filter((name) => words.includes(name)),
  };
}
