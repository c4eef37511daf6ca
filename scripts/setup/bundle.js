// Builds dist/. One bundle, split by command, starts several times faster than the libraries' own files,
// and an install needs none of those.
import { chmodSync, cpSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { licences } from "./licences.js";
import { recordStamp } from "./stamps.js";
import { writeTypes } from "./types.js";

const ROOT_FILES = ["scripts/cli.ts", "scripts/index.ts"];
/** What libraries written as CommonJS take for granted. */
const BANNER = [
  'import{createRequire as __require_}from"node:module";const require=__require_(import.meta.url);',
  'const __folder_={get path(){return require("node:url").fileURLToPath(new URL(".",import.meta.url))}};',
].join("");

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
  // ssh2 does without its two native parts, which only make it faster. The last three serve ways to connect that are never used.
  external: ["cpu-features", "*.node", "@puppeteer/browsers", "chromium-bidi", "ws"],
  define: { __dirname: "__folder_.path" },
  banner: { js: BANNER },
});
// ssh2 talks to PuTTY's agent through this program, which it seeks there.
cpSync("node_modules/ssh2/util/pagent.exe", "dist/util/pagent.exe");
chmodSync("dist/cli.js", 0o755);
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences(Object.keys(metafile.inputs)));

if (process.argv.includes("--types")) {
  writeTypes();
  // npm runs this form after each install.
  recordStamp("libraries");
}
recordStamp("bundle");
