// Remembers what the installed libraries and the bundle were made from.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** @typedef {"libraries" | "bundle"} Product */

/** @type {Record<Product, { file: string, inputs: () => string[] }>} */
const STAMPS = {
  libraries: { file: "node_modules/.g1memo-stamp", inputs: () => ["package-lock.json"] },
  bundle: { file: "dist/stamp", inputs: () => ["package-lock.json", ...listSources("scripts")] },
};

/** @type {(folder: string) => string[]} */
function listSources(folder) {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? listSources(`${folder}/${entry.name}`) : `${folder}/${entry.name}`,
  );
}

/** @type {(product: Product) => string} */
function digest(product) {
  const hash = createHash("sha256");
  const isFile = (/** @type {string} */ path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.isFile();
  for (const path of STAMPS[product].inputs().filter(isFile).sort())
    hash.update(path).update(readFileSync(join(ROOT, path)));
  return hash.digest("hex");
}

/** @type {(product: Product) => void} */
export function recordStamp(product) {
  writeFileSync(join(ROOT, STAMPS[product].file), digest(product));
}

/** @type {(product: Product) => boolean} */
export function isCurrent(product) {
  const file = join(ROOT, STAMPS[product].file);
  return existsSync(file) && readFileSync(file, "utf8") === digest(product);
}

export function isBundleStale() {
  return !isCurrent("bundle");
}
