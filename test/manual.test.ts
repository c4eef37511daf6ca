import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { filesBelow } from "../scripts/system/files.ts";
import { folderWith, read, SAMPLE_TABLE, start, succeed, v31 } from "./support/project.ts";

test.each(["README.md", "docs/adding-a-leg.md"])("the g1memo commands of %s run as written", async (page) => {
  const folder = folderWith(v31);
  cpSync("out/releases/V3.1", join(folder, "out/releases/V3.1"), { recursive: true });
  mkdirSync(join(folder, "docs"));
  copyFileSync(SAMPLE_TABLE, join(folder, "docs/sample-leg.csv"));
  const commands = readFileSync(page, "utf8").match(/(?<=^npx g1memo ).*?(?= +#|$)/gm);
  expect(commands.length).toBeGreaterThan(4);
  for (const args of commands.map((line) => line.match(/"[^"]*"|\S+/g).map((word) => word.replace(/"/g, "")))) {
    if (args[0] !== "preview") {
      await succeed(folder, args);
      continue;
    }
    const { child, said, ended } = start(folder, args);
    await expect.poll(() => said.stdout, { timeout: 30_000 }).toContain("http://127.0.0.1");
    child.kill();
    await ended;
  }
  expect(read(folder, "out/releases/V3.2/cells.tsv")).toContain("D.2.1\tmean\tdIDP1\t0.27\n");
});

test("the manual's links lead to files, and it lists every rule", () => {
  const pages = [
    "README.md",
    ...filesBelow("docs")
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const links = pages.flatMap((page) =>
    [
      ...readFileSync(page, "utf8")
        .replace(/`.*?`/g, "")
        .matchAll(/\]\((?!http)([^)#]+)/g),
    ].map(([, target]) => join(dirname(page), target)),
  );
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
  const source = filesBelow("scripts")
    .map((path) => readFileSync(`scripts/${path}`, "utf8"))
    .join("");
  const rules = [
    ...source.matchAll(
      /\b(?:error|warning|notice|fail|Refusal|refuseCell|finding|mildFinding)\(\s*(?:\w+(?:\.\w+)?,\s*)?"([a-z-]+)"/g,
    ),
  ].map(([, rule]) => rule);
  const listed = readFileSync("docs/checks.md", "utf8");
  expect([...new Set(rules)].filter((rule) => !listed.includes(`\`${rule}\``))).toEqual([]);
});
