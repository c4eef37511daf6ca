import { dropEmpty } from "../common/lists.ts";
import { fromDigits, sum, toDigits } from "../metrology/exact.ts";
import type { Quantity } from "../metrology/quantity.ts";
import type { Cell } from "../tables/model.ts";

const SHOWN_DECIMALS = 6;

/** Prints a value exactly if a few decimals allow it, and otherwise marks it as cut short. */
function formatUnrounded({ value, decimals }: Pick<Quantity, "value" | "decimals">): string {
  if (decimals !== undefined) return toDigits(value, decimals);
  const digits = toDigits(value, SHOWN_DECIMALS);
  return fromDigits(digits).equals(value) ? digits.replace(/\.?0+$/, "") : `${digits}…`;
}

/** Writes a mean, a sum or a difference in figures, such as "55.4 − 0.3". It does so only where they give the value. */
function formatArithmetic({ operation = "", inputs, value }: Quantity): string | undefined {
  if (operation.startsWith("sum / n")) {
    const total = sum(inputs.map((input) => input.value));
    return value.mul(inputs.length).equals(total)
      ? `${formatUnrounded({ value: total })} / ${inputs.length}`
      : undefined;
  }
  const signs = ["", ...(operation.match(/ [+−] /g) ?? [])];
  if (inputs.length < 2 || signs.length !== inputs.length) return undefined;
  if (!sum(inputs.map((input, at) => (signs[at] === " − " ? input.value.neg() : input.value))).equals(value))
    return undefined;
  return inputs.map((input, at) => `${signs[at]}${formatUnrounded(input)}`.replace(/ (-.*)/, " ($1)")).join("");
}

function formatPlace({ place }: Quantity): string | undefined {
  return place && `${place.file}:${place.line}`;
}

/** Says how a value came about, down to the typed ones. A step that is met again is not unfolded twice. */
export function explanationLines(quantity: Quantity, indent = "", seen = new Set<Quantity>()): string[] {
  const { label, operation, inputs, omitted = [] } = quantity;
  const head = `${indent}${label} = ${formatUnrounded(quantity)}${quantity.place ? `  [${formatPlace(quantity)}]` : ""}`;
  if (seen.has(quantity) && inputs.length > 0) return [`${head}  (see above)`];
  seen.add(quantity);
  return [
    head,
    ...dropEmpty([operation, formatArithmetic(quantity)]).map((line) => `${indent}  = ${line}`),
    ...omitted.map(({ name, why }) => `${indent}  left out: ${name}. ${why}`),
    ...inputs.flatMap((input) => explanationLines(input, `${indent}    `, seen)),
  ];
}

/** The same steps for the HTML page, each stored once and known by its index. */
export class ExplanationGraph {
  private readonly indexes = new Map<Quantity, number>();
  private readonly steps: unknown[] = [];

  /** The indexes of a cell's values, for its data attribute. */
  readonly add = (cell: Cell): string | undefined => cell.values?.map((value) => this.indexOf(value)).join(" ");

  /** Returns the steps as JSON that is safe inside a script element. */
  toJson(): string {
    return JSON.stringify(this.steps).replace(/</g, "\\u003c");
  }

  private indexOf(quantity: Quantity): number {
    let index = this.indexes.get(quantity);
    if (index === undefined) {
      const { label, operation = "", inputs, omitted = [] } = quantity;
      const left = omitted.map(({ name, why }) => `${name}. ${why}`);
      index =
        this.steps.push([
          label,
          formatUnrounded(quantity),
          operation,
          formatPlace(quantity) ?? "",
          inputs.map((input) => this.indexOf(input)),
          left,
          formatArithmetic(quantity) ?? "",
        ]) - 1;
      this.indexes.set(quantity, index);
    }
    return index;
  }
}
