// Says which libraries are in the bundle: their licences, which they ask us to pass on, and their versions.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

/** @type {(path: string) => string | undefined} */
const findLibrary = (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0];

/** @type {(path: string) => string[]} */
function readNoticesAtTop(path) {
  const comment = /^\s*\/\*[\s\S]*?\*\//.exec(readFileSync(path, "utf8"))?.[0] ?? "";
  return /licen[cs]e|copyright/i.test(comment) ? [comment.trim()] : [];
}

/** @type {(folder: string) => Record<string, any>} */
const readManifest = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));

/** @type {(folders: string[], inputs: string[]) => string} */
function gatherLicences(folders, inputs) {
  const sections = folders.map((folder) => {
    const { name, version, license, licenses } = readManifest(folder);
    const files = readdirSync(folder).filter((entry) => /^(licen[cs]e|copying|notice)/i.test(entry));
    const texts = new Set([
      ...files.map((file) => readFileSync(`${folder}/${file}`, "utf8").trim()),
      // Some libraries state their terms, and those of code taken from others, only at the top of a source file.
      ...inputs.filter((path) => findLibrary(path) === folder).flatMap(readNoticesAtTop),
    ]);
    // Puppeteer only names its licence, whose terms ask for a copy.
    if (files.length === 0 && license === "Apache-2.0")
      texts.add("The Apache License stands in full elsewhere in this file.");
    if (texts.size === 0) throw new Error(`${name} comes with no licence, so it cannot be bundled.`);
    return [`== ${name} ${version} (${license ?? licenses?.[0]?.type})`, ...texts].join("\n\n");
  });
  return `The bundle in this folder holds these libraries, each under its own licence.\n\n${sections.join("\n\n")}\n`;
}

/**
 * Writes the licences, and a lockfile of the bundled libraries alone, for `npm audit --prefix dist/bundled`.
 * @param {string[]} inputs Paths of the bundled files.
 */
export function describeLibraries(inputs) {
  const folders = [...new Set(inputs.flatMap((path) => findLibrary(path) ?? []))].sort();
  writeFileSync("dist/THIRD-PARTY-LICENSES.txt", gatherLicences(folders, inputs));
  const packages = folders.map((folder) => {
    const { name, version } = readManifest(folder);
    // The path starts elsewhere if node_modules is a link.
    return [folder.slice(folder.indexOf("node_modules/")), { name, version }];
  });
  const lockfile = { lockfileVersion: 3, packages: { "": {}, ...Object.fromEntries(packages) } };
  mkdirSync("dist/bundled");
  writeFileSync("dist/bundled/package-lock.json", JSON.stringify(lockfile, null, 2));
}
