import { posix } from "node:path";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { isImage } from "./file-types.ts";
import type { Memo } from "./formats/memo.ts";
import type { Files } from "./model.ts";

/** The path of the logo in the project, if memo.yaml names one. */
export function findLogo({ logo, places }: Memo, files: Files, diagnostics: Diagnostic[]): string | undefined {
  if (logo === undefined) return undefined;
  const path = posix.join("content", logo.replace(/\\/g, "/"));
  if (files.has(path) && isImage(path)) return path;
  const known = [...files.keys()].filter(isImage).map((image) => posix.relative("content", image));
  const hint = didYouMean(logo, known) ?? "Copy a PNG, JPEG or SVG file into content/, and give its path from there.";
  diagnostics.push(error("missing-image", places.logo, `"${logo}" is no image in content/.`, hint));
  return undefined;
}
