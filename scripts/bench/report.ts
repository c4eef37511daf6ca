import { median } from "./measure.ts";

/** A case, what it is held against, and the largest ratio that meets the target, if it has one. */
export type Comparison = [name: string, base: string, target?: number];

/** Each ratio is taken within its round, so that a slow spell of the machine falls on both of its sides. */
export function ratioTable(
  seconds: ReadonlyMap<string, readonly number[]>,
  comparisons: readonly Comparison[],
): string {
  const rows = comparisons.map(([name, base, target]) => {
    const [own = [], other = []] = [seconds.get(name), seconds.get(base)];
    const ratios = own.map((time, round) => time / (other[round] ?? Number.NaN));
    const range = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
    const verdict = target === undefined ? "" : `${target}: ${verdictOn(median(ratios) <= target)}`;
    return [name, median(own).toFixed(2), base, median(other).toFixed(2), median(ratios).toFixed(2), range, verdict];
  });
  const header = [
    ["Case", "Seconds", "Against", "Seconds", "Ratio", "Range", "Target"],
    ["---", "--:", "---", "--:", "--:", "--:", "---"],
  ];
  return [...header, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function memoryLine(name: string, megabytes: number, target: number): string {
  return `- Peak memory of ${name}: ${Math.round(megabytes)} MB. Target ${target} MB: ${verdictOn(megabytes <= target)}.`;
}

function verdictOn(isMet: boolean): string {
  return isMet ? "met" : "**missed**";
}
