import { setImmediate, setTimeout } from "node:timers/promises";
import { type Diagnostic, error, Failure, fail, getErrorMessage } from "../diagnostics/diagnostic.ts";
import { BrowserProcess } from "./browser-process.ts";
import {
  type BrowserChoice,
  type Executable,
  findBrowsers,
  installHint,
  OLDEST_VERSION,
  readBrowserName,
} from "./find-browser.ts";
import type { PrintJob } from "./print.ts";
import { Tab } from "./tab.ts";

const WARM_UP_MILLISECONDS = 1500;
const SANDBOX_HINT =
  "This system does not let the browser start its sandbox. Install Chrome or Chromium, or set G1MEMO_NO_SANDBOX=1 to print without it.";

export interface PrinterOptions {
  browser?: string;
  progress?: (text: string) => void;
}

/** A printer starts and owns the browser. Whoever makes one must close it. */
export class Printer {
  private readonly choices: BrowserChoice[];
  private readonly options: PrinterOptions;
  private tab?: Promise<Tab>;
  private running?: BrowserProcess;
  private closed = false;

  constructor(options: PrinterOptions = {}) {
    this.options = options;
    this.choices = findBrowsers(options.browser);
  }

  /** This text changes whenever the browsers do. It is undefined if none was found. */
  get identity(): string | undefined {
    return this.choices.map(({ identity }) => identity).join("\n") || undefined;
  }

  /** Returns the error that says that no browser was found. */
  absence(): Diagnostic {
    const named = readBrowserName(this.options.browser);
    const message = named ? `There is no browser at ${named}.` : "No browser was found to print the PDF.";
    return error("no-browser", undefined, message, installHint());
  }

  /** Starts the browser ahead of need, and does not wait for it. It never fails: `print` reports what went wrong. */
  async start(): Promise<void> {
    this.tab ??= this.launch();
    this.tab.catch(() => undefined);
    // By the next turn of the event loop, the browser's process runs.
    await setImmediate();
  }

  /** Sends the styles ahead of need, so that the browser decodes the fonts meanwhile. It never fails either. */
  async warmUp(styles: () => string): Promise<void> {
    this.tab ??= this.launch();
    const warming = Promise.all([this.tab, setImmediate().then(styles)]).then(([tab, css]) => tab.prepare(css));
    // A browser that hangs must not hold back the errors in the templates.
    await Promise.race([warming.catch(() => undefined), setTimeout(WARM_UP_MILLISECONDS, undefined, { ref: false })]);
  }

  async print(job: PrintJob): Promise<Uint8Array> {
    this.tab ??= this.launch();
    try {
      const [tab, { printOn }] = await Promise.all([this.tab, import("./print.ts")]);
      return await printOn(tab, job, this.options.progress);
    } catch (cause) {
      this.running?.stop();
      this.tab = undefined;
      if (cause instanceof Failure) throw cause;
      const hint =
        "Try again, or name another browser with --browser. G1MEMO_BROWSER_TIMEOUT sets the wait in seconds.";
      return fail("browser", `The browser failed while printing: ${getErrorMessage(cause)}.`, hint);
    }
  }

  close(): void {
    this.closed = true;
    this.running?.stop();
  }

  private async launch(): Promise<Tab> {
    const reasons = new Set<string>();
    for (const choice of this.choices) {
      const executable = await choice.prepare(this.options.progress);
      if (this.closed) break;
      try {
        return await this.open(executable);
      } catch (cause) {
        reasons.add(`${executable.path}: ${getErrorMessage(cause)}`);
      }
    }
    if (reasons.size === 0) throw new Failure([this.absence()]);
    const said = [...reasons].join("\n  ");
    const remedy = readBrowserName(this.options.browser)
      ? "Name another browser, or leave out --browser and PUPPETEER_EXECUTABLE_PATH to have one sought."
      : installHint();
    return fail("browser", `No browser could be used.\n  ${said}`, /sandbox/i.test(said) ? SANDBOX_HINT : remedy);
  }

  /** Chromium crashes now and then as it starts, so a browser that ends by itself gets a second try. */
  private async open(executable: Executable, mayTryAgain = true): Promise<Tab> {
    const running = new BrowserProcess(executable);
    this.running = running;
    try {
      return await this.connect(running);
    } catch (cause) {
      const crashed = running.hasExited;
      running.stop();
      if (crashed && mayTryAgain && !this.closed) return this.open(executable, false);
      throw cause;
    }
  }

  private async connect(running: BrowserProcess): Promise<Tab> {
    // Only Puppeteer's connection is used, as the rest would take longer to load than the browser to start.
    const { Connection } = await import("puppeteer");
    const connection = new Connection("", running.transport(), 0, 0);
    const { userAgent } = await running.wait(connection.send("Browser.getVersion"));
    const version = Number(/Chrome\/(\d+)/.exec(userAgent)?.[1]);
    if (version < OLDEST_VERSION)
      throw new Error(`it is too old: version ${version}, where ${OLDEST_VERSION} or later is needed`);
    return Tab.open(running, connection);
  }
}
