import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { writeTogether } from "../system/files.ts";
import { git } from "../system/git.ts";
import { packageRoot } from "../system/package.ts";

/** A cold build must keep up with this released commit of g1memo. */
export const BASELINE = "82c3ac6";

const PEERS = { "md-to-pdf": "5.2.5", "@myriaddreamin/typst-ts-node-compiler": "0.7.0", "pandoc-wasm": "1.1.0" };
const INSTALL_FOLDER = join(packageRoot, "node_modules/.cache/g1memo");

function runScript(cwd: string, ...args: string[]): void {
  execFileSync(process.execPath, args, { cwd, stdio: ["ignore", 2, 2] });
}

function runNpm(cwd: string, command: string): void {
  const flags = ["--prefix", cwd, "--ignore-scripts", "--no-audit", "--no-fund"];
  runScript(cwd, process.env.npm_execpath ?? "", command, ...flags);
}

/** Installs the rival tools if they are missing, outside the project's dependencies, and returns their paths. */
export function installPeers(): { mdToPdf: string; typst: string; pandoc: string } {
  const folder = join(INSTALL_FOLDER, "peers");
  if (!Object.keys(PEERS).every((name) => existsSync(join(folder, "node_modules", name)))) {
    writeTogether(folder, new Map([["package.json", JSON.stringify({ dependencies: PEERS })]]));
    runNpm(folder, "install");
  }
  const modules = join(folder, "node_modules");
  return {
    mdToPdf: join(modules, "md-to-pdf/dist/cli.js"),
    typst: createRequire(join(folder, "package.json")).resolve("@myriaddreamin/typst-ts-node-compiler"),
    pandoc: join(modules, "pandoc-wasm/src/index.node.js"),
  };
}

/** Builds the baseline commit from this repository's history, and returns its folder. */
export function installBaseline(): string {
  const folder = join(INSTALL_FOLDER, BASELINE);
  if (existsSync(join(folder, "dist/stamp"))) return folder;
  mkdirSync(folder, { recursive: true });
  execFileSync("tar", ["-x"], { cwd: folder, input: git(packageRoot, ["archive", BASELINE]) });
  runNpm(folder, "ci");
  runScript(folder, "scripts/setup/bundle.js");
  return folder;
}
