import { spawn } from "node:child_process";
import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { Failure } from "../../scripts/diagnostics/diagnostic.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { readFolder } from "../../scripts/project/load.ts";
import { listTableFigures } from "../../scripts/render/cells.ts";
import { renderMarkdown } from "../../scripts/render/markdown.ts";
import { listFilesBelow, writeTogether } from "../../scripts/system/files.ts";
import { git } from "../../scripts/system/git.ts";
import { packageRoot } from "../../scripts/system/package.ts";
import { afterThisFile } from "./clean-up.ts";

export const CLI = join(packageRoot, "dist/cli.js");
export const SAMPLE_TABLE = join(packageRoot, "docs/sample-leg.csv");

/** The content of V3.1 as frozen, so that adding a leg to content/ breaks no test. */
export const v31 = readFolder(join(packageRoot, "out/releases/V3.1"), "content");

const flat = (receivers) =>
  Object.entries(receivers)
    .map(([name, rest]) => `  ${name}: { ${rest} }\n`)
    .join("");

export const LEG = "trips/1-2032/north.yaml";

/** Two trips of invented values. In the second, A1 to C1 have moved by 0.1, 0.2, 0.3 and 0.4 ns in P1. */
export const small = edited(new Map(), {
  "memo.yaml":
    "format: 1\nid: sample\ntitle: Invented sample\nversions:\n  - { version: V1, date: 2032-06-01, summary: First. }\n",
  "signals.yaml": "GPS:\n  codes: { P1: 1575.42, P2: 1227.60 }\n  combinations: { P3: [P1, P2] }\n",
  "network.yaml": `laboratories:
  HOME: { receivers: [REF0, REF1] }
  LA: { region: NORTH, group: 1, receivers: [A1, A2] }
  LB: { region: NORTH, group: 1, receivers: [B1] }
  LC: { region: NORTH, group: 1, receivers: [C1] }
  LG: { region: NORTH, group: 2, receivers: [G1] }
aka:
  A1: [AONE]
`,
  "trips/1-2030/first.yaml": `leg: first\nphase: 1\nreceivers:\n${flat({ REF0: "P1: 10.00, P2: 11.00", A1: "P1: 20.0, P2: 21.0", A2: "P1: 30.0, P2: 31.0", B1: "P1: 40.0, P2: 41.0", C1: "P1: 50.0, P2: 51.0", G1: "P1: 60.0, P2: 61.0" })}`,
  [LEG]: `leg: NORTH\nphase: 1\nreference: REF0\nadjust: { estimator: mean }\nreceivers:\n${flat({ A1: "P1: 20.1, P2: 21.0", A2: "P1: 30.2, P2: 31.0", B1: "P1: 40.3, P2: 41.0", C1: "P1: 50.4, P2: 51.0" })}`,
});

export function textOf(files, path) {
  return Buffer.from(files.get(`content/${path}`)).toString();
}

/** Each change is new text or bytes, a [from, to] pair, a function of the text, or null to remove the file. */
export function edited(files, changes) {
  const copy = new Map(files);
  for (const [path, change] of Object.entries(changes)) {
    let value = change;
    if (typeof change === "function") value = change(textOf(files, path));
    if (Array.isArray(change)) value = textOf(files, path).replace(change[0], change[1]);
    if (value !== change) expect(value, `the edit of ${path}`).not.toBe(textOf(files, path));
    if (value === null) copy.delete(`content/${path}`);
    else copy.set(`content/${path}`, Buffer.from(value));
  }
  return copy;
}

export function cellsOf(files) {
  return cellsIn(compile(files).memorandum);
}

export function cellsIn(memorandum) {
  return Object.fromEntries(
    listTableFigures(memorandum).map(({ table, row, column, value }) => [`${table} ${row} ${column}`, value]),
  );
}

export function markdownOf(files) {
  return renderMarkdown(compile(files).memorandum);
}

export function diagnosticsOf(files) {
  try {
    return compile(files).diagnostics;
  } catch (cause) {
    if (cause instanceof Failure) return cause.diagnostics;
    throw cause;
  }
}

/** The diagnostics of an edited V3.1, but for those of V3.1 as frozen: it lets three set-ups lapse without `ends`. */
export function addedDiagnosticsOf(files) {
  const known = diagnosticsOf(v31).map(({ message }) => message);
  return diagnosticsOf(files).filter(({ message }) => !known.includes(message));
}

/** "rule file:line:column", with the file's name alone. */
export function brief({ rule, place }) {
  return place ? `${rule} ${place.file.split("/").at(-1)}:${place.line}:${place.column}` : rule;
}

export function folderWith(files = new Map()) {
  const folder = mkdtempSync(join(tmpdir(), "g1memo tést "));
  afterThisFile(() => rmSync(folder, { recursive: true, force: true }));
  writeTogether(folder, files);
  return folder;
}

export function read(folder, path) {
  return readFileSync(join(folder, path), "utf8");
}

export function replaceIn(folder, path, from, to) {
  const text = read(folder, path);
  expect(text.replace(from, to)).not.toBe(text);
  writeTogether(folder, new Map([[path, text.replace(from, to)]]));
}

/** Every file's bytes, to show that nothing changed. */
export function contentsOf(folder) {
  return Object.fromEntries(
    listFilesBelow(folder).map((path) => [path, readFileSync(join(folder, path)).toString("base64")]),
  );
}

export function start(folder, args, env = {}, input = "") {
  const child = spawn(process.execPath, [CLI, ...args], { cwd: folder, env: { ...process.env, ...env } });
  const said = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"])
    child[stream].setEncoding("utf8").on("data", (chunk) => (said[stream] += chunk));
  child.stdin.on("error", () => undefined).end(input);
  return { child, said, ended: new Promise((resolve) => child.on("close", (code) => resolve({ code, ...said }))) };
}

export function run(folder, args, env = {}, input = "") {
  return start(folder, args, env, input).ended;
}

export async function succeed(folder, args, env = {}, input = "") {
  const result = await run(folder, args, env, input);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

export function gitIn(folder, ...args) {
  return git(folder, args).toString();
}

export function initRepository(folder) {
  gitIn(folder, "init", "-q");
  const user = "[user]\nname = test\nemail = test@example.invalid\n";
  appendFileSync(join(folder, ".git/config"), `${user}[commit]\ngpgsign = false\n[tag]\ngpgsign = false\n`);
}

export function copyOf(folder) {
  const copy = folderWith();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Splits a command line into words, as a shell would with double quotes. */
export const wordsOf = (line) => line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
