// Remembers what the installed libraries and the bundle were made from.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

/** @typedef {"libraries" | "bundle"} Product */

/** @type {Record<Product, { file: string, inputs: () => string[] }>} */
const STAMPS = {
  libraries: { file: "node_modules/.g1memo-stamp", inputs: () => ["package-lock.json"] },
  bundle: { file: "dist/stamp", inputs: () => ["package-lock.json", ...sources("scripts")] },
};

/** @type {(folder: string) => string[]} */
const sources = (folder) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? sources(`${folder}/${entry.name}`) : [`${folder}/${entry.name}`],
  );

/** @type {(product: Product) => string} */
function digest(product) {
  const hash = createHash("sha256");
  for (const path of STAMPS[product].inputs().filter(existsSync).sort()) hash.update(path).update(readFileSync(path));
  return hash.digest("hex");
}

/** @type {(product: Product) => void} */
export function recordStamp(product) {
  writeFileSync(STAMPS[product].file, digest(product));
}

/** @type {(product: Product) => boolean} */
export function isCurrent(product) {
  const { file } = STAMPS[product];
  return existsSync(file) && readFileSync(file, "utf8") === digest(product);
}
