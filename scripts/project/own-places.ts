import { join, resolve, sep } from "node:path";
import { fail } from "../diagnostics/diagnostic.ts";
import { RELEASES } from "../versions/paths.ts";

/** Keeps a report or a published site from landing on the sources or the releases. */
export function refuseOwnPlace(root: string, path: string): void {
  const within = (folder: string): boolean => (resolve(path) + sep).startsWith(join(root, folder) + sep);
  const own = resolve(path) === join(root, "out") ? "out" : ["content", "templates", RELEASES].find(within);
  if (own)
    fail("bad-target", `${own}/ is g1memo's own folder, and no place to write this.`, "Choose a place outside it.");
}
