import type { Estimator } from "../content/formats/shared-keys.ts";
import { squareRoot, sum } from "./exact.ts";
import { ascending, derived, type Omission, type Quantity } from "./quantity.ts";

/** The values that a statistic is taken over. */
export interface Sample {
  /** A description of the values, worded to follow "mean of". */
  label: string;
  values: readonly Quantity[];
  omitted?: readonly Omission[];
}

export type Statistic = "mean" | "median" | "stddev" | "uncertainty";

export function mean({ label, values, omitted }: Sample): Quantity | undefined {
  if (values.length === 0) return undefined;
  const value = sum(values.map((each) => each.value)).div(values.length);
  return derived(`mean of ${label}`, `sum / n, with n = ${values.length}`, value, values, omitted);
}

/** Returns the middle value, or the two middle values of an even count. */
export function middles({ label, values, omitted }: Sample): Quantity[] {
  const sorted = ascending(values);
  const middle = sorted.slice(Math.floor((sorted.length - 1) / 2), Math.floor(sorted.length / 2) + 1);
  const names = middle.length === 1 ? ["middle"] : ["lower middle", "upper middle"];
  return middle.map(({ value }, index) =>
    derived(`median of ${label}`, `${names[index]} value of the ${sorted.length}, in order`, value, sorted, omitted),
  );
}

export function median(sample: Sample): Quantity | undefined {
  const [low, high] = middles(sample);
  if (!low || !high) return low;
  const operation = `midpoint of the two middle values of the ${low.inputs.length}, in order`;
  return { ...low, operation, value: low.value.add(high.value).div(2) };
}

function spread(sample: Sample, name: string, formula: string, divisor: number): Quantity | undefined {
  const { label, values, omitted } = sample;
  const centre = mean(sample);
  if (!centre || values.length < 2) return undefined;
  const squares = sum(values.map(({ value }) => value.sub(centre.value)).map((gap) => gap.mul(gap)));
  const value = squareRoot(squares.div((values.length - 1) * divisor));
  return derived(`${name} of ${label}`, `${formula}, with n = ${values.length}`, value, values, omitted);
}

export function stddev(sample: Sample): Quantity | undefined {
  return spread(sample, "standard deviation", "√(Σ(x − mean)² / (n − 1))", 1);
}

function uncertainty(sample: Sample): Quantity | undefined {
  return spread(sample, "uncertainty of the mean", "√(Σ(x − mean)² / (n − 1)) / √n", sample.values.length);
}

export function estimate(statistic: Statistic | Estimator, sample: Sample): Quantity | undefined {
  return { mean, median, stddev, uncertainty }[statistic](sample);
}
