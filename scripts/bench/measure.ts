import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";

const SAMPLE_MILLISECONDS = 50;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[Math.floor((sorted.length - 1) / 2)] ?? 0) + (sorted[Math.floor(sorted.length / 2)] ?? 0)) / 2;
}

/** Resident megabytes of a process and all below it, with shared pages counted once. Linux only. */
function treeMemory(root: number): number {
  const processes = readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        const status = readFileSync(`/proc/${pid}/status`, "utf8");
        return [
          {
            pid: Number(pid),
            parent: Number(/PPid:\s+(\d+)/.exec(status)?.[1]),
            kilobytes: Number(/Pss:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/smaps_rollup`, "utf8"))?.[1] ?? 0),
          },
        ];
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
  let [said, megabytes] = ["", 0];
  child.stderr.on("data", (chunk) => (said += chunk));
  const sample = (): void => {
    megabytes = Math.max(megabytes, treeMemory(child.pid ?? 0));
  };
  const sampler = watchMemory && existsSync("/proc") ? setInterval(sample, SAMPLE_MILLISECONDS) : undefined;
  const [code] = await once(child, "exit");
  clearInterval(sampler);
  if (code !== 0) throw new Error(`node ${args.join(" ")} failed:\n${said}`);
  return { seconds: (performance.now() - start) / 1000, megabytes };
}
