// Copied into dist/, where it runs the bundle's parts. Node 20 cannot keep a module's compiled form, so this does.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

const DIST = fileURLToPath(new URL(".", import.meta.url));
const PARTS = join(DIST, "parts");
// Any other Node compiles the text, which only takes longer.
const COMPILED = join(DIST, `compiled/${process.version}-${process.platform}-${process.arch}`);

const requireOfNode = createRequire(import.meta.url);
/** @type {Map<string, { script: Script, exports: unknown }>} */
const loaded = new Map();

let isSpared = false;

export function spareOptimiser() {
  isSpared = true;
  setFlagsFromString("--no-opt");
}

/** @type {(id: string) => unknown} */
function requireOfPart(id) {
  const isPart = /^\.\/[^/]+\.cjs$/.test(id);
  if (!isSpared) return isPart ? runPart(basename(id)) : requireOfNode(id);
  // V8 takes a compiled form, Node's own included, only under the flags that it was made with.
  isSpared = false;
  setFlagsFromString("--opt");
  try {
    return requireOfPart(id);
  } finally {
    spareOptimiser();
  }
}

/**
 * @param {string} name A file in dist/parts/.
 * @returns {unknown} What it exports.
 */
export function runPart(name) {
  const known = loaded.get(name);
  if (known) return known.exports;
  const [filename, compiled] = [join(PARTS, name), join(COMPILED, name)];
  const script = new Script(`(function(module,require,__dirname,__url){${readFileSync(filename, "utf8")}\n})`, {
    filename,
    cachedData: existsSync(compiled) ? readFileSync(compiled) : undefined,
  });
  const module = { script, exports: {} };
  loaded.set(name, module);
  script.runInThisContext()(module, requireOfPart, PARTS, import.meta.url);
  return module.exports;
}

/** Keeps every function that has been compiled so far. */
export function keepCompiled() {
  mkdirSync(COMPILED, { recursive: true });
  for (const [name, { script }] of loaded) writeFileSync(join(COMPILED, name), script.createCachedData());
}
