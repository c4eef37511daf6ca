// The method worked out apart from the product, in whole tenths of a nanosecond. It imports nothing from it.

const tenths = (values) => Object.fromEntries(Object.entries(values).map(([code, ns]) => [code, Math.round(ns * 10)]));
const meanOf = (all) => {
  const total = all.reduce((sum, each) => sum + each, 0);
  return Math.sign(total) * Math.floor((2 * Math.abs(total) + all.length) / (2 * all.length));
};
export const digits = (value) => (value / 10).toFixed(1);

/** Each receiver's latest values in the published annexes. */
const PUBLISHED = {
  BP21: { P1: 28.4, P2: 27.3, C1: 30.6, E1: 30.7, E5a: 30.9 },
  TLT3: { P1: -35.8, P2: -32.2, C1: -34.7 },
  NC5G: { P1: -29.9, P2: -18.1, C1: -37.5, E1: -38.5, E5a: -38.5 },
  IM15: { P1: -27.6, P2: -38.3, C1: -26.5, E1: -27.1, E5a: -36.4 },
  IM21: { P1: -39.0, P2: -43.0, C1: -37.9, E1: -38.5, E5a: -40.8 },
  NTP1: { P1: 55.7, P2: 55.1, C1: 57.4 },
  NTP2: { P1: 55.5, P2: 54.2, C1: 57.3 },
  OPMT: { P1: 308.4, P2: 320.2, C1: 309.0 },
  OP71: { P1: 55.2, P2: 53.8, C1: 56.7, E1: 56.0, E5a: 64.8 },
  PTBB: { P1: 305.5, P2: 320.7, C1: 306.1 },
  PT09: { P1: 56.7, P2: 55.7, C1: 58.1, E1: 57.6, E5a: 66.3 },
  RO_7: { P1: 55.0, P2: 53.9, C1: 56.3, E1: 55.6, E5a: 64.2 },
  RO_9: { P1: 55.5, P2: 54.4, C1: 56.9, E1: 56.2, E5a: 65.3 },
  NIST: { P1: -73.2, P2: -72.1, C1: -72.6 },
  NISG: { P1: 30.2, P2: 28.5, C1: 32.8, E1: 32.5, E5a: 33.0 },
  USN7: { P1: 204.8, P2: 200.8, C1: 207.1, E1: 207.1, E5a: 208.8 },
  USN8: { P1: 199.5, P2: 196.4, C1: 201.8, E1: 201.8, E5a: 203.6 },
};

/**
 * `trips` is [{ id, annex, legs: [{ name, reference, results, basis, fixed, adjusted }], interims: [{ rebase, values }] }], in ns.
 * It gives the figures expected of each annex, by their keys in cells.tsv.
 */
export function expectedAnnexes(trips) {
  const previous = Object.fromEntries(Object.entries(PUBLISHED).map(([name, values]) => [name, tenths(values)]));
  const cells = {};
  for (const { id, annex, legs, interims } of trips) {
    // The published APMP leg came first in 1001-2020, so the reference has its row already.
    const rows = id === "1001-2020" ? { BP21: previous.BP21 } : {};
    for (const { name, reference, results, basis = [name], fixed = {}, adjusted = true } of legs) {
      const members = legs.filter((leg) => basis.includes(leg.name)).flatMap((leg) => Object.entries(leg.results));
      const correction = (code) => {
        const changes = members.flatMap(([receiver, values]) =>
          code in values && code in (previous[receiver] ?? {}) ? [tenths(values)[code] - previous[receiver][code]] : [],
        );
        if (code in fixed) return tenths(fixed)[code];
        return adjusted && changes.length > 0 ? meanOf(code in previous[reference] ? [0, ...changes] : changes) : 0;
      };
      const intermediate = [
        [reference, previous[reference]],
        ...Object.entries(results).map(([receiver, values]) => [receiver, tenths(values)]),
      ];
      for (const [receiver, values] of intermediate)
        rows[receiver] ??= Object.fromEntries(
          Object.entries(values).map(([code, value]) => [code, value - correction(code)]),
        );
    }
    for (const [receiver, values] of Object.entries(rows)) {
      for (const [code, value] of Object.entries(values)) cells[`${annex} ${receiver} ${code}`] = digits(value);
      previous[receiver] = { ...values };
    }
    for (const { rebase, values } of interims)
      for (const [receiver, given] of Object.entries(values))
        for (const [code, value] of Object.entries(tenths(given))) {
          const step = rebase ? value - previous[receiver][code] : 0;
          for (const other of Object.values(previous)) if (code in other) other[code] += step;
          previous[receiver] = { ...previous[receiver], [code]: value };
          cells[`${annex}a ${receiver} ${code}`] ??= digits(value);
        }
  }
  return cells;
}

/** Invented results: the published values, a little changed. `offsets` are added in ns, and may bring in new codes. */
export function invented(names, seed, offsets = {}) {
  const wobble = (row, column) => ((row * 7 + column * 3 + seed * 5) % 9) - 3;
  return Object.fromEntries(
    names.map((name, row) => {
      const base = tenths(PUBLISHED[name]);
      const extra = "E1" in base ? Object.keys(offsets).filter((code) => !(code in base)) : [];
      const values = [...Object.entries(base), ...extra.map((code) => [code, base.E1])];
      return [
        name,
        Object.fromEntries(
          values.map(([code, value], column) => [
            code,
            (value + wobble(row, column) + (tenths(offsets)[code] ?? 0)) / 10,
          ]),
        ),
      ];
    }),
  );
}
