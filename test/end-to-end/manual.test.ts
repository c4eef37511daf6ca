import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { RULES, SETTLEABLE } from "../../scripts/diagnostics/rules.ts";
import { listFilesBelow } from "../../scripts/system/files.ts";
import { succeedHere } from "../support/in-process.ts";
import { shareBrowser } from "../support/printers.ts";
import { folderWith, read, SAMPLE_TABLE, start, succeed, v31, wordsOf } from "../support/project.ts";

shareBrowser();

// The README's commands each get a process, so that the whole cycle also runs from the bundle.
test.each([
  ["README.md", succeed],
  ["docs/adding-a-leg.md", succeedHere],
])("the g1memo commands of %s run as written", async (page, runCommand) => {
  const folder = folderWith(v31);
  cpSync("out/releases/V3.1", join(folder, "out/releases/V3.1"), { recursive: true });
  mkdirSync(join(folder, "docs"));
  copyFileSync(SAMPLE_TABLE, join(folder, "docs/sample-leg.csv"));
  const commands = readFileSync(page, "utf8").match(/(?<=^npx g1memo ).*?(?= +#|$)/gm);
  expect(commands.length).toBeGreaterThan(4);
  for (const args of commands.map(wordsOf)) {
    if (args[0] !== "preview") {
      await runCommand(folder, args);
      continue;
    }
    const { child, said, ended } = start(folder, args);
    await expect.poll(() => said.stdout, { timeout: 30_000 }).toContain("http://127.0.0.1");
    child.kill();
    await ended;
  }
  expect(read(folder, "out/releases/V3.2/cells.tsv")).toContain("D.2.1\tmean\tdIDP1\t0.27\n");
});

test("the manual's links lead to files", () => {
  const pages = [
    "README.md",
    ...listFilesBelow("docs")
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const links = pages.flatMap((page) =>
    [
      ...readFileSync(page, "utf8")
        .replace(/^```.*?^```/gms, "")
        .replace(/`.*?`/g, "")
        .matchAll(/\]\((?!http)([^)#]+)/g),
    ].map(([, target]) => join(dirname(page), target)),
  );
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
});

test("docs/architecture.md names files that exist, and its examples edit lines that are there", () => {
  const page = readFileSync("docs/architecture.md", "utf8");
  const paths = [...page.matchAll(/`((?:scripts|test)\/[^`]*)`/g)].map(([, path]) => path);
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
  const edits = [...page.matchAll(/```diff\n *# (\S+)\n(.*?)```/gs)];
  expect(edits).toHaveLength(3);
  for (const [, path, edit] of edits) {
    const kept = edit.split("\n").filter((line) => /^ *[^+ ]/.test(line));
    for (const line of kept) expect(readFileSync(path, "utf8")).toContain(line.trim());
  }
});

test("docs/checks.md lists each rule of the registry under its severity, with where it is settled", () => {
  const WHERE = { receiver: /receiver/i, leg: /\bleg\b/, interim: /interim file/, memo: /memo\.yaml/ };
  for (const [severity, others] of Object.entries(RULES)) {
    const section = readFileSync("docs/checks.md", "utf8")
      .split(new RegExp(`^## ${severity}s$`, "im"))[1]
      .split("\n## ")[0];
    const rows = section.match(/^\|.*/gm).map((line) => line.split("|").slice(1, -1));
    const listed = rows.flatMap((cells) =>
      (cells[severity === "error" ? 1 : 0].match(/(?<=`)[a-z-]+(?=`)/g) ?? []).map((rule) => {
        const places = Object.keys(WHERE).filter((place) => WHERE[place].test(cells[2] ?? ""));
        return [rule, ...places].join(" ");
      }),
    );
    const declared = [...others, ...Object.keys(SETTLEABLE).filter((rule) => SETTLEABLE[rule].severity === severity)];
    expect(listed.sort()).toEqual(
      declared.map((rule) => [rule, ...(SETTLEABLE[rule]?.settledIn ?? [])].join(" ")).sort(),
    );
  }
});
