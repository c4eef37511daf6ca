import fc from "fast-check";
import { edited } from "./project.ts";

const SIGNALS = {
  GPS: "{ codes: { P1: 1575.42, P2: 1227.60, C1: 1575.42, C2: 1227.60, C5: 1176.45 }, combinations: { P3: [P1, P2] } }",
  Galileo: "{ codes: { E1: 1575.42, E5a: 1176.45, E5b: 1207.14, E6: 1278.75 }, combinations: { E3: [E1, E5a] } }",
  BeiDou: "{ codes: { B1C: 1575.42, B2a: 1176.45, B3: 1268.52 } }",
};
const CODES = "P1 P2 C1 C2 C5 E1 E5a E5b E6 B1C B2a B3".split(" ");
const NOTES = ["New antenna.", "Moved in May, 2029; see report 12.", "Cable of 12.5 m (type B), *not* measured."];

const figure = fc
  .tuple(fc.integer({ min: -20_000, max: 210_000 }), fc.constantFrom(0, 1, 1, 1, 2))
  .map(([hundredths, decimals]) => (Number((hundredths / 100).toFixed(decimals)) + 0).toFixed(decimals));
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });

/** A first trip of invented values: narrow or in bands, with any kinds, gaps, dates and notes. */
export const annexes = (most) =>
  fc
    .record({
      codes: fc.oneof(fc.subarray(CODES, { minLength: 1 }), fc.constant(CODES)),
      plain: fc.boolean(),
      totals: fc.constantFrom("", "TOTDLY(P3)", "TOTDLY(P3)", "TOTDLY(P1), TOTDLY(P3)"),
    })
    .chain(({ codes, plain, totals }) => {
      const row = fc.record({
        values: fc
          .record(Object.fromEntries([...codes, "REFDLY", "CABDLY"].map((key) => [key, maybe(figure)])))
          .filter((values) => codes.some((code) => values[code])),
        kind: fc.constantFrom("INTDLY", ...(plain ? [] : ["INTDLY", "SYSDLY", "TOTDLY"])),
        relative: fc.constantFrom(false, false, !plain),
        date: fc.constantFrom(undefined, "2030", "2030.4", "2030-04-21"),
        note: fc.constantFrom(undefined, undefined, ...NOTES),
      });
      return fc.array(row, { minLength: 1, maxLength: most, size: "max" }).map((rows) => ({
        totals,
        rows: rows.map((each, index) => ({
          ...each,
          name: index === 3 ? "LAB1" : `R_${index}`,
          values: JSON.parse(JSON.stringify(each.values)),
        })),
      }));
    });

export function projectOf({ rows, totals }) {
  const labs = rows.flatMap((_, index) =>
    index % 3
      ? []
      : [
          `  LAB${index / 3}: { region: NORTH, group: 1, receivers: [${rows.slice(index, index + 3).map(({ name }) => name)}] }`,
        ],
  );
  const entries = rows.map(
    ({ name, values, kind, relative, date, note }) =>
      `  ${name}: ${JSON.stringify({ ...values, kind, relative, date, note })}`,
  );
  const withTotals = totals && rows.some(({ values }) => values.P1 && values.P2);
  return edited(new Map(), {
    "memo.yaml":
      "format: 1\nid: sample\ntitle: Invented INTDLY values\nversions:\n  - { version: V1, date: 2030-06-01, summary: First. }\n",
    "signals.yaml": Object.entries(SIGNALS)
      .map((pair) => pair.join(": "))
      .join("\n"),
    "network.yaml": ["laboratories:", ...labs].join("\n"),
    "trips/1-2030/first.yaml": ["leg: first", "phase: 1", "receivers:", ...entries].join("\n"),
    ...(withTotals && { "trips/1-2030/annex.md": `{{table annex with ${totals}}}` }),
  });
}

/** A receiver's row in an annex or in an import, in one form. */
export function comparable({ name, receiver = name, kind = "INTDLY", relative = false, date, values }) {
  return { receiver, kind, relative, date, values: values instanceof Map ? Object.fromEntries(values) : values };
}
