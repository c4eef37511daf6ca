import { spawnSync } from "node:child_process";
import { once } from "node:events";
import fs, { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Browser } from "../../scripts/pdf/browser.ts";
import { findBrowsers, listNamedPaths } from "../../scripts/pdf/find-browser.ts";
import { Printer } from "../../scripts/pdf/printer.ts";
import { findShippedBrowser } from "../../scripts/pdf/shipped-browser.ts";
import { isFile, readIfPresent } from "../../scripts/system/files.ts";
import { prepareBrowser } from "../support/browser.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { readPdf } from "../support/pdf.ts";
import { CLI, contentsOf, folderWith, LEG, read, replaceIn, small, start, succeed } from "../support/project.ts";

const JOB = { title: "T", version: "V1", styles: "", html: "<p>Text</p>", pagesOnly: true };

function program(source, name = "browser") {
  const path = join(folderWith(), name);
  writeFileSync(path, source, { mode: 0o755 });
  return path;
}

/** A browser of version 131, which counts its starts and crashes at the first few. */
const oldBrowser = (crashes = 0) =>
  program(`#!${process.execPath}
    const fs = require("node:fs");
    fs.appendFileSync(__dirname + "/starts", "x");
    if (fs.statSync(__dirname + "/starts").size <= ${crashes}) process.kill(process.pid, "SIGKILL");
    const result = { userAgent: "HeadlessChrome/131.0.6778.0", browserContextIds: [] };
    new (require("node:net").Socket)({ fd: 3 }).on("data", (messages) => {
      for (const [, id] of String(messages).matchAll(/"id":(\\d+)/g))
        fs.writeSync(4, JSON.stringify({ id: Number(id), result }) + "\\0");
    });`);

/** The real browser, behind a relay that passes on every message until the print is asked for. */
async function relay(trouble) {
  const { path, environment = {} } = await prepareBrowser();
  const source = `#!${process.execPath}
    const fs = require("node:fs");
    const options = { stdio: ["ignore", 1, 2, "pipe", 4], env: { ...process.env, ...${JSON.stringify(environment)} } };
    const browser = require("node:child_process").spawn(${JSON.stringify(path)}, process.argv.slice(2), options);
    new (require("node:net").Socket)({ fd: 3 }).on("data", (message) => {
      if (message.includes("printToPDF")) {
        fs.writeFileSync(__dirname + "/pid", String(process.pid));
        ${trouble}
      }
      browser.stdio[3].write(message);
    });`;
  return program(source, "relay.cjs");
}

const pidBeside = (path) => Number(read(dirname(path), "pid"));
const linesOf = async (pdf) => (await readPdf(pdf)).pages[0].lines;

function printerWith(options) {
  const printer = new Printer(options);
  onTestFinished(() => printer.close());
  return printer;
}

async function refusalOf(browser) {
  const [diagnostic] = (
    await printerWith({ browser })
      .print(JOB)
      .catch((cause) => cause)
  ).diagnostics;
  return diagnostic;
}

test.each([
  ["is too old", oldBrowser, "it is too old: version 131, where 132 or later is needed"],
  ["cannot be started", () => program("#!/no/such/shell"), expect.stringMatching(/could not be started.*ENOENT/)],
  ["quits", () => program("#!/bin/sh\necho Broken >&2; exit 3"), "it stopped (exit code 3: Broken)"],
  ["crashes as it prints", () => relay('process.kill(process.pid, "SIGKILL")'), expect.stringContaining("SIGKILL")],
  [
    "writes a PDF that cannot be read",
    () =>
      relay(`const answer = (text, result) => {
          const { id, sessionId } = JSON.parse(String(text).replaceAll("\\0", "") || "{}");
          if (id) fs.writeSync(4, JSON.stringify({ id, sessionId, result }) + "\\0");
        };
        browser.stdio[3].write = (text) => answer(text, { stream: "1", data: "No PDF", eof: true });`),
    "it wrote a PDF of an unknown form",
  ],
])("a browser that %s is passed over for the next, with its cause", async (_, make, cause) => {
  const faulty = await make();
  const printer = printerWith();
  printer.choices.unshift(...findBrowsers(faulty));
  const report = vi.fn();
  expect(await linesOf(await printer.print({ ...JOB, report }))).toEqual(["Text"]);
  const said = report.mock.calls.map(([{ message }]) => /^(.*) was passed over: (.*)\.$/s.exec(message).slice(1));
  expect(said).toEqual([[faulty, cause]]);
});

test("a build names the browser that it passed over", async () => {
  const broken = program("#!/bin/sh\nexit 3", "chromium-headless-shell");
  const env = { PATH: `${dirname(broken)}:${process.env.PATH}`, PUPPETEER_EXECUTABLE_PATH: "" };
  const { stderr } = await succeed(folderWith(small), ["build"], env);
  expect(stderr).toContain(`notice: ${broken} was passed over: it stopped (exit code 3).`);
});

test.each([
  ["crashes once as it starts gets a second try", 1, 2, "too old"],
  ["always crashes is given up, and named once", 9, 2, "stopped (SIGKILL)"],
  ["answers, and is refused, gets no second try", 0, 1, "too old"],
])("a browser that %s", async (_, crashes, starts, reason) => {
  const browser = oldBrowser(crashes);
  const { message } = await refusalOf(browser);
  expect(message.split("\n").filter((line) => line.includes(browser))).toEqual([expect.stringContaining(reason)]);
  expect(read(dirname(browser), "starts")).toHaveLength(starts);
});

