import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable, Writable } from "node:stream";
import { setTimeout as pause } from "node:timers/promises";
import type { ConnectionTransport } from "puppeteer";
import { makeScratchFolder } from "../system/cache.ts";
import { discard } from "../system/change-files.ts";
import type { Executable } from "./find-browser.ts";

const FLAGS = [
  "--headless",
  "--remote-debugging-pipe",
  "--no-first-run",
  "--disable-gpu",
  "--disable-dev-shm-usage",
  "--disable-extensions",
  "--disable-breakpad",
  "--disable-crash-reporter",
  "--password-store=basic",
  "--use-mock-keychain",
  // This makes the browser discard old layouts early, which halves its memory on a long document.
  "--js-flags=--max-old-space-size=256",
  // Nothing reaches the network, not even a name look-up.
  "--host-resolver-rules=MAP * ~NOTFOUND",
  "--no-proxy-server",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  // These flags make the PDF's bytes the same on every desktop.
  "--font-render-hinting=none",
  "--force-color-profile=srgb",
  "--lang=en-US",
];

export function browserFlags(): string[] {
  // Chromium will not start its sandbox as root.
  const unsandboxed = process.getuid?.() === 0 || process.env.G1MEMO_NO_SANDBOX === "1";
  return unsandboxed ? [...FLAGS, "--no-sandbox"] : FLAGS;
}

const TASKKILL_MILLISECONDS = 2000;
const DYING_MILLISECONDS = 1000;
const DEFAULT_TIMEOUT_SECONDS = 120;

function killProcessTree(child: ChildProcess): void {
  const { pid, exitCode, signalCode } = child;
  if (!pid) return;
  if (process.platform !== "win32") {
    try {
      process.kill(-pid, "SIGKILL");
    } catch {
      // The processes have ended already.
    }
  } else if (exitCode === null && signalCode === null) {
    // The browser is ended only while it still runs, since Windows soon gives its number to another process.
    const taskkill = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "taskkill.exe");
    const options = { stdio: "ignore", timeout: TASKKILL_MILLISECONDS, windowsHide: true } as const;
    spawnSync(taskkill, ["/pid", String(pid), "/T", "/F"], options);
    // A policy may forbid taskkill.
    child.kill("SIGKILL");
  }
}

/** This is a running browser. Puppeteer drives it over a pipe, which unlike a port is closed to other users. */
export class BrowserProcess {
  /** This resolves once the browser has ended, with its exit code and its last message. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;
  private readonly profile = makeScratchFolder(tmpdir(), "browser");
  private stopped = false;
  private lastWrite: Promise<unknown> = Promise.resolve();
  private onEnd?: (how: string) => void;

  constructor({ path, environment }: Executable) {
    this.child = spawn(path, [...browserFlags(), `--user-data-dir=${this.profile}`, "about:blank"], {
      env: { ...process.env, ...environment, TZ: "UTC", LANGUAGE: "en_US", LC_ALL: "C" },
      stdio: ["ignore", "ignore", "pipe", "pipe", "pipe"],
      // The browser gets a process group of its own, so that it can be ended together with its child processes.
      detached: process.platform !== "win32",
      windowsHide: true,
    });
    let said = "";
    this.child.stderr?.on("data", (chunk) => {
      said = (said + chunk).slice(-8000);
    });
    for (const stream of this.child.stdio ?? []) stream?.on("error", () => undefined);
    this.ended = new Promise((resolve) => {
      this.onEnd = resolve;
      this.child.once("error", (cause) => resolve(cause.message));
      this.child.once("exit", (code, signal) => {
        const lines = said.trim().split("\n");
        const reason = lines.find((line) => /FATAL|shared librar/.test(line)) ?? lines.at(-1);
        resolve(`${signal ?? `exit code ${code}`}${reason ? `: ${reason.slice(0, 300)}` : ""}`);
      });
    });
    process.once("exit", this.stopOnExit);
  }

  get hasExited(): boolean {
    return this.child.exitCode !== null || this.child.signalCode !== null;
  }

  /** Returns the pipe to the browser in the form that Puppeteer needs. Each message ends in a zero byte. */
  transport(): ConnectionTransport {
    const [toBrowser, fromBrowser] = [
      this.child.stdio?.[3] as Writable | undefined,
      this.child.stdio?.[4] as Readable | undefined,
    ];
    const transport: ConnectionTransport = {
      send: (message) => {
        this.lastWrite = new Promise((resolve) => toBrowser?.write(`${message}\0`, resolve));
      },
      close: () => undefined,
    };
    let pending = "";
    fromBrowser?.setEncoding("utf8").on("data", (chunk: string) => {
      const messages = chunk.split("\0");
      messages[0] = pending + messages[0];
      pending = messages.pop() ?? "";
      for (const message of messages) transport.onmessage?.(message);
    });
    return transport;
  }

  /** Waits until the browser has taken all that was sent. A long message goes out only while this process is idle. */
  flush(): Promise<unknown> {
    return this.wait(this.lastWrite);
  }

  /** Returns the browser's answer, and fails if the browser dies or stays silent. */
  wait<T>(answer: Promise<T>): Promise<T> {
    const seconds = Number(process.env.G1MEMO_BROWSER_TIMEOUT) || DEFAULT_TIMEOUT_SECONDS;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`it gave no answer in ${seconds} s`)), seconds * 1000);
      const stopped = this.ended.then((how) => Promise.reject(new Error(`it stopped (${how})`)));
      // A dying browser may close its tab just before it ends, and its end is the true cause.
      const answered = answer.catch(async (cause) => {
        if (cause?.name === "TargetCloseError") await pause(DYING_MILLISECONDS);
        throw cause;
      });
      void Promise.race([answered, stopped])
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }

  private readonly stopOnExit = (): void => this.stop();

  stop(why = "closed"): void {
    if (this.stopped) return;
    this.stopped = true;
    process.off("exit", this.stopOnExit);
    killProcessTree(this.child);
    // Nothing waits for the browser, even if it could not be killed. It also quits once its pipe is closed.
    for (const stream of this.child.stdio ?? []) stream?.destroy();
    this.child.unref();
    this.onEnd?.(why);
    discard(this.profile);
  }
}
