import { posix } from "node:path";
import { type Diagnostic, error } from "../../diagnostics/diagnostic.ts";
import { didYouMean } from "../../diagnostics/suggest.ts";
import { isImage } from "../file-types.ts";
import type { Files } from "../model.ts";
import type { Narrative } from "./parse.ts";
import { descendants, placeOf } from "./walk.ts";

function unescaped(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}

/** Rewrites each image's address as its path in the project, and gives those paths. */
export function resolveImages({ file, tree }: Narrative, files: Files, diagnostics: Diagnostic[]): string[] {
  const folder = posix.dirname(file);
  return descendants(tree).flatMap((node) => {
    if (node.type !== "image") return [];
    const path = posix.join(folder, unescaped(node.url).normalize("NFC"));
    if (files.has(path) && isImage(path)) {
      node.url = path;
      return [path];
    }
    const known = [...files.keys()].filter(isImage).map((image) => posix.relative(folder, image));
    const hint =
      didYouMean(node.url, known) ?? "Copy a PNG, JPEG or SVG file into content/, and give its path from here.";
    diagnostics.push(error("missing-image", placeOf(file, node), `"${node.url}" is no image in content/.`, hint));
    return [];
  });
}
