import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { findBrowsers, installHint, listNamedPaths, listUsualPaths } from "../../scripts/pdf/find-browser.ts";
import { findShippedBrowser, unpackShippedBrowser } from "../../scripts/pdf/shipped-browser.ts";
import { makeScratchFolder } from "../../scripts/system/cache.ts";
import { isFile } from "../../scripts/system/files.ts";
import { succeedHere } from "../support/in-process.ts";
import { CLI, contentsOf, folderWith, LEG, replaceIn, run, small } from "../support/project.ts";

const pdfsIn = (folder) => readdirSync(join(folder, "out")).filter((name) => name.endsWith(".pdf"));

test("without a browser the text outputs are written, and the error says how to get one", async () => {
  const folder = folderWith(small);
  const { code, stderr } = await run(folder, ["build"], { PUPPETEER_EXECUTABLE_PATH: join(folder, "none") });
  expect(code).toBe(1);
  expect(stderr).toContain(installHint().split("\n")[0]);
  expect(readdirSync(join(folder, "out"))).toEqual([
    ".gitattributes",
    "cells.tsv",
    "figures",
    "memo.html",
    "memo.md",
    "results.json",
    "values.xlsx",
  ]);
});

test("the option comes before the variable, and installed browsers are sought on each system", () => {
  vi.stubEnv("PUPPETEER_EXECUTABLE_PATH", "/nowhere");
  expect(findBrowsers(process.execPath).map(({ identity }) => identity)).toEqual([
    expect.stringContaining(process.execPath),
  ]);
  vi.unstubAllEnvs();
  expect(listUsualPaths("darwin", {})).toContain("/Applications/Google Chrome.app/Contents/MacOS/Google Chrome");
  expect(listUsualPaths("win32", { PROGRAMFILES: "P" })).toContain(join("P", "Microsoft/Edge/Application/msedge.exe"));
  expect(listUsualPaths("linux", { PATH: "/opt/bin" })).toContain("/opt/bin/chromium");
});

test("an installed browser comes before the copy from npm, and is tried once", () => {
  const folder = folderWith(new Map([["bin/chromium", ""]]));
  symlinkSync("bin", join(folder, "same"));
  vi.stubEnv("PUPPETEER_EXECUTABLE_PATH", "");
  vi.stubEnv("PATH", ["bin", "same", "bin"].map((name) => join(folder, name)).join(":"));
  const fromNpm = findShippedBrowser() ? ["The browser from npm", "The browser from npm"] : [];
  expect(findBrowsers().map(({ name }) => name)).toEqual([join(folder, "bin/chromium"), ...fromNpm]);
});

test("a browser is named by its command, by what people call it, or as a macOS application", () => {
  const plist = "<dict><key>CFBundleExecutable</key>\n<string>Real Name</string></dict>";
  const programs = {
    "Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge": "",
    "Applications/Renamed.app/Contents/Info.plist": plist,
    "Applications/Renamed.app/Contents/MacOS/A helper": "",
    "Applications/Renamed.app/Contents/MacOS/Real Name": "",
    "Microsoft/Edge/Application/msedge.exe": "",
    "bin/brave.exe": "",
    "bin/microsoft-edge": "",
    "bin/msedge/a folder is no browser": "",
  };
  const home = folderWith(new Map(Object.entries(programs)));
  const env = { HOME: home, PATH: join(home, "bin"), "PROGRAMFILES(X86)": home };
  const found = (platform, name) =>
    listNamedPaths(name, platform, env)
      .find(isFile)
      ?.slice(home.length + 1);
  for (const name of ["msedge", "MSEdge.exe", "edge"])
    expect(found("win32", name)).toBe("Microsoft/Edge/Application/msedge.exe");
  expect([found("win32", "brave"), found("win32", "chrome")]).toEqual(["bin/brave.exe", undefined]);
  expect(found("linux", "msedge")).toBe("bin/microsoft-edge");
  for (const name of ["msedge", "Microsoft Edge", "Microsoft Edge.app", `${home}/Applications/Microsoft Edge.app/`])
    expect(found("darwin", name)).toBe("Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge");
  vi.stubEnv("HOME", home);
  expect(findBrowsers("~/Applications/Renamed.app")[0].identity).toContain("Renamed.app/Contents/MacOS/Real Name");
  vi.unstubAllEnvs();
});

test("a half-deleted browser cache mends itself", async () => {
  const header = Buffer.alloc(512).fill("part", 0, 4).fill("4", 124, 125).fill("0", 156, 157);
  const tar = brotliCompressSync(Buffer.concat([header, Buffer.alloc(1024).fill("data", 0, 4)]));
  const archives = ["swiftshader", "al2023", "fonts"].map((name) => [`${name}.tar.br`, tar]);
  const version = `test-${process.pid}`;
  const shipped = {
    archives: folderWith(new Map([["chromium.br", brotliCompressSync("program")], ...archives])),
    version,
  };
  let unpackings = 0;
  const unpack = () => unpackShippedBrowser(shipped, () => unpackings++);
  const folder = dirname(await unpack());
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const whole = contentsOf(folder);
  for (const damage of [
    () => rmSync(join(folder, "chromium")),
    () => rmSync(join(folder, "lib"), { recursive: true }),
    () => writeFileSync(join(folder, "chromium"), "pro"),
    () => undefined,
  ]) {
    damage();
    await unpack();
    expect(contentsOf(folder)).toEqual(whole);
  }
  expect(unpackings).toBe(4);
});

test("the profile of a killed run is cleared, and that of a running one is left", () => {
  const parent = folderWith();
  const running = makeScratchFolder(parent, "browser");
  const { pid } = spawnSync(process.execPath, ["--version"]);
  cpSync(running, running.replace(`-${process.pid}-`, `-${pid}-`), { recursive: true });
  expect(readdirSync(parent)).toHaveLength(2);
  const next = makeScratchFolder(parent, "browser");
  expect(readdirSync(parent).sort()).toEqual([running, next].map((path) => basename(path)).sort());
});

test("an old Node gets one line", () => {
  const pretend = 'data:text/javascript,Object.defineProperty(process.versions, "node", { value: "18.0.0" })';
  const { status, stderr } = spawnSync(process.execPath, ["--import", pretend, CLI, "build"], { encoding: "utf8" });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^g1memo needs Node 20 or later[^\n]*\n$/)]);
});

test("out/ keeps one PDF, and none that disagrees with the text outputs", async () => {
  const folder = folderWith(new Map([...small, ["out/sample-notes.pdf", "mine"]]));
  await succeedHere(folder, ["build"]);
  replaceIn(folder, "content/memo.yaml", "V1", "V2");
  await succeedHere(folder, ["build"]);
  await succeedHere(folder, ["build", "--no-pdf"]);
  expect(pdfsIn(folder)).toEqual(["sample-V2-draft.pdf", "sample-notes.pdf"]);
  replaceIn(folder, `content/${LEG}`, "20.1", "20.2");
  expect((await succeedHere(folder, ["build", "--no-pdf"])).stderr).toContain("[stale-pdf]");
  expect(pdfsIn(folder)).toEqual(["sample-notes.pdf"]);
});
