// Builds the shipped content once, in a scratch folder, so that the functions which a build needs are kept compiled.
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const { runPart, keepCompiled } = await import(pathToFileURL("dist/loader.js").href);
const scratch = mkdtempSync(join(tmpdir(), "g1memo-warm-up-"));
process.env.G1MEMO_CACHE = join(scratch, "cache");
try {
  for (const folder of ["content", "out/releases"].filter(existsSync))
    cpSync(folder, join(scratch, folder), { recursive: true });
  for (const name of readdirSync("dist/parts").filter((part) => part.startsWith("print-"))) runPart(name);
  process.argv.splice(2, 0, "--project", scratch, "build", "--no-pdf");
  await runPart("cli.cjs").main(() => undefined);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
keepCompiled();
