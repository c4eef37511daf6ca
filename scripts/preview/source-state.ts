import { lstatSync } from "node:fs";
import { join } from "node:path";
import { isLitter } from "../content/file-types.ts";
import { namesIn } from "../system/files.ts";
import { RELEASES } from "../versions/paths.ts";

function stateOf(path: string): string {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return `${path} ${stats?.size} ${stats?.mtimeMs} ${stats?.ino}`;
  return namesIn(path)
    .filter((name) => !isLitter(name))
    .map((name) => stateOf(join(path, name)))
    .join("\n");
}

/** A text that changes whenever the project's sources do. */
export function stateOfSources(root: string): string {
  try {
    return [stateOf(join(root, "content/.")), stateOf(join(root, "templates")), ...namesIn(join(root, RELEASES))].join(
      "\n",
    );
  } catch {
    return "unreadable";
  }
}
