// Builds dist/. One bundle, split by command, starts several times faster than the libraries' own files.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { recordStamp } from "./stamps.js";

const ROOT_FILES = ["scripts/cli.ts", "scripts/index.ts"];

/**
 * @param {string[]} inputs Paths of the bundled files.
 * @returns {string} The licences that the bundled libraries ask us to pass on.
 */
function licences(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const sections = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `== ${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
  });
  return sections.join("\n");
}

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ROOT_FILES,
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  mainFields: ["module", "main"],
  alias: {
    // Handlebars then uses its own light stand-in, and no source map is ever asked for.
    "source-map": "./scripts/setup/empty-module.js",
    // g1memo starts the browser itself, so it needs none of Puppeteer's launchers and downloaders.
    puppeteer: "./node_modules/puppeteer/lib/esm/puppeteer/puppeteer-core-browser.js",
  },
  logLevel: "warning",
  // ssh2 has optional native parts, which a bundle cannot hold. The last three serve ways to connect that are never used.
  external: ["ssh2", "@puppeteer/browsers", "chromium-bidi", "ws"],
  banner: { js: 'import{createRequire as __require_}from"node:module";const require=__require_(import.meta.url);' },
});
chmodSync("dist/cli.js", 0o755);
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences(Object.keys(metafile.inputs)));

if (process.argv.includes("--types")) {
  const flags = "--declaration --emitDeclarationOnly --allowImportingTsExtensions --strict --skipLibCheck";
  const targets = "--module nodenext --target es2023 --rootDir scripts --outDir dist/types scripts/index.ts";
  const tsc = ["node_modules/typescript/bin/tsc", ...`${flags} ${targets}`.split(" ")];
  execFileSync(process.execPath, tsc, { stdio: "inherit" });
  // npm runs this form after each install.
  recordStamp("libraries");
}
recordStamp("bundle");
