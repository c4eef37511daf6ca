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

/** Texts that change whenever the project's files do. */
export function stateOfSources(root: string): { content: string; templates: string } {
  try {
    const content = [stateOf(`${join(root, "content")}/`), ...namesIn(join(root, RELEASES))].join("\n");
    return { content, templates: stateOf(`${join(root, "templates")}/`) };
  } catch {
    return { content: "unreadable", templates: "unreadable" };
  }
}
