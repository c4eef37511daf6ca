import { fail, startOfFile } from "../diagnostics/diagnostic.ts";
import { locateOffset } from "./decode.ts";

export const LFS_HINT = "Install Git LFS, then run: git lfs install && git lfs pull";

/** Matches git's conflict markers, also in the forms that a Markdown formatter gives them. */
const CONFLICT_MARKER = /^[ \t]*(?:# )?(?:<{7,40}|\|{7}|>{7}|(?:> ){6}>)(?: .*)?$/m;
/** A line of ======= may also underline a Markdown heading, which is one line with no full stop at its end. */
const CONFLICT_DIVIDER = /^={7} *$/gm;

/** Tells whether these bytes are the stub that a clone without Git LFS has in place of a large file. */
export function isLfsPointer(bytes: Uint8Array): boolean {
  return bytes.length < 1024 && Buffer.from(bytes).toString().startsWith("version https://git-lfs.github.com/spec/");
}

export function refuseLfsPointer(file: string, bytes: Uint8Array): void {
  if (isLfsPointer(bytes)) fail("git", "This is a Git LFS pointer, not the file itself.", LFS_HINT, startOfFile(file));
}

function findStrayDivider(file: string, text: string): number {
  for (const { index } of text.matchAll(CONFLICT_DIVIDER)) {
    const above = text.slice(Math.max(0, index - 300), index);
    if (!/\.md$/i.test(file) || !/(?:^|\n\n) *(?![-*+|] |\d+\. )\S.*(?<![.,;:])\n$/.test(above)) return index;
  }
  return -1;
}

/** Fails if the text holds git's conflict markers, or what a hasty edit has left of them. */
export function refuseConflict(file: string, text: string): void {
  const marker = text.search(CONFLICT_MARKER);
  const offset = marker < 0 ? findStrayDivider(file, text) : marker;
  if (offset < 0) return;
  const hint =
    "Keep the right text, and delete the lines that start with <<<<<<<, ======= and >>>>>>>. docs/git.md has the steps.";
  fail("merge-conflict", "This file holds an unresolved git merge conflict.", hint, locateOffset(file, text, offset));
}

/** Fails if a file that is used as it is, such as an image or a template, is an LFS pointer or holds a conflict. */
export function refuseBadCheckout(file: string, bytes: Uint8Array): void {
  refuseLfsPointer(file, bytes);
  if (/\.(svg|hbs|css|js)$/i.test(file)) refuseConflict(file, new TextDecoder().decode(bytes));
}
