import { defineConfig } from "vitest/config";

// Many tests start a browser or a server, which takes seconds on a small machine.
export default defineConfig({ test: { include: ["test/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000 } });
