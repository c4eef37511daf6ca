import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { filesBelow, writeTogether } from "../system/files.ts";
import { git } from "../system/git.ts";
import { packageRoot } from "../system/package.ts";

const PEER = "md-to-pdf@5.2.5";

/** Installed on demand, outside the project's dependencies. Gives the path of its command. */
export function installPeer(): string {
  const folder = join(packageRoot, "node_modules/.cache/g1memo/peers");
  const command = join(folder, "node_modules/md-to-pdf/dist/cli.js");
  if (!existsSync(command)) {
    writeTogether(folder, new Map([["package.json", "{}"]]));
    execFileSync(
      process.execPath,
      [process.env.npm_execpath ?? "", "install", "--prefix", folder, "--ignore-scripts", PEER],
      { stdio: ["ignore", 2, 2] },
    );
  }
  return command;
}

/** Copies the shipped memorandum, with its releases, into a repository of two commits. Gives a function that edits one figure. */
export function copyMemorandum(folder: string): () => void {
  for (const top of ["content", "out/releases"].filter((path) => existsSync(join(packageRoot, path))))
    cpSync(join(packageRoot, top), join(folder, top), { recursive: true });
  const FIGURE = /(REFDLY: \d+)\.\d/;
  const files = filesBelow(join(folder, "content")).map((path) => join(folder, "content", path));
  const edited = files.findLast((path) => path.endsWith(".yaml") && FIGURE.test(readFileSync(path, "utf8"))) ?? "";
  const edit = (): void =>
    writeFileSync(
      edited,
      readFileSync(edited, "utf8").replace(FIGURE, (figure, whole) => `${whole}.${(Number(figure.at(-1)) + 1) % 10}`),
    );
  git(folder, ["init"]);
  for (const message of ["First", "Second"]) {
    git(folder, ["add", "."]);
    git(folder, ["-c", "user.name=bench", "-c", "user.email=bench@example.invalid", "commit", "-m", message]);
    edit();
  }
  return edit;
}