test("a browser without a sandbox is quoted, and gets its hint", async () => {
  const browser = program('#!/bin/sh\necho "[FATAL] No usable sandbox!" >&2; echo "#0 0x55d0" >&2; exit 1');
  expect(await refusalOf(browser)).toMatchObject({
    message: expect.stringContaining("it stopped (exit code 1: No usable sandbox!)"),
    hint: expect.stringContaining("G1MEMO_NO_SANDBOX=1"),
  });
});

test("the browser gets a pipe, the flags for Windows, and its sandbox except as root", async () => {
  const browser = program('#!/bin/sh\necho "$@" >"$0.flags"');
  const flagsAs = async (user) => {
    const spy = vi.spyOn(process, "getuid").mockReturnValue(user);
    await refusalOf(browser).finally(() => spy.mockRestore());
    return readFileSync(`${browser}.flags`, "utf8").trim().split(" ");
  };
  vi.stubEnv("G1MEMO_NO_SANDBOX", "");
  expect(await flagsAs(0)).toEqual(
    expect.arrayContaining([
      "--remote-debugging-pipe",
      "--do-not-de-elevate",
      "--edge-skip-compat-layer-relaunch",
      "--no-sandbox",
    ]),
  );
  expect(await flagsAs(1000)).not.toContain("--no-sandbox");
});

test.runIf(findShippedBrowser())("a cache with no room for the browser is named as the cause", () => {
  const cache = folderWith();
  const env = { ...process.env, PATH: "", PUPPETEER_EXECUTABLE_PATH: "", G1MEMO_CACHE: cache };
  const command = ["-c", 'ulimit -f 4096; exec "$@"', "sh", process.execPath, CLI, "build"];
  const { status, stderr } = spawnSync("/bin/sh", command, { cwd: folderWith(small), env, encoding: "utf8" });
  expect(status).toBe(1);
  expect(stderr).toContain(`The browser from npm: it could not be unpacked into ${cache} (EFBIG`);
  expect(stderr).toContain("hint: Set G1MEMO_CACHE");
  expect(readdirSync(cache)).toEqual([]);
});

test("a full temporary folder is named as the cause", async () => {
  const spy = vi.spyOn(fs, "statfsSync").mockReturnValue({ bavail: 0, bsize: 4096 });
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  expect(await refusalOf(program("#!/bin/sh\nexit 1"))).toMatchObject({
    message: expect.stringContaining(`no space left in ${tmpdir()}`),
    hint: expect.stringContaining("Free some space"),
  });
});

test("one browser serves print after print, and is started anew if it has gone meanwhile", async () => {
  const browser = await relay("");
  const printer = printerWith({ browser });
  await printer.print(JOB);
  const first = pidBeside(browser);
  await printer.print(JOB);
  expect(pidBeside(browser)).toBe(first);
  process.kill(-first, "SIGKILL");
  expect(await linesOf(await printer.print(JOB))).toEqual(["Text"]);

  const second = pidBeside(browser);
  process.kill(-second, "SIGKILL");
  await expect.poll(() => printer.open.hasEnded).toBe(true);
  expect(await linesOf(await printer.print(JOB))).toEqual(["Text"]);
  expect(new Set([first, second, pidBeside(browser)]).size).toBe(3);
});

test.each([
  ["is missing", "exit 127"],
  ["is refused", "exit 1"],
])("on Windows, the browser is ended although taskkill %s", async (_, taskkill) => {
  const path = program('#!/bin/sh\necho $$ >"$(dirname "$0")/pid"; exec sleep 60');
  const browser = new Browser({ path });
  await expect.poll(() => readIfPresent(join(dirname(path), "pid"))?.length, { timeout: 10_000 }).toBeGreaterThan(0);
  vi.stubEnv("PATH", dirname(program(`#!/bin/sh\n${taskkill}`, "taskkill")));
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  browser.stop();
  platform.mockRestore();
  await vi.waitFor(() => expect(() => process.kill(pidBeside(path), 0)).toThrow("ESRCH"), 10_000);
});

const hasFullChromium = listNamedPaths("chromium", process.platform, process.env).some(isFile);

test.each(hasFullChromium ? ["", "chromium"] : [""])(
  "a build with the browser %j leaves nothing in the temporary folder",
  async (browser) => {
    const temporary = folderWith();
    await succeed(folderWith(small), ["build", "--browser", browser], { TMPDIR: temporary });
    expect(readdirSync(temporary)).toEqual([]);
  },
);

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

  async function troubled(trouble) {
    const folder = folderWith();
    cpSync(built, folder, { recursive: true });
    replaceIn(folder, `content/${LEG}`, "20.1", "20.2");
    const browser = await relay(`return ${trouble};`);
    const marker = join(dirname(browser), "pid");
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
      begin: (env) => start(folder, ["build", "--browser", browser], env),
      alive,
      expectClean,
    };
  }

  test("a crash", async () => {
    const { begin, expectClean } = await troubled('process.kill(process.pid, "SIGKILL")');
    expect(await begin().ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("relay.cjs: it stopped (SIGKILL"),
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
