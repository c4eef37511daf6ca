import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** Under Vite's "development", the Markdown parser traces every character, which the shipped one does not. */
const asShipped = {
  name: "as-shipped",
  configResolved({ ssr, environments }) {
    for (const { resolve } of [ssr, environments.ssr]) resolve.conditions = ["node"];
  },
};

/** The long files start first, so that no core is left idle at the end. */
class LongFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => /\/test\/(end-to-end|pdf|project|publish)\//.test(moduleId);
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  plugins: [asShipped],
  test: {
    include: ["test/**/*.{test,spec}.?(c|m)[jt]s"],
    globalSetup: "test/support/fresh-bundle.js",
    setupFiles: "test/support/each-file.ts",
    // The files share one loaded, warmed-up copy of the source. So each undoes its own spies, and none uses vi.mock.
    isolate: false,
    unstubEnvs: true,
    sequence: { sequencer: LongFirst },
    // One more than the cores, since some tests only wait.
    maxWorkers: Math.min(4, availableParallelism() + 1),
    // Many tests start a browser or a server, which takes seconds on a small machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
