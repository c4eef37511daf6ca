import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../scripts/pipeline/compile.ts";
import { load } from "../../scripts/project/load.ts";
import { renderMarkdown } from "../../scripts/render/markdown.ts";
import { writeTogether } from "../../scripts/system/files.ts";
import { runHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import { folderWith, gitIn, initRepository, read, SAMPLE_TABLE, v31, wordsOf } from "../support/project.ts";

skipPrinting();

const plain = (text) => text.replace(/\*\*/g, "").replace(/\s+/g, " ").trim();

function patched(text, lines) {
  const side = (sign) => lines.flatMap((line) => (line.startsWith(sign) ? `${line.slice(1)}\n` : [])).join("");
  expect(text).toContain(side("-"));
  return side("-") ? text.replace(side("-"), () => side("+")) : text + side("+");
}

test("every recipe runs as written, and prints what the page says", async () => {
  const folder = folderWith(v31);
  cpSync("out/releases/V3.1", join(folder, "out/releases/V3.1"), { recursive: true });
  mkdirSync(join(folder, "docs"));
  copyFileSync(SAMPLE_TABLE, join(folder, "docs/sample-leg.csv"));
  initRepository(folder);
  let [said, shown] = ["", 0];
  for (const [, kind, block] of readFileSync("docs/recipes.md", "utf8").matchAll(/^```(\w+)\n(.*?)\n```$/gms)) {
    const [first, ...lines] = block.split("\n");
    if (kind === "text") {
      const printed = plain(said).includes(plain(block))
        ? said
        : renderMarkdown(compile(load(folder).files).memorandum);
      expect(plain(printed)).toContain(plain(block));
      shown++;
    } else if (kind === "sh") {
      for (const line of [first, ...lines]) {
        const [program, ...args] = wordsOf(line.replace(/ +#.*/, ""));
        if (program === "git") gitIn(folder, ...args);
        else {
          const { code, stdout, stderr } = await runHere(folder, args.slice(1));
          expect(code, `${line}\n${stderr}`).toBe(line.endsWith("# refused") ? 1 : 0);
          said = stdout + stderr;
        }
      }
    } else {
      const path = first.slice(2);
      expect(existsSync(join(folder, path)), path).toBe(kind === "diff");
      // Lines that the page has from a refusal are those that it printed.
      if (said.includes("two ways on") && path.endsWith("euramet.yaml")) expect(said).toContain(lines.at(-1).slice(1));
      writeTogether(
        folder,
        new Map([[path, kind === "diff" ? patched(read(folder, path), lines) : `${lines.join("\n")}\n`]]),
      );
    }
  }
  expect(shown).toBeGreaterThan(10);
  expect((await runHere(folder, ["release"])).stdout).toContain("Released V3.4");
});
