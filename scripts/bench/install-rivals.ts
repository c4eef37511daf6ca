import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { writeTogether } from "../system/files.ts";
import { packageRoot } from "../system/package.ts";

const PEERS = { "md-to-pdf": "5.2.5", "@myriaddreamin/typst-ts-node-compiler": "0.7.0", "pandoc-wasm": "1.1.0" };

/** Installs the rival tools if they are missing, outside the project's dependencies, and returns their paths. */
export function installPeers(): { mdToPdf: string; typst: string; pandoc: string } {
  const folder = join(packageRoot, "node_modules/.cache/g1memo/peers");
  const modules = join(folder, "node_modules");
  if (!Object.keys(PEERS).every((name) => existsSync(join(modules, name)))) {
    writeTogether(folder, new Map([["package.json", JSON.stringify({ dependencies: PEERS })]]));
    const install = ["install", "--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund"];
    execFileSync(process.execPath, [process.env.npm_execpath ?? "", ...install], {
      cwd: folder,
      stdio: ["ignore", 2, 2],
    });
  }
  return {
    mdToPdf: join(modules, "md-to-pdf/dist/cli.js"),
    typst: createRequire(join(folder, "package.json")).resolve("@myriaddreamin/typst-ts-node-compiler"),
    pandoc: join(modules, "pandoc-wasm/src/index.node.js"),
  };
}
