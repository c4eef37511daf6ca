// Builds dist/. One bundle, split by command, starts several times faster than the libraries' own files,
// and an install needs none of those.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build, transform } from "esbuild";
import { gatherLicences } from "./licences.js";
import { recordStamp } from "./stamps.js";
import { writeTypes } from "./types.js";

const { engines } = JSON.parse(readFileSync("package.json", "utf8"));
const OLDEST_NODE = Number(engines.node.replace(">=", ""));
// An old Node must be able to parse this much, to say what is wrong.
const START = `#!/usr/bin/env node
if (parseInt(process.versions.node, 10) < ${OLDEST_NODE}) {
  console.error("g1memo needs Node ${OLDEST_NODE} or later, and this is " + process.version + ". Get it from https://nodejs.org.");
  process.exit(1);
}
import("./loader.js").then((loader) => loader.runCommand());
`;

rmSync("dist", { recursive: true, force: true });
const { metafile, outputFiles } = await build({
  entryPoints: ["scripts/cli.ts", "scripts/index.ts"],
  outdir: "dist/parts",
  outExtension: { ".js": ".cjs" },
  write: false,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  metafile: true,
  mainFields: ["module", "main"],
  alias: {
    // Handlebars then uses its own light stand-in, and no source map is ever asked for.
    "source-map": "./scripts/setup/empty-module.js",
    // g1memo starts the browser itself, so it needs only Puppeteer's connection to it.
    puppeteer: "./node_modules/puppeteer/lib/esm/puppeteer/cdp/Connection.js",
  },
  logLevel: "warning",
  // ssh2 does without its two native parts, which only make it faster.
  external: ["cpu-features", "*.node"],
  define: { "import.meta.url": "__url" },
});

// esbuild splits only modules, and the loader runs only scripts.
mkdirSync("dist/parts", { recursive: true });
for (const { path, text } of outputFiles) {
  const { code } = await transform(text, {
    format: "cjs",
    target: "node20",
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    minifySyntax: true,
    banner: '"use strict";',
  });
  writeFileSync(`dist/parts/${basename(path)}`, code);
}
cpSync("scripts/setup/loader.js", "dist/loader.js");
const names = metafile.outputs["dist/parts/index.cjs"]?.exports.join(", ");
writeFileSync(
  "dist/index.js",
  `import { runPart, warnIfStale } from "./loader.js";\nexport const { ${names} } = runPart("index.cjs");\nwarnIfStale();\n`,
);
writeFileSync("dist/cli.js", START, { mode: 0o755 });
// Temml's styles are taken from the library, so that the two stay in step. The font that they name is in templates/.
const temmlStyles = readFileSync("node_modules/temml/dist/Temml-STIX2.css", "utf8");
writeFileSync("dist/temml.css", temmlStyles.replace(/\/\*.*?\*\/|@font-face \{.*?\}/gs, "").replace(/\s+/g, " "));
// ssh2 talks to PuTTY's agent through this program, which it seeks there.
cpSync("node_modules/ssh2/util/pagent.exe", "dist/util/pagent.exe");
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", gatherLicences(Object.keys(metafile.inputs)));
// If the warm-up fails, as on a fault in the content, commands only start more slowly.
spawnSync(process.execPath, ["scripts/setup/warm-up.js"], { stdio: "ignore" });

if (process.argv.includes("--types")) {
  writeTypes();
  // npm runs this form after each install.
  recordStamp("libraries");
}
recordStamp("bundle");
