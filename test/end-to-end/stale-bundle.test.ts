import { spawnSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { folderWith, replaceIn } from "../support/project.ts";

const WORDS = "Builds the memorandum on";
const node = (folder, ...args) => spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });

function copyOf(...paths) {
  const folder = folderWith();
  for (const path of ["package.json", "dist", ...paths]) cpSync(path, join(folder, path), { recursive: true });
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  return folder;
}

test("in a clone, the command runs today's source, and the API says that its bundle is stale", () => {
  const folder = copyOf("scripts", "package-lock.json");
  expect(node(folder, "dist/cli.js", "--version").stderr).toBe("");
  replaceIn(folder, "scripts/commands/program.ts", WORDS, "Edited:");
  expect(node(folder, "dist/index.js").stderr).toContain("older than the source");
  expect(node(folder, "dist/cli.js", "--help")).toMatchObject({
    stdout: expect.stringContaining("Edited:"),
    stderr: "Building the command…\n",
  });
});
