import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { filesBelow } from "../system/files.ts";
import { git } from "../system/git.ts";
import { packageRoot } from "../system/package.ts";

/** Copies the memorandum of a g1memo, with its releases, into a repository of two commits. Gives a function that edits one figure. */
export function copyMemorandum(folder: string, source = packageRoot): () => void {
  for (const top of ["content", "out/releases"].filter((path) => existsSync(join(source, path))))
    cpSync(join(source, top), join(folder, top), { recursive: true });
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
