import type { Network } from "../content/formats/network.ts";
import type { MovedValue } from "../document/history.ts";
import { covers, type Subject } from "./corrections.ts";

/** Narrowest first. */
function subjectsOf(moved: readonly MovedValue[]): Subject[] {
  const all = [
    ...moved.map(({ trip, receiver }) => ({ trip, receiver })),
    ...moved.flatMap(({ trip, origins }) => origins.map((leg) => ({ trip, leg }))),
    ...moved.map(({ receiver }) => ({ receiver })),
    ...moved.flatMap(({ origins }) => origins.map((leg) => ({ leg }))),
  ];
  return [...new Map(all.map((subject) => [JSON.stringify(subject), subject])).values()];
}

/** Few `corrects` lines that between them cover these values: each time the one that covers most, and of equals the narrowest. */
export function shortestCorrects(moved: readonly MovedValue[], network: Network): Subject[] {
  let options = subjectsOf(moved).map((subject) => ({
    subject,
    values: moved.filter((value) => covers(subject, value, network)),
  }));
  const chosen: Subject[] = [];
  while (options.length > 0) {
    const best = options.reduce((most, option) => (option.values.length > most.values.length ? option : most));
    const covered = new Set(best.values);
    chosen.push(best.subject);
    options = options
      .map(({ subject, values }) => ({ subject, values: values.filter((value) => !covered.has(value)) }))
      .filter(({ values }) => values.length > 0);
  }
  // A line chosen early may have been made needless by later ones.
  const needed = chosen.reduce((kept, subject) => {
    const others = kept.filter((other) => other !== subject);
    return moved.every((value) => others.some((other) => covers(other, value, network))) ? others : kept;
  }, chosen);
  const firstOf = (subject: Subject): number => moved.findIndex((value) => covers(subject, value, network));
  return needed.sort((a, b) => firstOf(a) - firstOf(b));
}
