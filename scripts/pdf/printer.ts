import type { Browser, Page } from "puppeteer";
import { error, Failure, fail, messageOf } from "../diagnostics/diagnostic.ts";
import { BrowserProcess } from "./browser-process.ts";
import { type BrowserChoice, findBrowsers, installHint, namedBrowser } from "./find-browser.ts";
import type { Job } from "./print.ts";
import { seal, type Tab } from "./tab.ts";

const DEFAULT_TIMEOUT_SECONDS = 120;
const SANDBOX_HINT =
  "This system does not let the browser start its sandbox. Install Chrome or Chromium, or set G1MEMO_NO_SANDBOX=1 to print without it.";

export interface PrinterOptions {
  browser?: string;
  progress?: (text: string) => void;
}

interface Session {
  process: BrowserProcess;
  browser: Browser;
  /** A page serves one print, and the next is opened ahead. */
  page?: Promise<Tab>;
  spent?: Page;
}

/** Ends the wait when the browser dies or stays silent. */
async function watched<T>(running: BrowserProcess, work: Promise<T>): Promise<T> {
  const seconds = Number(process.env.G1MEMO_BROWSER_TIMEOUT) || DEFAULT_TIMEOUT_SECONDS;
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<string>((resolve) => {
    timer = setTimeout(resolve, seconds * 1000, `it gave no answer in ${seconds} s`);
  });
  const trouble = Promise.race([silence, running.ended.then((how) => `it stopped (${how})`)]).then((why) => {
    throw new Error(why);
  });
  try {
    return await Promise.race([trouble, work]);
  } catch (cause) {
    if (cause instanceof Failure) throw cause;
    // Puppeteer may notice first, with a message that says less.
    return await Promise.race([trouble, new Promise<never>((_, reject) => setTimeout(reject, 100, cause))]);
  } finally {
    clearTimeout(timer);
  }
}

/** The one owner of the browser. Whoever makes one must close it. */
export class Printer {
  private readonly choices: BrowserChoice[];
  private readonly options: PrinterOptions;
  private session?: Promise<Session>;
  private running?: BrowserProcess;
  private closed = false;

  constructor(options: PrinterOptions = {}) {
    this.options = options;
    this.choices = findBrowsers(options.browser);
  }

  /** Nothing where no browser was found. */
  get identity(): string | undefined {
    return this.choices[0]?.identity;
  }

  /** Starts the browser ahead of need. Any failure is reported by `print`. */
  warmUp(): void {
    this.session ??= this.launch();
    this.session.then((session) => (session.page ??= session.browser.newPage().then(seal))).catch(() => undefined);
  }

  async print(job: Job): Promise<Uint8Array> {
    this.session ??= this.launch();
    try {
      const [session, { printOn }] = await Promise.all([this.session, import("./print.ts")]);
      const opening = session.page ?? session.browser.newPage().then(seal);
      session.page = undefined;
      const printing = opening.then((tab) => {
        // Only now: a full browser quits when its last page closes.
        session.spent?.close().catch(() => undefined);
        session.spent = tab.page;
        return printOn(tab, job, this.options.progress);
      });
      return await watched(session.process, printing);
    } catch (cause) {
      this.running?.stop();
      this.session = undefined;
      if (cause instanceof Failure) throw cause;
      const hint =
        "Try again, or name another browser with --browser. G1MEMO_BROWSER_TIMEOUT sets the wait in seconds.";
      return fail("browser", `The browser failed while printing: ${messageOf(cause)}.`, hint);
    }
  }

  close(): void {
    this.closed = true;
    this.running?.stop();
  }

  private async launch(): Promise<Session> {
    const reasons = new Set<string>();
    for (const choice of this.choices) {
      const executable = await choice.prepare(this.options.progress);
      if (this.closed) break;
      const running = new BrowserProcess(executable);
      this.running = running;
      try {
        return await watched(running, this.connect(running));
      } catch (cause) {
        running.stop();
        reasons.add(`${executable.path}: ${messageOf(cause)}`);
      }
    }
    const named = namedBrowser(this.options.browser);
    const absent = named ? `There is no browser at ${named}.` : "No browser was found to print the PDF.";
    if (reasons.size === 0) fail("no-browser", absent, installHint());
    const hint = /sandbox/i.test([...reasons].join()) ? SANDBOX_HINT : installHint();
    throw new Failure([
      error("browser", undefined, `The browser did not start.\n  ${[...reasons].join("\n  ")}`, hint),
    ]);
  }

  private async connect(running: BrowserProcess): Promise<Session> {
    const transport = running.transport();
    const { connect } = await import("puppeteer");
    const browser = await connect({ transport, defaultViewport: null, networkEnabled: false, protocolTimeout: 0 });
    const [first] = await browser.pages();
    const tab = await seal(first ?? (await browser.newPage()));
    return { process: running, browser, page: Promise.resolve(tab) };
  }
}
