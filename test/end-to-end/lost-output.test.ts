import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeTogether } from "../../scripts/system/files.ts";
import { cggtts } from "../support/cggtts.ts";
import { succeedHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import { CLI, contentsOf, folderWith, replaceIn, small, start, v31 } from "../support/project.ts";

skipPrinting();

/** Runs a line of shell, in which "$@" is the command. */
function inShell(folder, line, args) {
  return spawnSync("sh", ["-c", line, "sh", process.execPath, CLI, ...args], { cwd: folder, encoding: "utf8" });
}

function withoutReader(folder, args, streams = ["stdout"]) {
  const { child, ended } = start(folder, args);
  for (const stream of streams) child[stream].destroy();
  return ended;
}

describe("when the reader has gone", () => {
  test.each([[["stdout"]], [["stdout", "stderr"]]])("publish finishes its job, without %j", async (streams) => {
    const folder = folderWith(small);
    await succeedHere(folder, ["release"]);
    await succeedHere(folder, ["publish", "--to", "whole"]);
    expect(await withoutReader(folder, ["publish", "--to", "site"], streams)).toMatchObject({ code: 0, stderr: "" });
    expect(contentsOf(join(folder, "site"))).toEqual(contentsOf(join(folder, "whole")));
  });

  test("a build that has remarks to make still writes its files", async () => {
    const folder = folderWith(v31);
    expect((await withoutReader(folder, ["build", "--no-pdf"], ["stdout", "stderr"])).code).toBe(0);
    expect(statSync(join(folder, "out/cells.tsv")).size).toBeGreaterThan(0);
  });

  test("verify still reads every file, and its exit code is the verdict", async () => {
    const folder = folderWith(v31);
    const lines = await succeedHere(folder, ["receiver", "OP71", "--format", "cggtts", "--constellation", "GPS"]);
    const names = Array.from({ length: 600 }, (_, day) => `files/GZOP7160.${100 + day}`);
    writeTogether(folder, new Map(names.map((name) => [name, cggtts(lines.stdout)])));
    const verify = () => withoutReader(folder, ["verify", "files", "--format", "json"]);
    expect((await verify()).code).toBe(0);
    replaceIn(folder, names.at(-1), "DLY =", "DLY = 9");
    expect((await verify()).code).toBe(1);
  });
});

describe.runIf(process.platform === "linux")("output that is lost in any other way fails the command", () => {
  test.each([[["receiver", "A1"]], [["check", "--format", "json"]], [["--help"]]])("%j on a full disk", (args) => {
    const { status, stderr } = inShell(folderWith(small), '"$@" >/dev/full', args);
    expect(status).toBe(1);
    expect(stderr.match(/The output is not whole: ENOSPC/g)).toHaveLength(1);
  });

  test("a file that takes only the start", () => {
    const folder = folderWith(v31);
    const { status, stderr } = inShell(folder, 'ulimit -f 1; "$@" >file', ["receiver", "OP71", "--format", "json"]);
    expect(statSync(join(folder, "file")).size).toBeGreaterThan(0);
    expect([status, stderr]).toEqual([1, expect.stringContaining("The output is not whole: EFBIG")]);
  });

  test("a warning that cannot be written", () => {
    const folder = folderWith(new Map([...small, ["content/introduction.md", "時"]]));
    expect(inShell(folder, '"$@" 2>/dev/null', ["check"]).status).toBe(0);
    expect(inShell(folder, '"$@" 2>/dev/full', ["check"]).status).toBe(1);
  });

  test("publish finishes its job all the same", async () => {
    const folder = folderWith(small);
    await succeedHere(folder, ["release"]);
    expect(inShell(folder, '"$@" >/dev/full', ["publish", "--to", "site"]).status).toBe(1);
    await succeedHere(folder, ["publish", "--to", "site", "--verify"]);
  });
});
