import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** Files that replace the same modules share one loaded, warmed-up copy of the source. */
function groupOf(file) {
  const mocks = readFileSync(file, "utf8").match(/^vi\.mock\(.*|support\/publishing/gm) ?? [];
  return mocks.length === 0 ? "plain" : mocks.every((mock) => mock.includes("no-printing")) ? "no-printing" : "apart";
}

/** Under Vite's "development", the Markdown parser traces every character, which the shipped one does not. */
const asShipped = {
  name: "as-shipped",
  configResolved({ ssr, environments }) {
    for (const { resolve } of [ssr, environments.ssr]) resolve.conditions = ["node"];
  },
};

const files = readdirSync("test", { recursive: true })
  .map((name) => `test/${name.replaceAll("\\", "/")}`)
  .filter((path) => /\.(test|spec)\.[cm]?[jt]s$/.test(path));

export default defineConfig({
  test: {
    globalSetup: "test/support/fresh-bundle.js",
    // One more than the cores, since some tests only wait.
    maxWorkers: Math.min(4, availableParallelism() + 1),
    projects: ["no-printing", "plain", "apart"].map((name) => ({
      plugins: [asShipped],
      test: {
        name,
        include: files.filter((file) => groupOf(file) === name),
        isolate: name === "apart",
        setupFiles: "test/support/each-file.ts",
        unstubEnvs: true,
        // With every core busy, the optimiser and the collector gain nothing from threads of their own.
        execArgv: ["--max-semi-space-size=64", "--interrupt-budget=1500000", "--single-threaded-gc"],
        // Many tests start a browser or a server, which takes seconds on a small machine.
        testTimeout: 120_000,
        hookTimeout: 120_000,
      },
    })),
  },
});
