#!/usr/bin/env node
// Copied to dist/cli.js. It is not bundled, so that it can refuse an old Node, and rebuild the bundle before loading it.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

async function start() {
  if (Number.parseInt(process.versions.node, 10) < 20) {
    console.error(`g1memo needs Node 20 or later, and this is ${process.version}. Get it from https://nodejs.org.`);
    process.exit(1);
  }
  // Only a clone has the source.
  const stamps = new URL("../scripts/setup/stamps.js", import.meta.url);
  if (existsSync(stamps) && (await import(stamps.href)).isBundleStale()) {
    const cwd = fileURLToPath(new URL("..", import.meta.url));
    const { status } = spawnSync(process.execPath, ["scripts/setup/ensure.js"], { cwd, stdio: ["ignore", 2, 2] });
    if (status !== 0) process.exit(1);
  }
  await import(new URL("parts/cli.js", import.meta.url).href);
}

start();
