import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** Files that replace the same modules share one loaded, warmed-up copy of the source. */
function groupOf(file) {
  const mocks = readFileSync(file, "utf8").match(/^vi\.mock\(.*|support\/publishing/gm) ?? [];
  return mocks.length === 0 ? "plain" : mocks.every((mock) => mock.includes("no-printing")) ? "no-printing" : "apart";
}

const files = readdirSync("test").flatMap((name) => (name.endsWith(".test.ts") ? [`test/${name}`] : []));

export default defineConfig({
  test: {
    // One more than the cores, since some tests only wait.
    maxWorkers: Math.min(4, availableParallelism() + 1),
    projects: ["no-printing", "plain", "apart"].map((name) => ({
      // Under "development", the Markdown parser traces every character.
      ssr: { resolve: { conditions: ["node", "production"] } },
      test: {
        name,
        include: files.filter((file) => groupOf(file) === name),
        isolate: name === "apart",
        setupFiles: "test/support/each-file.ts",
        unstubEnvs: true,
        execArgv: ["--max-semi-space-size=64"],
        // Many tests start a browser or a server, which takes seconds on a small machine.
        testTimeout: 120_000,
        hookTimeout: 120_000,
      },
    })),
  },
});
