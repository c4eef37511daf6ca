import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { Fraction, fromDigits, squareRoot, toDigits } from "../../scripts/metrology/exact.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { cellsOf, edited, LEG, small, v31 } from "../support/project.ts";

const SEEDED = { seed: 20140101, numRuns: 40 };
const NAMES = ["A1", "A2", "B1", "C1"];
const hundredths = fc.integer({ min: -50_000, max: 50_000 });
const results = fc.array(fc.tuple(hundredths, hundredths), { minLength: 4, maxLength: 4 });

function legWith(values, shift = 0) {
  const digits = (value) => ((value + shift) / 100).toFixed(2);
  const rows = values.map(([p1, p2], index) => `  ${NAMES[index]}: { P1: ${digits(p1)}, P2: ${digits(p2)} }\n`);
  return compile(edited(small, { [LEG]: (text) => `${text.split("receivers:")[0]}receivers:\n${rows.join("")}` }))
    .computation.trips[1].legs[0];
}

test.each([
  ["1.15", "1.2"],
  ["-0.25", "-0.3"],
  ["222.45", "222.5"],
  ["-0.04", "0.0"],
  ["0.05", "0.1"],
  ["-1.149999", "-1.1"],
])("%s prints as %s", (typed, printed) => expect(toDigits(fromDigits(typed), 1)).toBe(printed));

test("every tie rounds away from zero, square roots too", () => {
  const property = fc.property(fc.nat(100_000), (tenths) => {
    const [tie, away] = [new Fraction(2 * tenths + 1, 20), ((tenths + 1) / 10).toFixed(1)];
    expect([tie, tie.neg(), squareRoot(tie.mul(tie))].map((value) => toDigits(value, 1))).toEqual([
      away,
      `-${away}`,
      away,
    ]);
  });
  fc.assert(property, { ...SEEDED, numRuns: 500 });
});

test("shifting every result of a leg shifts each change alike", () => {
  const property = fc.property(results, hundredths, (values, shift) => {
    const [before, after] = [legWith(values), legWith(values, shift)];
    after.entries.forEach((entry, index) => {
      const moved = ["P1", "P2", "P3", "P1-P2"].map((name) =>
        entry.changes.get(name).value.sub(before.entries[index].changes.get(name).value).mul(100).toFraction(),
      );
      const own = String(entry.isReference ? 0 : shift);
      expect(moved).toEqual([own, own, own, "0"]);
    });
  });
  fc.assert(property, SEEDED);
});

test("after a mean adjustment the ensemble has not moved, to within the two roundings", () => {
  const property = fc.property(results, (values) => {
    const { finals } = legWith(values);
    for (const code of ["P1", "P2"]) {
      const total = finals.reduce(
        (sum, row) => sum.add(row.values.get(code).value.sub(row.entry.previous.get(code).value)),
        new Fraction(0),
      );
      expect(total.div(finals.length).abs().lte("0.1")).toBe(true);
    }
  });
  fc.assert(property, SEEDED);
});

test("the order of receivers and of files changes no figure", () => {
  const expected = cellsOf(v31);
  const property = fc.property(fc.infiniteStream(fc.noBias(fc.nat())), (random) => {
    const shuffled = (items) =>
      items
        .map((item) => [random.next().value, item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item);
    const renames = new Map();
    const files = shuffled([...v31]).map(([path, bytes]) => {
      const data = path.endsWith(".yaml") && parse(bytes.toString(), { schema: "failsafe" });
      if (data.receivers) data.receivers = Object.fromEntries(shuffled(Object.entries(data.receivers)));
      const stem = /\/(apmp|euramet|sim|coomet|galileo)\./.exec(path)?.[1];
      if (stem && !renames.has(stem)) renames.set(stem, `${random.next().value}${stem}`);
      return [stem ? path.replace(stem, renames.get(stem)) : path, data ? Buffer.from(stringify(data)) : bytes];
    });
    expect(cellsOf(new Map(files))).toEqual(expected);
  });
  fc.assert(property, { ...SEEDED, numRuns: 5, endOnFailure: true });
});
