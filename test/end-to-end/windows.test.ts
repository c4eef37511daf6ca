// Run by .ci/wine, which prepares Wine and Windows' Node.
import { cpSync, existsSync, mkdtempSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readFolder } from "../../scripts/project/load.ts";
import { listFilesBelow, listFolder, writeTogether } from "../../scripts/system/files.ts";
import { readPdf } from "../support/pdf.ts";
import {
  contentsOf,
  edited,
  folderWith,
  LEG,
  read,
  replaceIn,
  small,
  start,
  v31,
  wordsOf,
} from "../support/project.ts";
import { DRIVE_C, hold, installOnWindows, startNode, WINDOWS_NODE, windowsPath } from "../support/windows/wine.ts";

const PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';
const TABLE = "Receiver,P1,P2\nG1,60.1,61.1\n";

const withCrlf = (files) =>
  new Map(
    [...files].map(([path, bytes]) => [
      path,
      /\.(ya?ml|md|csv|hbs|css)$/.test(path) ? Buffer.from(bytes).toString().replace(/\r?\n/g, "\r\n") : bytes,
    ]),
  );

describe.runIf(WINDOWS_NODE)("on Windows' Node", { timeout: 600_000 }, () => {
  let windows;
  beforeAll(async () => {
    windows = await installOnWindows();
    expect((await startNode(DRIVE_C, ["-p", "process.platform"]).ended).stdout).toBe("win32\n");
  });
  afterAll(() => windows?.close());

  function projectWith(files) {
    const folder = mkdtempSync(join(DRIVE_C, "Mémo de Zoë "));
    writeTogether(folder, withCrlf(files));
    return folder;
  }
  const run = (folder, ...args) => windows.start(folder, args).ended;
  async function succeed(folder, ...args) {
    const result = await run(folder, ...args);
    expect(result.code, result.stderr).toBe(0);
    return result;
  }

  async function previewed({ child, said, ended }) {
    const address = () => /http:\S+/.exec((typeof said === "function" ? said() : said).stdout)?.[0];
    try {
      await expect.poll(address, { timeout: 120_000 }).toBeDefined();
      return /<title>.+<\/title>/.exec(await (await fetch(address())).text())[0];
    } finally {
      child.kill();
      await ended;
    }
  }

  test("the README's cycle, with CRLF and accents, says and writes what it does on Linux", async () => {
    const files = new Map([...v31, ["docs/sample-leg.csv", readFileSync("docs/sample-leg.csv")]]);
    const [there, here] = [projectWith(files), folderWith(files)];
    for (const folder of [there, here])
      cpSync("out/releases/V3.1", join(folder, "out/releases/V3.1"), { recursive: true });
    const lines = readFileSync("README.md", "utf8").match(/(?<=^npx g1memo ).*?(?= +#|$)/gm);
    const commands = lines.map(wordsOf);
    expect(commands.map(([name]) => name)).toEqual(expect.arrayContaining(["add-leg", "diff", "release", "publish"]));
    for (const args of [["init"], ["build"], ...commands]) {
      // Else the two might fall on either side of midnight.
      if (args[0] === "release") args.push("--date", "2040-01-01");
      if (args[0] === "preview") {
        args.push("--port", "0");
        expect(await previewed(windows.start(there, args))).toBe(await previewed(start(here, args)));
        continue;
      }
      const [onWindows, onLinux] = await Promise.all([succeed(there, ...args), start(here, args).ended]);
      expect(onWindows, args.join(" ")).toEqual(onLinux);
    }

    // The frozen and the attached sources keep their CRLF, and so these differ.
    const holdsSources = /\.pdf$|SHA256SUMS$|^releases\/[^/]+\/content\//;
    for (const top of ["out", "site", "schemas"]) {
      const names = listFilesBelow(join(here, top));
      expect(listFilesBelow(join(there, top))).toEqual(names);
      const bytes = (folder, name) => readFileSync(join(folder, top, name));
      const compared = names.filter((name) => !holdsSources.test(name));
      expect(compared.filter((name) => !bytes(there, name).equals(bytes(here, name)))).toEqual([]);
      if (top === "out")
        expect(compared).toEqual(
          expect.arrayContaining(["cells.tsv", "memo.html", "memo.md", "results.json", "values.xlsx"]),
        );
    }
    const [pdf] = listFolder(join(here, "out")).filter((name) => name.endsWith(".pdf"));
    const printed = async (folder) =>
      (await readPdf(readFileSync(join(folder, "out", pdf)))).pages.map((page) => page.lines);
    expect(await printed(there)).toEqual(await printed(here));
    expect(read(there, "content/memo.yaml")).toBe(read(here, "content/memo.yaml").replaceAll("\n", "\r\n"));
    // What Windows froze is a release on Linux too.
    expect(await start(there, ["diff", "--exit-code"]).ended).toMatchObject({ code: 0 });
    await expect.poll(windows.browsersLeft, { timeout: 10_000 }).toBe(0);
  });

  test("a checkout with CRLF in its templates too gives Linux's outputs", async () => {
    const [there, here] = [projectWith(new Map([...v31, ...readFolder(".", "templates")])), folderWith(v31)];
    await Promise.all([succeed(there, "build", "--no-pdf"), start(here, ["build", "--no-pdf"]).ended]);
    const [left, right] = [there, here].map((folder) => contentsOf(join(folder, "out")));
    expect(Object.keys(left)).toContain("memo.html");
    expect(Object.keys(right).filter((name) => left[name] !== right[name])).toEqual([]);
  });

  test("no spelling of a path reaches the sources or a release", async () => {
    const folder = projectWith(small);
    await succeed(folder, "release");
    symlinkSync(join(folder, "content"), join(folder, "link"));
    const before = contentsOf(folder);
    const frozen = windowsPath(join(folder, "out/releases/V1/memo.md"));
    for (const args of [
      ["diff", "--output", "Content\\memo.yaml"],
      ["diff", "--output", frozen.replace("C:", "c:")],
      ["diff", "--output", `\\\\?\\${frozen}`],
      ["diff", "--output", `Z:${folder}/content/memo.yaml`],
      ["diff", "--output", "link\\memo.yaml"],
      ["diff", "--output", "TEMPLATES\\new.css"],
      ["diff", "--output", "aux.md"],
      ["publish", "--to", "OUT"],
      ["publish", "--to", "Out\\Releases\\V2"],
    ])
      expect(await run(folder, ...args), args.join(" ")).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("[bad-target]"),
      });
    expect(contentsOf(folder)).toEqual(before);
  });

  test.each(["sample-V1-draft.pdf", "values.xlsx"])(
    "with %s open elsewhere, a release changes nothing",
    async (name) => {
      const folder = projectWith(small);
      await succeed(folder, "build", "--browser", "msedge");
      const before = contentsOf(folder);
      const args = ["release", "V2", "--summary", "Second.", "--date", "2040-01-01"];
      const letGo = await hold(join(folder, "out", name));
      const refusal = await run(folder, ...args);
      await letGo();
      expect(refusal).toMatchObject({ code: 1, stderr: expect.stringContaining(`${name} is open in another program`) });
      expect(contentsOf(folder)).toEqual(before);
      await succeed(folder, ...args);
      expect(listFilesBelow(join(folder, "out")).filter((path) => path.endsWith(".pdf"))).toEqual([
        "releases/V2/sample-V2.pdf",
        "sample-V2.pdf",
      ]);
    },
  );

  test("a figure or its folder renamed in case alone is still there", async () => {
    const folder = projectWith(edited(small, { "references.md": "![Set-up](Img/Plot.svg)", "Img/Plot.svg": PICTURE }));
    await succeed(folder, "build", "--no-pdf");
    for (const [from, to] of [
      ["Img/Plot.svg", "Img/plot.svg"],
      ["Img", "img"],
    ]) {
      renameSync(join(folder, "content", from), join(folder, "content", to));
      replaceIn(folder, "content/references.md", from, to);
      await succeed(folder, "build", "--no-pdf");
      expect(listFilesBelow(join(folder, "out/figures/content"))).toEqual([`${to.slice(0, 3)}/plot.svg`]);
    }
  });

  test("~ is the home folder, a leg may be named AUX, and an ending may be in capitals", async () => {
    const asked = await startNode(DRIVE_C, ["-p", "os.homedir()"]).ended;
    const home = join(DRIVE_C, asked.stdout.trim().slice(2).replaceAll("\\", "/"));
    writeTogether(join(home, "mémo"), small);
    writeTogether(home, new Map([["table.csv", TABLE]]));
    const elsewhere = projectWith(new Map());
    const g1memo = (...args) => succeed(elsewhere, "-C", '~\\mémo"', ...args);
    await g1memo("release");
    await g1memo("add-leg", "1-2032", "AUX", "~\\table.csv", "--adjust", "none");
    await g1memo("diff", "--output", "~/Redline.PDF");
    await g1memo("publish", "--to", "~/site");
    expect(listFolder(join(home, "mémo/content", LEG, ".."))).toEqual(["aux-leg.yaml", "north.yaml"]);
    expect(read(home, "Redline.PDF")).toMatch(/^%PDF-/);
    expect([existsSync(join(home, "site/index.html")), listFolder(elsewhere)]).toEqual([true, []]);
  });
});
