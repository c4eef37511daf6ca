import { readFileSync, realpathSync, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { refuseBadCheckout } from "../content/checkout.ts";
import { isJunkFile } from "../content/file-types.ts";
import { formatBytes, LIMITS } from "../content/limits.ts";
import type { Files } from "../content/model.ts";
import { fail, startOfFile } from "../diagnostics/diagnostic.ts";
import type { Rule } from "../diagnostics/rules.ts";
import { Assets } from "../render/assets.ts";
import { isFolder, listFolder, readIfPresent } from "../system/files.ts";
import { packageRoot } from "../system/package.ts";
import { CHECKSUMS, MANIFEST, RELEASES, RESULTS } from "../versions/release-files.ts";

/** A project's files, as they were when it was loaded. */
export interface Project {
  root: string;
  /** The files under content/, and those of each release that a build reads. */
  files: Files;
}

const READ_FROM_RELEASES = [MANIFEST, RESULTS, CHECKSUMS];

export function isProjectFile(path: string): boolean {
  const names = path.split("/");
  if (names.some(isJunkFile)) return false;
  return (
    names[0] === "content" ||
    (path.startsWith(`${RELEASES}/`) && names.length === 4 && READ_FROM_RELEASES.includes(names[3] ?? ""))
  );
}

/** Reads every file below `root/top`, by its path from `root`. */
export function readFolder(root: string, top: string): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  if (!isFolder(join(root, top))) return files;
  const boundary = realpathSync(join(root, top)) + sep;
  const visit = (path: string): void => {
    const refuse = (rule: Rule<"error">, message: string, hint: string): never =>
      fail(rule, message, hint, startOfFile(path));
    const stats = statSync(join(root, path), { throwIfNoEntry: false });
    if (
      !stats ||
      !(realpathSync(join(root, path)) + sep).startsWith(boundary) ||
      !(stats.isFile() || stats.isDirectory())
    ) {
      const message = `This is a link to something outside ${top}/, or no plain file.`;
      refuse("stray-file", message, "Put a copy of the file here.");
    }
    if (files.size >= LIMITS.files || path.split("/").length > LIMITS.nesting) {
      const message = `${top}/ is over the limit of ${LIMITS.files} files or ${LIMITS.nesting} levels.`;
      refuse("limit", message, "Move other files out of it.");
    }
    if (stats?.isDirectory())
      for (const name of listFolder(join(root, path)).filter((each) => !isJunkFile(each))) visit(`${path}/${name}`);
    else if ((stats?.size ?? 0) > LIMITS.fileBytes)
      refuse("limit", `This file is over the limit of ${formatBytes(LIMITS.fileBytes)}.`, "Use a smaller one.");
    else files.set(path.normalize("NFC"), readFileSync(join(root, path)));
  };
  visit(top);
  return files;
}

export function readReleaseFiles(root: string): Map<string, Uint8Array> {
  const paths = listFolder(join(root, RELEASES)).flatMap((version) =>
    READ_FROM_RELEASES.map((name) => `${RELEASES}/${version}/${name}`),
  );
  return new Map(
    paths.filter(isProjectFile).flatMap((path) => {
      const bytes = readIfPresent(join(root, path));
      return bytes ? [[path, bytes] as const] : [];
    }),
  );
}

export function readProjectFiles(root: string): Files {
  return new Map([...readFolder(root, "content"), ...readReleaseFiles(root)]);
}

/** Reads the project in a folder. */
export function load(folder = "."): Project {
  const root = resolve(folder);
  if (!isFolder(join(root, "content"))) {
    const hint = "Go to the memorandum's folder, or start one with: g1memo init";
    fail("no-project", `There is no content/ folder in ${root}.`, hint);
  }
  return { root, files: readProjectFiles(root) };
}

/** Reads the shipped templates. A project's own file replaces the shipped one of the same name. */
export function loadTemplates(root: string): Assets {
  const own = root === packageRoot ? [] : readFolder(root, "templates");
  const files = new Map([...readFolder(packageRoot, "templates"), ...own]);
  for (const [path, bytes] of files) refuseBadCheckout(path, bytes);
  return new Assets(files);
}
