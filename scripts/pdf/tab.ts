import type { Protocol } from "puppeteer";
import { fail } from "../diagnostics/diagnostic.ts";
import type { BrowserProcess } from "./browser-process.ts";
import { loadStyles } from "./in-page.ts";

/** The source of a call to a function that stands alone, for the page to run. */
export function call<A extends unknown[]>(inPage: (...values: A) => unknown, ...values: A): string {
  return `(${inPage})(...${JSON.stringify(values)})`;
}

/** The page that prints. It runs no script and loads nothing. Using it again is faster than opening another. */
export class Tab {
  private readonly browser: BrowserProcess;
  private readonly sessionId: string;
  /** The addresses that the present document was kept from loading. */
  private blocked: string[] = [];
  private prepared?: { styles: string; ready: Promise<unknown> };

  private constructor(browser: BrowserProcess, sessionId: string) {
    this.browser = browser;
    this.sessionId = sessionId;
    browser.events.on("Fetch.requestPaused", ({ requestId, request }: Protocol.Fetch.RequestPausedEvent) => {
      this.blocked.push(request.url);
      this.send("Fetch.failRequest", { requestId, errorReason: "BlockedByClient" }).catch(() => undefined);
    });
    browser.events.on("Inspector.targetCrashed", () => browser.stop("the page crashed"));
  }

  static async open(browser: BrowserProcess): Promise<Tab> {
    const { targetInfos } = await browser.send<Protocol.Target.GetTargetsResponse>("Target.getTargets");
    const { targetId } =
      targetInfos.find(({ type }) => type === "page") ??
      (await browser.send<Protocol.Target.CreateTargetResponse>("Target.createTarget", { url: "about:blank" }));
    const attaching = { targetId, flatten: true };
    const { sessionId } = await browser.send<{ sessionId: string }>("Target.attachToTarget", attaching);
    const tab = new Tab(browser, sessionId);
    await Promise.all([
      // The browser may still be loading its first page, which would replace ours.
      tab.send("Page.navigate", { url: "about:blank" }),
      tab.send("Fetch.enable"),
      tab.send("Emulation.setScriptExecutionDisabled", { value: true }),
      tab.send("Emulation.setEmulatedMedia", { media: "print" }),
    ]);
    return tab;
  }

  /** Gives what each call gives. They go in one message, since between two the browser would lay the page out again. */
  async run<T>(...calls: string[]): Promise<T> {
    const expression = `(async () => JSON.stringify([${calls.map((each) => `await ${each}`).join(", ")}]))()`;
    const { result, exceptionDetails } = await this.send<Protocol.Runtime.EvaluateResponse>("Runtime.evaluate", {
      expression,
      awaitPromise: true,
    });
    if (exceptionDetails) throw new Error(result.description?.split("\n")[0] ?? exceptionDetails.text);
    return JSON.parse(result.value);
  }

  /** Starts the next document. The browser then decodes its fonts while this process is busy. */
  async prepare(styles: string): Promise<void> {
    if (this.prepared?.styles === styles) return;
    this.blocked = [];
    this.prepared = { styles, ready: this.run(call(loadStyles, styles)) };
    this.prepared.ready.catch(() => undefined);
    // A round trip behind the styles shows that the browser has them.
    await this.browser.send("Browser.getVersion");
  }

  /** Settles once a document with these styles is ready for its text. */
  async take(styles: string): Promise<void> {
    await this.prepare(styles);
    const ready = this.prepared?.ready;
    this.prepared = undefined;
    await ready;
  }

  async print(tagged: boolean): Promise<Buffer> {
    const { data } = await this.send<Protocol.Page.PrintToPDFResponse>("Page.printToPDF", {
      preferCSSPageSize: true,
      printBackground: true,
      generateTaggedPDF: tagged,
      generateDocumentOutline: tagged,
    });
    if (this.blocked.length > 0) {
      const hint = 'The memorandum loads nothing from outside. Copy the file into templates/ and use {{asset "NAME"}}.';
      fail("template", `A template asks the browser to load ${this.blocked[0]}.`, hint);
    }
    return Buffer.from(data, "base64");
  }

  private send<T>(method: string, params?: object): Promise<T> {
    return this.browser.send(method, params, this.sessionId);
  }
}
