import { distinct } from "../common/lists.ts";
import { type Diagnostic, error, Failure, fail, getErrorMessage, notice } from "../diagnostics/diagnostic.ts";
import { Browser } from "./browser.ts";
import { type BrowserChoice, findBrowsers, installHint, readBrowserName } from "./find-browser.ts";
import { type PrintJob, printOn } from "./print.ts";

/** The first pattern that fits the causes gives the hint. */
const HINTS: [RegExp, string][] = [
  [/ENOSPC|EDQUOT|no space left/i, "Free some space on that disk, and try again."],
  [
    /from npm: it could not be (unpacked|started.*EACCES)/,
    "Set G1MEMO_CACHE to a folder with 250 MB free, from which programs may run. Or install Chrome or Chromium.",
  ],
  [/mkdtemp/, "Set TMPDIR (on Windows, TEMP) to a folder that you can write in."],
  [
    /sandbox/i,
    "This system does not let the browser start its sandbox. Install Chrome, or Chromium with the package chromium-sandbox, or set G1MEMO_NO_SANDBOX=1 to print without it.",
  ],
  [
    /no answer in/,
    "Try again, or name another browser with --browser. G1MEMO_BROWSER_TIMEOUT sets the wait in seconds.",
  ],
];

function explainPassedOver(browser: string, cause: string): Diagnostic {
  const hint = "Another browser printed the PDF. Mend or update this one, or name the other with --browser.";
  return notice("browser", undefined, `${browser} was passed over: ${cause}.`, hint);
}

export interface PrinterOptions {
  browser?: string;
  progress?: (text: string) => void;
}

/** Prints with the first browser that works, and keeps it open for the next print. Whoever makes one must close it. */
export class Printer {
  private choices: BrowserChoice[];
  private readonly options: PrinterOptions;
  private open?: Browser;
  private closed = false;

  constructor(options: PrinterOptions = {}) {
    this.options = options;
    this.choices = findBrowsers(options.browser);
  }

  /** Changes whenever the browsers do. Undefined if none was found. */
  get identity(): string | undefined {
    return (
      this.choices
        .map(({ identity }) => identity)
        .sort()
        .join("\n") || undefined
    );
  }

  /** Returns the error that says that no browser was found. */
  absence(): Diagnostic {
    const named = readBrowserName(this.options.browser);
    const message = named ? `There is no browser at ${named}.` : "No browser was found to print the PDF.";
    return error("no-browser", undefined, message, installHint());
  }

  async print(job: PrintJob): Promise<Uint8Array> {
    const causes = new Map<string, string>();
    for (const choice of this.choices) {
      try {
        const pdf = await this.printWith(choice, job);
        causes.delete(choice.name);
        for (const [name, cause] of causes) job.report?.(explainPassedOver(name, cause));
        // The next print starts with the browser that is now open.
        this.choices = distinct([choice, ...this.choices]);
        return pdf;
      } catch (cause) {
        if (cause instanceof Failure || this.closed) throw cause;
        causes.set(choice.name, getErrorMessage(cause));
      }
    }
    if (causes.size === 0) throw new Failure([this.absence()]);
    const said = [...causes].map(([name, cause]) => `\n  ${name}: ${cause}`).join("");
    const remedy = readBrowserName(this.options.browser)
      ? "Name another browser, or leave out --browser and PUPPETEER_EXECUTABLE_PATH to have one sought."
      : installHint();
    const hint = HINTS.find(([pattern]) => pattern.test(said))?.[1] ?? remedy;
    return fail("browser", `No browser could print the PDF.${said}`, hint);
  }

  close(): void {
    this.closed = true;
    this.open?.stop();
  }

  /** A browser that has ended by itself gets a second try: Chromium crashes now and then, and an idle one may be killed. */
  private async printWith(choice: BrowserChoice, job: PrintJob, mayTryAgain = true): Promise<Uint8Array> {
    const executable = await choice.prepare(this.options.progress);
    if (this.closed) throw new Error("it was closed");
    this.open ??= new Browser(executable);
    const browser = this.open;
    try {
      return await printOn(browser, job, this.options.progress);
    } catch (cause) {
      const { hasEnded } = browser;
      browser.stop();
      this.open = undefined;
      if (hasEnded && mayTryAgain && !this.closed) return this.printWith(choice, job, false);
      throw cause;
    }
  }
}
