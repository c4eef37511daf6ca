import { join } from "node:path";
import type { FileChanges } from "../system/change-files.ts";
import { readIfPresent } from "../system/files.ts";

/** It lies in out/, so that a project of any age gets it from a build, and the user's own file is left alone. */
export const ATTRIBUTES = "out/.gitattributes";

const LINES = [
  "# Written by g1memo. Lines that you add at the end take precedence.",
  "# A merge never mixes two versions of a generated file. To finish one, run: g1memo build",
  "/memo.md -merge",
  "/cells.tsv -merge",
  "/results.json -merge",
  "# Drawings and frozen copies stay out of diffs. Frozen files keep the bytes that their SHA256SUMS records.",
  "/*.pdf -merge -diff",
  "/memo.html -merge -diff linguist-generated gitlab-generated",
  "/figures/** -merge -diff linguist-generated gitlab-generated",
  "/releases/** -text -merge -diff linguist-generated gitlab-generated",
  "/releases/*/changes.md diff -linguist-generated -gitlab-generated",
];

/** Adds the lines that the file lacks. They go first, so that the user's own win. */
export function addGitAttributes(disk: FileChanges, root: string): void {
  const text =
    readIfPresent(join(root, ATTRIBUTES))
      ?.toString()
      .replace(/^\ufeff/, "") ?? "";
  const present = text.split(/[\r\n]+/);
  if (LINES.every((line) => line.startsWith("#") || present.includes(line))) return;
  const own = present.filter((line) => line && !LINES.includes(line));
  disk.write(root, new Map([[ATTRIBUTES, `${[...LINES, ...own].join("\n")}\n`]]));
}
