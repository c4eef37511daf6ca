import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { basename, join } from "node:path";
import { defaultArgs } from "puppeteer";
import { makeLaunchOptions } from "../pdf/browser.ts";
import { findBrowsers } from "../pdf/find-browser.ts";
import { listFolder, writeTogether } from "../system/files.ts";
import { packageRoot } from "../system/package.ts";
import { clearProgress, showProgress } from "../system/terminal.ts";
import { copyMemorandum, makeSyntheticContent } from "./inputs.ts";
import { installPeers } from "./install-rivals.ts";
import { type Comparison, formatRatioTable, runNode } from "./measure.ts";
import { timePreview } from "./preview.ts";

const RUNS = Math.max(1, Number(process.argv[2]) || 7);

const scratch = mkdtempSync(join(tmpdir(), "g1memo-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const cli = join(packageRoot, "dist/cli.js");
const memo = join(scratch, "memo");
const cache = join(scratch, "cache");
const browser = await findBrowsers()[0]?.prepare();
if (!browser) throw new Error("The benchmark needs a browser.");
const env = { ...process.env, ...browser.environment, PUPPETEER_EXECUTABLE_PATH: browser.path, G1MEMO_CACHE: cache };
const printing = makeLaunchOptions(browser);
// md-to-pdf and the preview's reader load their pages from this machine.
const args = printing.args.filter((flag) => !flag.includes("resolver"));
const launchOptions = { ...printing, args, env: undefined };
const peers = installPeers();
const rival = (name: string): string => join(packageRoot, `scripts/bench/rivals/${name}.js`);
const edit = copyMemorandum(memo);
for (const trips of [4, 40])
  writeTogether(join(scratch, `trips-${trips}`), makeSyntheticContent({ trips, legs: 3, receivers: 10, codes: 3 }));

function buildAfresh(folder: string, options: string[] = [], watchMemory = false): ReturnType<typeof runNode> {
  const outputs = listFolder(join(folder, "out")).filter((name) => !/^releases$|\.typ$/.test(name));
  for (const path of [cache, ...outputs.map((name) => join(folder, "out", name))])
    rmSync(path, { recursive: true, force: true });
  return runNode([cli, "build", ...options], folder, env, watchMemory);
}

const out = join(memo, "out");
const typst = (): ReturnType<typeof runNode> =>
  runNode([rival("typst"), peers.typst, "memo.typ", "typst.pdf"], out, env);
const floorFlags = JSON.stringify([
  ...defaultArgs(printing),
  "--remote-debugging-pipe",
  `--user-data-dir=${join(scratch, "profile")}`,
]);

// The order matters, since each case leaves the files that the next one needs.
const CASES = {
  "cold build": () => buildAfresh(memo),
  Typst: typst,
  "md-to-pdf": () => runNode([peers.mdToPdf, "memo.md", "--launch-options", JSON.stringify(launchOptions)], out, env),
  floor: () => runNode([rival("floor"), browser.path, floorFlags, "memo.html", "floor.pdf"], out, env),
  "nothing changed": () => runNode([cli, "build"], memo, env),
  "build --no-pdf": () => buildAfresh(memo, ["--no-pdf"]),
  "4 trips": () => buildAfresh(join(scratch, "trips-4")),
  "40 trips": () => buildAfresh(join(scratch, "trips-40")),
};

const COMPARISONS: Comparison[] = [
  ["cold build", "md-to-pdf"],
  ["cold build", "Typst"],
  ["cold build", "floor"],
  ["build --no-pdf", "Typst"],
  ["nothing changed", "cold build"],
  ["preview: save to PDF", "Typst between saves"],
  ["preview: save to page", "Typst between saves"],
  ["40 trips", "4 trips"],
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
}
showProgress("Memory and preview…");
const { megabytes } = await buildAfresh(join(scratch, "trips-40"), [], true);
const preview = await timePreview(cli, memo, env, launchOptions, edit, RUNS, async () => {
  record("Typst between saves", (await typst()).seconds);
});
times.set("preview: save to page", preview.page).set("preview: save to PDF", preview.pdf);
clearProgress();

const machine = `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB`;
console.log(`Medians of ${RUNS} rounds. ${machine}, Node ${process.version}, ${basename(browser.path)}.\n`);
console.log(formatRatioTable(times, COMPARISONS));
if (megabytes > 0) console.log(`\nPeak memory of 40 trips, browser included: ${Math.round(megabytes)} MB.`);
