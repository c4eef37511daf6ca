// Writes the API's types into dist/types/.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";

const FOLDER = "dist/types";

/** Keeps only what the API refers to, and fails if that needs a library which an install does not bring. */
export function writeTypes() {
  const flags = "--declaration --emitDeclarationOnly --allowImportingTsExtensions --strict --skipLibCheck";
  const targets = `--module nodenext --target es2023 --rootDir scripts --outDir ${FOLDER} scripts/index.ts`;
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...`${flags} ${targets}`.split(" ")], {
    stdio: "inherit",
  });
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const reached = new Set([join(FOLDER, "index.d.ts")]);
  for (const file of reached) {
    for (const [, target = ""] of readFileSync(file, "utf8").matchAll(
      /(?:^(?:im|ex)port .* from |import\()"([^"]+)"/gm,
    )) {
      if (target.startsWith(".")) reached.add(join(dirname(file), target.replace(/\.ts$/, ".d.ts")));
      else if (!dependencies[target] && !dependencies[`@types/${target}`])
        throw new Error(`The API's types need ${target}, in ${file}, and it is not among the dependencies.`);
    }
  }
  for (const name of readdirSync(FOLDER, { recursive: true, encoding: "utf8" }))
    if (name.endsWith(".d.ts") && !reached.has(join(FOLDER, name))) rmSync(join(FOLDER, name));
}
