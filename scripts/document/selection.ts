import { choose } from "../content/yaml/shape.ts";
import { distinct } from "../diagnostics/words.ts";
import type { Signal } from "../metrology/signals.ts";
import type { Query } from "./scope.ts";

const ROLES: Record<string, Signal["role"]> = { codes: "code", combinations: "combination" };

/** The signals that a passage is about. */
export interface Selection {
  signals: Signal[];
  /** What was asked for, as signals.yaml spells and orders it. Missing where that is everything. */
  names?: string[];
}

/**
 * The words from `index` on are codes, combinations, constellations, "codes" or "combinations".
 * The last two narrow a constellation: "Galileo codes". `extra` are further names that the caller knows.
 */
export function selectionOf(query: Query, index: number, extra: readonly string[] = []): Selection {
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
