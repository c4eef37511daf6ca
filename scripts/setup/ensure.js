// Installs and builds whatever `npm start` and `npm test` lack. It is plain JavaScript, as no library is there yet.
import { spawnSync } from "node:child_process";
import { isCurrent, recordStamp } from "./stamps.js";

/** @type {(purpose: string, script: string, ...args: string[]) => void} */
function run(purpose, script, ...args) {
  console.error(`${purpose}…`);
  const { status } = spawnSync(process.execPath, [script, ...args], { stdio: ["ignore", 2, 2] });
  if (status !== 0) refuse(`${purpose} failed. The lines above say why.`);
}

/** @type {(message: string) => never} */
function refuse(message) {
  console.error(message);
  process.exit(1);
}

if (Number.parseInt(process.versions.node, 10) < 20)
  refuse(`g1memo needs Node 20 or later, and this is ${process.version}. Get it from https://nodejs.org.`);
if (!isCurrent("libraries")) {
  const npm =
    process.env.npm_execpath || refuse("The libraries are missing or out of date. Run npm start, which installs them.");
  // No library needs its install script, and skipping them spares the user a compiler.
  run("Installing the libraries", npm, "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
  recordStamp("libraries");
}
if (!isCurrent("bundle")) run("Building the command", "scripts/setup/bundle.js");
