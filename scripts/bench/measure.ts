import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";

const SAMPLE_MILLISECONDS = 50;

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[Math.floor((sorted.length - 1) / 2)] ?? 0) + (sorted[Math.floor(sorted.length / 2)] ?? 0)) / 2;
}

/** Returns the resident megabytes of a process and its descendants, counting shared pages once. It needs Linux. */
function measureTreeMemory(root: number): number {
  const processes = readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        const status = readFileSync(`/proc/${pid}/status`, "utf8");
        const parent = Number(/PPid:\s+(\d+)/.exec(status)?.[1]);
        const kilobytes = Number(/Pss:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/smaps_rollup`, "utf8"))?.[1] ?? 0);
        return [{ pid: Number(pid), parent, kilobytes }];
      } catch {
        return [];
      }
    });
  const total = (pid: number): number =>
    processes.reduce(
      (sum, each) => sum + (each.pid === pid ? each.kilobytes : each.parent === pid ? total(each.pid) : 0),
      0,
    );
  return total(root) / 1024;
}

/** Runs Node as a whole process. Watching its memory costs time, so that is asked for separately. */
export async function runNode(
  args: string[],
  cwd: string,
  env: NodeJS.ProcessEnv,
  watchMemory = false,
): Promise<{ seconds: number; megabytes: number }> {
  const start = performance.now();
  const child = spawn(process.execPath, args, { cwd, env, stdio: ["ignore", "ignore", "pipe"] });
  let said = "";
  let megabytes = 0;
  child.stderr.on("data", (chunk) => (said += chunk));
  const sample = (): void => {
    megabytes = Math.max(megabytes, measureTreeMemory(child.pid ?? 0));
  };
  const sampler = watchMemory && existsSync("/proc") ? setInterval(sample, SAMPLE_MILLISECONDS) : undefined;
  const [code] = await once(child, "exit");
  clearInterval(sampler);
  if (code !== 0) throw new Error(`node ${args.join(" ")} failed:\n${said}`);
  return { seconds: (performance.now() - start) / 1000, megabytes };
}

/** A case, and the case that it is measured against. */
export type Comparison = [name: string, base: string];

/** Each ratio is taken within its round, so that a slow spell of the machine falls on both of its sides. */
export function formatRatioTable(
  seconds: ReadonlyMap<string, readonly number[]>,
  comparisons: readonly Comparison[],
): string {
  const rows = comparisons.map(([name, base]) => {
    const own = seconds.get(name) ?? [];
    const other = seconds.get(base) ?? [];
    const ratios = own.map((time, round) => time / (other[round] ?? Number.NaN));
    const range = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
    return [name, median(own).toFixed(2), base, median(other).toFixed(2), median(ratios).toFixed(2), range];
  });
  const header = [
    ["Case", "Seconds", "Against", "Seconds", "Ratio", "Range"],
    ["---", "--:", "---", "--:", "--:", "--:"],
  ];
  return [...header, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
