// This file is copied into dist/, where it runs the bundle's parts. It keeps their compiled form, as Node 20 cannot.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

const DIST = fileURLToPath(new URL(".", import.meta.url));
// Only a clone has this folder. An installed package has no source that could be newer than its bundle.
const SETUP = join(DIST, "../scripts/setup");
const PARTS = join(DIST, "parts");
// A compiled form suits only the Node that made it. Any other compiles the text, which only takes longer.
const COMPILED = join(DIST, `compiled/${process.version}-${process.platform}-${process.arch}`);

const nodeRequire = createRequire(import.meta.url);
/** @type {Map<string, { script: Script, compiled: string, exports: unknown }>} */
const loaded = new Map();

let isOptimiserOff = false;

function turnOptimiserOff() {
  isOptimiserOff = true;
  setFlagsFromString("--no-opt");
}

/** @type {(id: string) => unknown} */
function requireFromPart(id) {
  const isPart = /^\.\/[^/]+\.cjs$/.test(id);
  if (!isOptimiserOff) return isPart ? runPart(basename(id)) : nodeRequire(id);
  // V8 takes a compiled form, Node's own included, only under the flags that it was made with.
  isOptimiserOff = false;
  setFlagsFromString("--opt");
  try {
    return requireFromPart(id);
  } finally {
    turnOptimiserOff();
  }
}

/**
 * @param {string} name A file in dist/parts/.
 * @returns {unknown} What it exports.
 */
export function runPart(name) {
  const known = loaded.get(name);
  if (known) return known.exports;
  const filename = join(PARTS, name);
  const text = readFileSync(filename);
  // V8 would take the compiled form of any text of the same length, so the form is named after the text's hash.
  const compiled = join(COMPILED, createHash("sha256").update(text).digest("hex").slice(0, 16));
  const script = new Script(`(function(module,require,__dirname,__url){${text}\n})`, {
    filename,
    cachedData: existsSync(compiled) ? readFileSync(compiled) : undefined,
  });
  const module = { script, compiled, exports: {} };
  loaded.set(name, module);
  script.runInThisContext()(module, requireFromPart, PARTS, import.meta.url);
  return module.exports;
}

/** Keeps every function that has been compiled so far. */
export function keepCompiled() {
  mkdirSync(COMPILED, { recursive: true });
  for (const { script, compiled } of loaded.values()) writeFileSync(compiled, script.createCachedData());
}

/** @returns {Promise<boolean>} */
async function isStale() {
  const stamps = join(SETUP, "stamps.js");
  return existsSync(stamps) && (await import(pathToFileURL(stamps).href)).isBundleStale();
}

export async function warnIfStale() {
  if (await isStale())
    console.error("g1memo: dist/ is older than the source in scripts/. Run npm start to rebuild it.");
}

/** Runs the command line. In a clone it first rebuilds the bundle, if the source has changed since that was made. */
export async function runCommand() {
  if (await isStale()) {
    const { status } = spawnSync(process.execPath, [join(SETUP, "ensure.js")], {
      cwd: join(DIST, ".."),
      stdio: ["ignore", 2, 2],
    });
    if (status !== 0) process.exit(1);
  }
  const cli = /** @type {{ main(turnOff: () => void): Promise<void> }} */ (runPart("cli.cjs"));
  await cli.main(turnOptimiserOff);
}
