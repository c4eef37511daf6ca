import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { listFolder, sha256 } from "../../scripts/system/files.ts";
import { packageRoot } from "../../scripts/system/package.ts";
import { CLI, contentsOf, folderWith, small, succeed } from "./project.ts";

const KEPT = join(packageRoot, "node_modules/.cache/g1memo-tests");

/** Releasing starts a browser, so the result is kept for the other test files, for as long as all that made it is the same. */
async function releasedTwice() {
  const inputs = [readFileSync(join(dirname(CLI), "stamp"), "utf8"), readFileSync(import.meta.filename)];
  const kept = join(KEPT, sha256(JSON.stringify([inputs, contentsOf(join(packageRoot, "templates")), [...small]])));
  if (existsSync(kept)) return kept;
  const made = folderWith();
  const [first, both] = [folderWith(small), join(made, "both")];
  await succeed(first, ["release"]);
  for (const copy of [join(made, "first"), both]) cpSync(first, copy, { recursive: true });
  await succeed(both, ["release", "V2", "--summary", "Second <b>.", "--date", "2033-01-01"]);
  mkdirSync(KEPT, { recursive: true });
  for (const name of listFolder(KEPT).filter((each) => !join(KEPT, each).startsWith(kept)))
    rmSync(join(KEPT, name), { recursive: true, force: true });
  const staged = `${kept}-${process.pid}`;
  cpSync(made, staged, { recursive: true });
  try {
    renameSync(staged, kept);
  } catch (cause) {
    // Another test file has got there first.
    if (!existsSync(kept)) throw cause;
    rmSync(staged, { recursive: true });
  }
  return kept;
}

/** Three copies of one project: with release V1, with V1 and V2, and with V2 alone. */
export async function releasedProjects() {
  const kept = await releasedTwice();
  const [first, both, second] = ["first", "both", "both"].map((name) => {
    const copy = folderWith();
    cpSync(join(kept, name), copy, { recursive: true });
    return copy;
  });
  rmSync(join(second, "out/releases/V1"), { recursive: true });
  return { first, both, second };
}
