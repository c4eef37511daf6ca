import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { folderWith, small, succeed } from "./project.ts";

/** Three copies of one project: with release V1, with V1 and V2, and with V2 alone. */
export async function releasedProjects() {
  const [first, both, second] = [folderWith(small), folderWith(), folderWith()];
  await succeed(first, ["release"]);
  cpSync(first, both, { recursive: true });
  await succeed(both, ["release", "V2", "--summary", "Second <b>.", "--date", "2033-01-01"]);
  cpSync(both, second, { recursive: true });
  rmSync(join(second, "out/releases/V1"), { recursive: true });
  return { first, both, second };
}
