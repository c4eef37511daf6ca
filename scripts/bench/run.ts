import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { defaultArgs } from "puppeteer";
import { makeLaunchOptions } from "../pdf/browser.ts";
import { findBrowsers } from "../pdf/find-browser.ts";
import { writeTogether } from "../system/files.ts";
import { packageRoot } from "../system/package.ts";
import { clearProgress, showProgress } from "../system/terminal.ts";
import { copyMemorandum, makeSyntheticContent, writeCggttsFiles } from "./inputs.ts";
import { BASELINE, installBaseline, installPeers } from "./install-rivals.ts";
import { type Comparison, formatMemoryLine, formatRatioTable, runNode } from "./measure.ts";
import { timePreview } from "./preview.ts";

const RUNS = Math.max(1, Number(process.argv[2]) || 7);
const MOST_MEGABYTES = { trips: 1200, verify: 100 };
const MANY_FILES = 10_000;

const scratch = mkdtempSync(join(tmpdir(), "g1memo-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const cli = join(packageRoot, "dist/cli.js");
const memo = join(scratch, "memo");
const cache = join(scratch, "cache");
const browser = await findBrowsers()[0]?.prepare();
if (!browser) throw new Error("The benchmark needs a browser.");
const env = { ...process.env, ...browser.environment, PUPPETEER_EXECUTABLE_PATH: browser.path, G1MEMO_CACHE: cache };
const { env: _, ...launchOptions } = makeLaunchOptions(browser);
const peers = installPeers();
const baseline = installBaseline();
const rival = (name: string): string => join(packageRoot, `scripts/bench/rivals/${name}.js`);
const edit = copyMemorandum(memo);
copyMemorandum(join(scratch, "baseline"), baseline);
for (const count of [1, MANY_FILES]) writeCggttsFiles(join(scratch, `files-${count}`), memo, count);
for (const trips of [4, 40])
  writeTogether(join(scratch, `trips-${trips}`), makeSyntheticContent({ trips, legs: 3, receivers: 10, codes: 3 }));

function buildAfresh(
  folder: string,
  options: string[] = [],
  watchMemory = false,
  program = cli,
): ReturnType<typeof runNode> {
  for (const path of [
    cache,
    ...["memo.html", "memo.md", "cells.tsv", "results.json", "values.xlsx"].map((name) => join(folder, "out", name)),
  ])
    rmSync(path, { recursive: true, force: true });
  return runNode([program, "build", ...options], folder, env, watchMemory);
}

function buildAfterEdit(...options: string[]): ReturnType<typeof runNode> {
  edit();
  return runNode([cli, "build", ...options], memo, env);
}

function verify(count: number, watchMemory = false): ReturnType<typeof runNode> {
  return runNode([cli, "verify", join(scratch, `files-${count}`)], memo, env, watchMemory);
}

const out = join(memo, "out");
const typst = (): ReturnType<typeof runNode> =>
  runNode([rival("typst"), peers.typst, "memo.typ", "typst.pdf"], out, env);
const floorFlags = JSON.stringify([
  ...defaultArgs(launchOptions),
  "--remote-debugging-pipe",
  `--user-data-dir=${join(scratch, "profile")}`,
]);

// The order matters, since each case leaves the files that the next one needs.
const CASES = {
  [`commit ${BASELINE}`]: () => buildAfresh(join(scratch, "baseline"), [], false, join(baseline, "dist/cli.js")),
  "cold build": () => buildAfresh(memo),
  Typst: typst,
  "md-to-pdf": () => runNode([peers.mdToPdf, "memo.md", "--launch-options", JSON.stringify(launchOptions)], out, env),
  floor: () => runNode([rival("floor"), browser.path, floorFlags, "memo.html", "floor.pdf"], out, env),
  "nothing changed": () => runNode([cli, "build"], memo, env),
  "--no-pdf, nothing changed": () => runNode([cli, "build", "--no-pdf"], memo, env),
  "--no-pdf, one figure edited": () => buildAfterEdit("--no-pdf"),
  "--no-pdf, no cache": () => buildAfresh(memo, ["--no-pdf"]),
  "diff of two revisions": () => runNode([cli, "diff", "HEAD~1", "HEAD"], memo, env),
  "4 trips": () => buildAfresh(join(scratch, "trips-4")),
  "40 trips": () => buildAfresh(join(scratch, "trips-40")),
  "verify one file": () => verify(1),
  "verify many files": () => verify(MANY_FILES),
  "reading their first 4 KB": () => runNode([rival("read-starts"), join(scratch, `files-${MANY_FILES}`)], memo, env),
};

const VERIFY = `verify ${MANY_FILES.toLocaleString("en")} files, less start-up`;
const COMPARISONS: Comparison[] = [
  ["cold build", `commit ${BASELINE}`, 1.05],
  ["cold build", "md-to-pdf", 0.9],
  ["cold build", "Typst"],
  ["cold build", "floor", 1.3],
  ["--no-pdf, one figure edited", "Typst", 1],
  ["--no-pdf, no cache", "Typst", 1],
  ["preview: save to PDF", "Typst between saves", 1],
  ["preview: save to PDF", "cold build between saves", 0.4],
  ["preview: save to page", "cold build between saves", 0.15],
  ["nothing changed", "cold build", 0.3],
  ["--no-pdf, nothing changed", "cold build", 0.3],
  ["40 trips", "4 trips", 10],
  ["diff of two revisions", "--no-pdf, one figure edited", 2.5],
  [VERIFY, "reading their first 4 KB", 2],
];

await buildAfresh(memo, ["--no-pdf"]);
await runNode([rival("to-typst"), peers.pandoc, "memo.md", "memo.typ"], out, env);

// Round 0 only warms the disk cache.
const times = new Map<string, number[]>();
const record = (name: string, seconds: number): void => void times.set(name, [...(times.get(name) ?? []), seconds]);
for (let round = 0; round <= RUNS; round++) {
  for (const [name, run] of Object.entries(CASES)) {
    showProgress(`Round ${round} of ${RUNS}: ${name}`);
    const { seconds } = await run();
    if (round > 0) record(name, seconds);
  }
  const [many, one] = ["verify many files", "verify one file"].map((name) => times.get(name)?.at(-1));
  if (many && one) record(VERIFY, many - one);
}
showProgress("Memory and preview…");
const tripsRun = await buildAfresh(join(scratch, "trips-40"), [], true);
const verifyRun = await verify(MANY_FILES, true);
const preview = await timePreview(cli, memo, env, launchOptions, edit, RUNS, async () => {
  record("Typst between saves", (await typst()).seconds);
  record("cold build between saves", (await buildAfresh(memo)).seconds);
});
times.set("preview: save to page", preview.page).set("preview: save to PDF", preview.pdf);
clearProgress();

console.log(
  `Medians of ${RUNS} rounds. ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}.\n`,
);
console.log(formatRatioTable(times, COMPARISONS));
if (tripsRun.megabytes > 0) {
  console.log(`\n${formatMemoryLine("40 trips, browser included", tripsRun.megabytes, MOST_MEGABYTES.trips)}`);
  console.log(formatMemoryLine("verify", verifyRun.megabytes, MOST_MEGABYTES.verify));
}
