import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, dirname, join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { BrowserProcess } from "../../scripts/pdf/browser-process.ts";
import { findBrowsers, installHint, listNamedPaths, listUsualPaths } from "../../scripts/pdf/find-browser.ts";
import { Printer } from "../../scripts/pdf/printer.ts";
import { unpackShippedBrowser } from "../../scripts/pdf/shipped-browser.ts";
import { makeScratchFolder } from "../../scripts/system/cache.ts";
import { isFile, readIfPresent } from "../../scripts/system/files.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { readPdf } from "../support/pdf.ts";
import { CLI, contentsOf, folderWith, LEG, read, replaceIn, run, small, start } from "../support/project.ts";

const pdfsIn = (folder) => readdirSync(join(folder, "out")).filter((name) => name.endsWith(".pdf"));

test("without a browser the text outputs are written, and the error says how to get one", async () => {
  const folder = folderWith(small);
  const { code, stderr } = await run(folder, ["build"], { PUPPETEER_EXECUTABLE_PATH: join(folder, "none") });
  expect(code).toBe(1);
  expect(stderr).toContain(installHint().split("\n")[0]);
  expect(readdirSync(join(folder, "out"))).toEqual([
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

test.each([
  ["is missing", undefined],
  ["is refused", "exit 1"],
  ["hangs", "exec sleep 60"],
])("on Windows, the browser is ended although taskkill %s", async (_, taskkill) => {
  const folder = folderWith(new Map([["System32/other", ""]]));
  const script = (path, text) => writeFileSync(join(folder, path), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  script("browser", `echo $$ >"${folder}/pid"; exec sleep 60`);
  if (taskkill) script("System32/taskkill.exe", taskkill);
  const browser = new BrowserProcess({ path: join(folder, "browser") });
  await expect.poll(() => readIfPresent(join(folder, "pid"))?.length, { timeout: 10_000 }).toBeGreaterThan(0);
  vi.stubEnv("SystemRoot", folder);
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  browser.stop();
  platform.mockRestore();
  vi.unstubAllEnvs();
  await browser.ended;
  await vi.waitFor(() => expect(() => process.kill(Number(read(folder, "pid")), 0)).toThrow("ESRCH"), 10_000);
});

test("a browser that is too old is refused by its version, or passed over for a newer one", async () => {
  const old = join(folderWith(), "old.cjs");
  const answer = JSON.stringify({ id: 1, result: { userAgent: "HeadlessChrome/131.0.6778.0" } });
  const source = `#!/usr/bin/env node\nrequire("node:fs").writeSync(4, '${answer}\\0'); setTimeout(() => {}, 60_000);`;
  writeFileSync(old, source, { mode: 0o755 });
  const job = { title: "T", version: "V1", styles: "", html: "<p>Text</p>", pagesOnly: true };
  await expect(new Printer({ browser: old }).print(job)).rejects.toThrow("too old: version 131, where 132 or later");
  const printer = new Printer();
  printer.choices.unshift(...findBrowsers(old));
  const { pages } = await readPdf(await printer.print(job).finally(() => printer.close()));
  expect(pages[0].lines).toEqual(["Text"]);
});

test.each([
  ["crashes once as it starts gets a second try", 1, 2, "too old"],
  ["always crashes is given up, and named once", 9, 2, "stopped (SIGSEGV)"],
  ["answers, and is refused, gets no second try", 0, 1, "too old"],
])("a browser that %s", async (_, crashes, starts, reason) => {
  const folder = folderWith();
  const answer = JSON.stringify({ id: 1, result: { userAgent: "HeadlessChrome/131.0.6778.0" } });
  const source = `#!/bin/sh
    ulimit -c 0; cd "${folder}"; printf x >>starts
    [ $(wc -c <starts) -le ${crashes} ] && kill -SEGV $$
    printf '%s\\0' '${answer}' >&4; exec sleep 60`;
  writeFileSync(join(folder, "browser"), source, { mode: 0o755 });
  const job = { title: "T", version: "V1", styles: "", html: "", pagesOnly: true };
  const { message } = await new Printer({ browser: join(folder, "browser") }).print(job).catch((cause) => cause);
  expect(message.split("\n").filter((line) => line.includes(folder))).toEqual([expect.stringContaining(reason)]);
  expect(read(folder, "starts")).toHaveLength(starts);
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

test("while printing, a template can load nothing from the network or the disk, and runs no script", async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end()).on("connection", () => connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}/`;
  const loading = folderWith(
    new Map([
      ...small,
      [
        "templates/history.hbs",
        `<link rel="preconnect" href="${url}"><img src="${url}a.png"><iframe src="${url}"></iframe>`,
      ],
    ]),
  );
  expect(await runHere(loading, ["build"])).toMatchObject({ code: 1, stderr: expect.stringContaining(`load ${url}`) });
  server.close();
  expect(connections).toBe(0);

  const secret = join(folderWith(new Map([["secret.txt", "UNSEEN"]])), "secret.txt");
  const reading = folderWith(
    new Map([
      ...small,
      [
        "templates/history.hbs",
        `<p>SEEN HERE</p><iframe src="file://${secret}"></iframe><script>document.write("UNSEEN")</script>`,
      ],
    ]),
  );
  await succeedHere(reading, ["build"]);
  const { pages } = await readPdf(readFileSync(join(reading, "out/sample-V1-draft.pdf")));
  expect(pages.flatMap(({ lines }) => lines).filter((line) => line.includes("SEEN"))).toEqual(["SEENHERE"]);
});

describe.runIf(process.platform === "linux")("a browser in trouble leaves no process, and out/ whole", () => {
  let built;
  beforeAll(async () => {
    built = folderWith(small);
    await succeedHere(built, ["build"]);
  });

  /** The real browser, behind a relay that passes on every message until the print is asked for. */
  async function troubled(trouble) {
    const folder = folderWith();
    cpSync(built, folder, { recursive: true });
    replaceIn(folder, `content/${LEG}`, "20.1", "20.2");
    const { path, environment } = await findBrowsers().slice(0, 2).at(-1).prepare();
    const [relay, marker] = [join(folder, "relay.cjs"), join(folder, "pid")];
    const source = `#!/usr/bin/env node
      const browser = require("node:child_process").spawn(${JSON.stringify(path)}, process.argv.slice(2), { stdio: ["ignore", 1, 2, "pipe", 4] });
      new (require("node:net").Socket)({ fd: 3 }).on("data", (message) => {
        if (!message.includes("printToPDF")) return browser.stdio[3].write(message);
        require("node:fs").writeFileSync(${JSON.stringify(marker)}, String(process.pid));
        ${trouble}
      });`;
    writeFileSync(relay, source, { mode: 0o755 });
    const before = contentsOf(join(folder, "out"));
    const alive = () =>
      readdirSync("/proc").filter((pid) => {
        try {
          const [state, , group] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
          return state !== "Z" && group === readFileSync(marker, "utf8");
        } catch {
          return false;
        }
      });
    const expectClean = async () => {
      expect(existsSync(marker)).toBe(true);
      await expect.poll(alive, { timeout: 10_000 }).toEqual([]);
      expect(contentsOf(join(folder, "out"))).toEqual(before);
    };
    return {
      begin: (env) => start(folder, ["build", "--browser", relay], { ...environment, ...env }),
      alive,
      expectClean,
    };
  }

  test("a crash", async () => {
    const { begin, expectClean } = await troubled('process.kill(process.pid, "SIGKILL")');
    expect(await begin().ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("The browser failed while printing: it stopped (SIGKILL"),
    });
    await expectClean();
  });

  test("a hang", async () => {
    const { begin, expectClean } = await troubled("");
    expect(await begin({ G1MEMO_BROWSER_TIMEOUT: "8" }).ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("no answer in 8 s"),
    });
    await expectClean();
  });

  test("Ctrl-C", async () => {
    const { begin, alive, expectClean } = await troubled("");
    const { child, ended } = begin();
    await expect.poll(() => alive().length, { timeout: 60_000 }).toBeGreaterThan(1);
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ code: 130, stderr: "Interrupted.\n" });
    await expectClean();
  });
});
