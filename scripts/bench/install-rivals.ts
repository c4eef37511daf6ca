import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { writeTogether } from "../system/files.ts";
import { git } from "../system/git.ts";
import { packageRoot } from "../system/package.ts";

/** The released g1memo that a cold build must keep up with. */
export const BASELINE = "82c3ac6";

const PEERS = { "md-to-pdf": "5.2.5", "@myriaddreamin/typst-ts-node-compiler": "0.7.0", "pandoc-wasm": "1.1.0" };
const KEPT = join(packageRoot, "node_modules/.cache/g1memo");

function node(cwd: string, ...args: string[]): void {
  execFileSync(process.execPath, args, { cwd, stdio: ["ignore", 2, 2] });
}

function npm(cwd: string, command: string): void {
  node(cwd, process.env.npm_execpath ?? "", command, "--prefix", cwd, "--ignore-scripts", "--no-audit", "--no-fund");
}

/** On demand, outside the project's dependencies. Gives their paths. */
export function installPeers(): { mdToPdf: string; typst: string; pandoc: string } {
  const folder = join(KEPT, "peers");
  if (!Object.keys(PEERS).every((name) => existsSync(join(folder, "node_modules", name)))) {
    writeTogether(folder, new Map([["package.json", JSON.stringify({ dependencies: PEERS })]]));
    npm(folder, "install");
  }
  const modules = join(folder, "node_modules");
  return {
    mdToPdf: join(modules, "md-to-pdf/dist/cli.js"),
    typst: createRequire(join(folder, "package.json")).resolve("@myriaddreamin/typst-ts-node-compiler"),
    pandoc: join(modules, "pandoc-wasm/src/index.node.js"),
  };
}

/** From this repository's history. Gives its folder. */
export function installBaseline(): string {
  const folder = join(KEPT, BASELINE);
  if (existsSync(join(folder, "dist/stamp"))) return folder;
  mkdirSync(folder, { recursive: true });
  execFileSync("tar", ["-x"], { cwd: folder, input: git(packageRoot, ["archive", BASELINE]) });
  npm(folder, "ci");
  node(folder, "scripts/setup/bundle.js");
  return folder;
}
