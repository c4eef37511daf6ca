// Gathers the licences that the bundled libraries ask us to pass on.
import { readdirSync, readFileSync } from "node:fs";

/** @type {(path: string) => string | undefined} */
const findLibrary = (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0];

/** @type {(path: string) => string[]} */
function readNoticesAtTop(path) {
  const comment = /^\s*\/\*[\s\S]*?\*\//.exec(readFileSync(path, "utf8"))?.[0] ?? "";
  return /licen[cs]e|copyright/i.test(comment) ? [comment.trim()] : [];
}

/**
 * @param {string[]} inputs Paths of the bundled files.
 * @returns {string}
 */
export function gatherLicences(inputs) {
  const folders = new Set(inputs.flatMap((path) => findLibrary(path) ?? []));
  const sections = [...folders].sort().map((folder) => {
    const { name, version, license, licenses } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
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
