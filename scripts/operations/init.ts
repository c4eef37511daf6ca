import { existsSync } from "node:fs";
import { join } from "node:path";
import { makeJsonSchemas } from "../content/formats/json-schemas.ts";
import { readContent } from "../content/read.ts";
import { type Diagnostic, Failure, notice, startOfFile } from "../diagnostics/diagnostic.ts";
import { changeProject } from "../project/change-project.ts";
import { readFolder, readProjectFiles } from "../project/load.ts";
import { TEMPORARY } from "../system/change-files.ts";
import { readIfPresent } from "../system/files.ts";
import { packageRoot } from "../system/package.ts";
import { RELEASES } from "../versions/release-files.ts";

const GIT_SETTINGS = {
  ".gitattributes": [
    "* text=auto eol=lf",
    "*.pdf binary",
    "# Frozen files must keep the bytes that their SHA256SUMS records.",
    `${RELEASES}/** -text`,
  ],
  ".gitignore": [
    "/node_modules/",
    "# Rebuilt at will. The text outputs and out/releases/ are committed.",
    "/out/memo.html",
    "/out/*.pdf",
    "/out/values.xlsx",
    `${TEMPORARY}*`,
  ],
};

/** Writes whatever of a new project the folder lacks. Content that is there is never mixed with the shipped one. */
export function init(root: string): { written: string[]; notices: Diagnostic[] } {
  const files = readProjectFiles(root);
  const own = new Map([...files].filter(([path]) => path.startsWith("content/")));
  const content = own.size > 0 ? own : readFolder(packageRoot, "content");
  const reading = readContent(content);
  if (!reading.content) throw new Failure(reading.diagnostics);
  const notices = own.size > 0 ? [notice("exists", undefined, "content/ is not empty, so it is left as it is.")] : [];
  const wanted = new Map<string, string | Uint8Array>([
    ...(own.size > 0 ? [] : content),
    ...makeJsonSchemas(reading.content.signals),
  ]);
  for (const [name, lines] of Object.entries(GIT_SETTINGS)) {
    wanted.set(name, `${lines.join("\n")}\n`);
    const present = readIfPresent(join(root, name))?.toString().split(/\r?\n/);
    const lacking = lines.filter((line) => present && !line.startsWith("#") && !present.includes(line));
    const hint = `Add these lines to it:\n    ${lacking.join("\n    ")}`;
    if (lacking.length > 0) notices.push(notice("exists", startOfFile(name), "This file is left as it is.", hint));
  }
  return changeProject({ root, files }, (disk) => {
    const missing = new Map([...wanted].filter(([path]) => !existsSync(join(root, path))));
    disk.write(root, missing);
    return { written: [...missing.keys()], notices };
  });
}
