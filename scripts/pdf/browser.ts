import type { ChildProcess } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { readlinkSync, statfsSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import type { LaunchOptions, Page } from "puppeteer";
import { fail, getErrorMessage } from "../diagnostics/diagnostic.ts";
import { makeScratchFolder } from "../system/cache.ts";
import { discard } from "../system/change-files.ts";
import { withTimeout } from "../system/waiting.ts";
import type { Executable } from "./find-browser.ts";

/** Chromium 131 writes its tags in another form, and still older ones print no page numbers or draft mark. */
const OLDEST_VERSION = 132;
const DEFAULT_TIMEOUT_SECONDS = 120;
const DYING_MILLISECONDS = 1000;
const LEAST_FREE_BYTES = 20_000_000;

const FLAGS = [
  "--disable-gpu",
  // The browser then discards old layouts early, which halves its memory on a long document.
  "--js-flags=--max-old-space-size=256",
  // Nothing reaches the network, not even a name look-up.
  "--host-resolver-rules=MAP * ~NOTFOUND",
  "--no-proxy-server",
  "--disable-component-update",
  // The PDF has the same bytes on every desktop.
  "--font-render-hinting=none",
  "--lang=en-US",
  // On Windows, Chrome would start itself again from an administrator's terminal, and lose the pipe.
  // https://github.com/oven-sh/bun/issues/42147
  "--do-not-de-elevate",
  // So would Edge, with __COMPAT_LAYER set. https://github.com/microsoft/playwright/issues/36292
  "--edge-skip-compat-layer-relaunch",
];

export function makeLaunchOptions({ path, environment }: Executable): LaunchOptions & { args: string[] } {
  // Chromium will not start its sandbox as root.
  const unsandboxed = process.getuid?.() === 0 || process.env.G1MEMO_NO_SANDBOX === "1";
  return {
    executablePath: path,
    args: unsandboxed ? [...FLAGS, "--no-sandbox"] : [...FLAGS],
    env: { ...process.env, ...environment, TZ: "UTC", LANGUAGE: "en_US", LC_ALL: "C" },
    headless: "shell",
    // A port would be open to the machine's other users.
    pipe: true,
  };
}

/** One running browser, with the page that prints. That page runs no script and loads nothing. */
export class Browser {
  private readonly profile = makeScratchFolder(tmpdir(), "browser");
  /** Aborted, with the cause as its reason, once the browser is of no more use. Puppeteer then kills it. */
  private readonly life = new AbortController();
  private readonly ended = once(this.life.signal, "abort").then(() => Promise.reject(this.life.signal.reason));
  private readonly page: Promise<Page>;
  private child?: ChildProcess;
  private blockedAddress?: string;

  constructor(executable: Executable) {
    process.once("exit", this.stop);
    this.page = this.wait(this.launch(executable));
    this.page.catch(() => undefined);
  }

  get hasEnded(): boolean {
    return this.life.signal.aborted;
  }

  /** Runs calls in the page, and returns their results. They go together, as the page is laid out between two messages. */
  async run<T>(...calls: string[]): Promise<T> {
    const expression = `(async () => JSON.stringify([${calls.map((each) => `await ${each}`).join(", ")}]))()`;
    return JSON.parse(String(await this.wait((await this.page).evaluate(expression))));
  }

  async print(tagged: boolean): Promise<Buffer> {
    // The margins count only where print.css sets none.
    const margin = { top: "1cm", right: "1cm", bottom: "1cm", left: "1cm" };
    const options = { preferCSSPageSize: true, printBackground: true, margin, tagged, outline: tagged, timeout: 0 };
    const pdf = await this.wait((await this.page).pdf({ ...options, waitForFonts: false }));
    if (this.blockedAddress) {
      const hint = 'The memorandum loads nothing from outside. Copy the file into templates/ and use {{asset "NAME"}}.';
      fail("template", `A template asks the browser to load ${this.blockedAddress}.`, hint);
    }
    return Buffer.from(pdf);
  }

  /** Kills the browser and clears its files. It is synchronous, so that it also works as the program exits. */
  readonly stop = (): void => {
    process.off("exit", this.stop);
    this.end("it was closed");
    // Nothing waits for a browser that could not be killed. It also quits once its pipe is closed.
    for (const stream of this.child?.stdio ?? []) stream?.destroy();
    this.child?.unref();
    try {
      // A full Chrome keeps this socket in a temporary folder of its own.
      discard(dirname(readlinkSync(join(this.profile, "SingletonSocket"))));
    } catch {
      // Other browsers have none.
    }
    discard(this.profile);
  };

  private end(cause: string): void {
    this.life.abort(new Error(cause));
  }

  private async launch(executable: Executable): Promise<Page> {
    const { launch } = await import("puppeteer");
    // Over a pipe, Puppeteer drops what a browser says as it fails to start, so Node is asked for the process.
    // https://github.com/ChromeDevTools/chrome-devtools-mcp/issues/2634
    const onSpawn = (message: unknown): void =>
      process.nextTick(() => this.watch((message as { process: ChildProcess }).process));
    subscribe("child_process", onSpawn);
    const browser = await launch({
      ...makeLaunchOptions(executable),
      userDataDir: this.profile,
      signal: this.life.signal,
      defaultViewport: null,
      waitForInitialPage: false,
      // Time-outs are left to `wait`, and signals to the program.
      timeout: 0,
      protocolTimeout: 0,
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
    }).finally(() => unsubscribe("child_process", onSpawn));

    const version = Number(/Chrome\/(\d+)/.exec(await browser.userAgent())?.[1]);
    if (version < OLDEST_VERSION)
      throw new Error(`it is too old: version ${version}, where ${OLDEST_VERSION} or later is needed`);

    const page = await browser.newPage();
    page.on("error", () => this.end("its page crashed"));
    page.on("request", (request) => {
      if (request.url().startsWith("data:")) return;
      this.blockedAddress ??= request.url();
      request.abort("blockedbyclient").catch(() => undefined);
    });
    await Promise.all([
      page.setRequestInterception(true),
      page.setJavaScriptEnabled(false),
      page.emulateMediaType("print"),
    ]);
    return page;
  }

  /** If the process is this browser's, its exit code and last words become the cause of its end. */
  private watch(child: ChildProcess): void {
    if (!child.spawnargs?.some((argument) => argument.endsWith(basename(this.profile)))) return;
    this.child = child;
    let said = "";
    child.stderr?.on("data", (chunk) => {
      said = (said + chunk).slice(-8000);
    });
    child.on("error", (cause) => this.end(`it could not be started (${cause.message})`));
    const saidAll = new Promise((resolve) => child.stderr?.on("close", resolve));
    child.on("exit", async (code, signal) => {
      // Its last words may still be in the pipe, which its own children can hold open.
      await Promise.race([saidAll, pause(DYING_MILLISECONDS / 2, undefined, { ref: false })]);
      const lines = said.trim().split("\n");
      const line = lines.find((each) => /FATAL|shared librar/.test(each)) ?? lines.at(-1);
      const words = line?.replace(/^\[.*?\] /, "");
      this.end(`it stopped (${signal ?? `exit code ${code}`}${words ? `: ${words.slice(0, 300)}` : ""})`);
    });
  }

  /** Returns the browser's answer, and fails if the browser ends or stays silent. */
  private async wait<T>(answer: Promise<T>): Promise<T> {
    const seconds = Number(process.env.G1MEMO_BROWSER_TIMEOUT) || DEFAULT_TIMEOUT_SECONDS;
    try {
      return await withTimeout(seconds * 1000, Promise.race([answer, this.ended]));
    } catch (cause) {
      // A dying browser drops its connection just before it ends, and its end is the true cause.
      if (/closed|detached|destroyed/i.test(getErrorMessage(cause)))
        await pause(DYING_MILLISECONDS, undefined, { signal: this.life.signal }).catch(() => undefined);
      // A browser does not say so when it lacks room for its work.
      const { bavail, bsize } = statfsSync(tmpdir());
      if (bavail * bsize < LEAST_FREE_BYTES) throw new Error(`it failed with no space left in ${tmpdir()}`);
      throw this.life.signal.reason ?? cause;
    }
  }
}
