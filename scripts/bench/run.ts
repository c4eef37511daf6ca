import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import type { LaunchOptions } from "puppeteer";
import { browserFlags } from "../pdf/browser-process.ts";
import { findBrowsers } from "../pdf/find-browser.ts";
import { writeTogether } from "../system/files.ts";
import { packageRoot } from "../system/package.ts";
import { clearProgress, showProgress } from "../system/terminal.ts";
import { median, runNode } from "./measure.ts";
import { timePreview } from "./preview.ts";
import { syntheticContent } from "./synthetic.ts";
import { copyMemorandum, installPeer } from "./workspace.ts";

const RUNS = Math.max(5, Number(process.argv[2]) || 7);
const MOST_MEGABYTES = 1500;
const BETWEEN_SAVES = "cold build between saves";

const scratch = mkdtempSync(join(tmpdir(), "g1memo-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const [cli, memo, cache] = [join(packageRoot, "dist/cli.js"), join(scratch, "memo"), join(scratch, "cache")];
const browser = await findBrowsers()[0]?.prepare();
if (!browser) throw new Error("The benchmark needs a browser.");
const env = { ...process.env, ...browser.environment, PUPPETEER_EXECUTABLE_PATH: browser.path, G1MEMO_CACHE: cache };
const args = browserFlags().filter((flag) => /gpu|sandbox|hinting/.test(flag));
const launchOptions: LaunchOptions = { executablePath: browser.path, headless: "shell", args };
const peer = installPeer();
const edit = copyMemorandum(memo);
for (const trips of [4, 40])
  writeTogether(join(scratch, `trips-${trips}`), syntheticContent({ trips, legs: 3, receivers: 10, codes: 3 }));

function afresh(folder: string, options: string[] = [], watchMemory = false): ReturnType<typeof runNode> {
  for (const path of [
    cache,
    ...["memo.html", "memo.md", "cells.tsv", "results.json"].map((name) => join(folder, "out", name)),
  ])
    rmSync(path, { recursive: true, force: true });
  return runNode([cli, "build", ...options], folder, env, watchMemory);
}

function afterEdit(...options: string[]): ReturnType<typeof runNode> {
  edit();
  return runNode([cli, "build", ...options], memo, env);
}

// In this order: each case leaves what the next one needs.
const CASES = {
  "cold build": () => afresh(memo),
  "nothing changed": () => runNode([cli, "build"], memo, env),
  "--no-pdf, nothing changed": () => runNode([cli, "build", "--no-pdf"], memo, env),
  "one figure edited": () => afterEdit(),
  "md-to-pdf": () =>
    runNode([peer, "memo.md", "--launch-options", JSON.stringify(launchOptions)], join(memo, "out"), env),
  floor: () =>
    runNode(
      [join(packageRoot, "scripts/bench/floor.js"), JSON.stringify(launchOptions), "out/memo.html", "floor.pdf"],
      memo,
      env,
    ),
  "--no-pdf, one figure edited": () => afterEdit("--no-pdf"),
  "--no-pdf, no cache": () => afresh(memo, ["--no-pdf"]),
  "diff of two revisions": () => runNode([cli, "diff", "HEAD~1", "HEAD"], memo, env),
  "4 trips": () => afresh(join(scratch, "trips-4")),
  "40 trips": () => afresh(join(scratch, "trips-40")),
};

const TARGETS: [string, string, number][] = [
  ["cold build", "md-to-pdf", 1],
  ["cold build", "floor", 1.5],
  ["one figure edited", "floor", 1.35],
  ["nothing changed", "cold build", 0.3],
  ["--no-pdf, nothing changed", "cold build", 0.3],
  ["--no-pdf, one figure edited", "cold build", 0.3],
  ["--no-pdf, no cache", "cold build", 0.3],
  ["40 trips", "4 trips", 10],
  ["diff of two revisions", "--no-pdf, one figure edited", 2.5],
  ["preview: save to page", BETWEEN_SAVES, 0.15],
  ["preview: save to PDF", BETWEEN_SAVES, 0.5],
];

// The cases take turns, so that a slow spell of the machine falls on all alike. Round 0 only warms the disk cache.
const times = new Map<string, number[]>();
const record = (name: string, seconds: number): void => void times.set(name, [...(times.get(name) ?? []), seconds]);
for (let round = 0; round <= RUNS; round++) {
  for (const [name, run] of Object.entries(CASES)) {
    showProgress(`Round ${round} of ${RUNS}: ${name}`);
    const { seconds } = await run();
    if (round > 0) record(name, seconds);
  }
}
showProgress("Memory and preview…");
const { megabytes } = await afresh(join(scratch, "trips-40"), [], true);
const preview = await timePreview(cli, memo, env, launchOptions, edit, RUNS, async () =>
  record(BETWEEN_SAVES, (await afresh(memo)).seconds),
);
times.set("preview: save to page", preview.page).set("preview: save to PDF", preview.pdf);
clearProgress();

const seconds = (name: string): number => median(times.get(name) ?? []);
const verdict = (met: boolean): string => (met ? "met" : "**missed**");
console.log(
  `Medians of ${RUNS}. ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}.\n`,
);
console.log("| Case | Seconds | Against | Seconds | Ratio | Target | |\n| --- | --: | --- | --: | --: | --: | --- |");
for (const [name, base, target] of TARGETS) {
  const ratio = seconds(name) / seconds(base);
  console.log(
    `| ${name} | ${seconds(name).toFixed(2)} | ${base} | ${seconds(base).toFixed(2)} | ${ratio.toFixed(2)} | ${target} | ${verdict(ratio <= target)} |`,
  );
}
const memory = `${Math.round(megabytes)} MB, target ${MOST_MEGABYTES} MB: ${verdict(megabytes <= MOST_MEGABYTES)}`;
console.log(`\nPeak memory for 40 trips, browser included: ${megabytes > 0 ? memory : "measured on Linux only"}.`);
