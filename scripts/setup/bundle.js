// Builds dist/. With the libraries in it, an install needs none of their own files, and a command starts twice as fast.
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { describeLibraries } from "./libraries.js";
import { recordStamp } from "./stamps.js";
import { writeTypes } from "./types.js";

/** Libraries written as CommonJS expect these two names. */
const COMMON_JS = `import { createRequire as __createRequire } from "node:module";
import { fileURLToPath as __toPath } from "node:url";
const require = __createRequire(import.meta.url);
const __dirname = __toPath(new URL(".", import.meta.url));`;

const API = `import { existsSync } from "node:fs";
export * from "./parts/index.js";
const stamps = new URL("../scripts/setup/stamps.js", import.meta.url);
if (existsSync(stamps))
  import(stamps.href).then(({ isBundleStale }) => {
    if (isBundleStale()) console.error("g1memo: dist/ is older than the source in scripts/. Run npm start to rebuild it.");
  });
`;

/** After a pull, the dist/cli.js of format 3 rebuilds the bundle and then calls this file, which starts the new one. */
const RESTART = `module.exports.main = () =>
  process.exit(require("node:child_process").spawnSync(process.execPath, process.argv.slice(1), { stdio: "inherit" }).status ?? 1);
`;

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["scripts/cli.ts", "scripts/index.ts"],
  outdir: "dist/parts",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  metafile: true,
  mainFields: ["module", "main"],
  banner: { js: COMMON_JS },
  logLevel: "warning",
  // ssh2 does without its two native parts. The others, with some 45 libraries of their own, only let Puppeteer
  // download a browser.
  external: ["cpu-features", "*.node", "yargs", "extract-zip", "tar-fs"],
  alias: { "proxy-agent": "./scripts/setup/left-out.cjs" },
});
cpSync("scripts/setup/start.js", "dist/cli.js");
chmodSync("dist/cli.js", 0o755);
writeFileSync("dist/index.js", API);
writeFileSync("dist/parts/cli.cjs", RESTART);
// Temml's styles are taken from the library, so that the two stay in step. The font that they name is in templates/.
const temmlStyles = readFileSync("node_modules/temml/dist/Temml-STIX2.css", "utf8");
writeFileSync("dist/temml.css", temmlStyles.replace(/\/\*.*?\*\/|@font-face \{.*?\}/gs, "").replace(/\s+/g, " "));
// ssh2 talks to PuTTY's agent through this program, which it seeks there.
cpSync("node_modules/ssh2/util/pagent.exe", "dist/util/pagent.exe");
describeLibraries(Object.keys(metafile.inputs));

if (process.argv.includes("--types")) {
  writeTypes();
  // npm runs this form after each install.
  recordStamp("libraries");
}
recordStamp("bundle");
