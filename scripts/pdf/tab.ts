import type { CDPSession, Connection } from "puppeteer";
import { fail } from "../diagnostics/diagnostic.ts";
import type { BrowserProcess } from "./browser-process.ts";
import { loadStyles } from "./in-page.ts";

/** Writes a call as text for the page to run. The function can use nothing outside itself. */
export function call<A extends unknown[]>(inPage: (...values: A) => unknown, ...values: A): string {
  return `(${inPage})(...${JSON.stringify(values)})`;
}

/** A tab is the page that prints. It runs no script and loads nothing. Reusing it is faster than opening another. */
export class Tab {
  private readonly browser: BrowserProcess;
  /** Sends a DevTools command to the page, and waits no longer than the browser lives. */
  private readonly send: CDPSession["send"];
  /** The present document was kept from loading these addresses. */
  private blocked: string[] = [];
  private prepared?: { styles: string; ready: Promise<unknown> };

  private constructor(browser: BrowserProcess, session: CDPSession) {
    this.browser = browser;
    this.send = (method, params) => browser.wait(session.send(method, params));
    session.on("Fetch.requestPaused", ({ requestId, request }) => {
      this.blocked.push(request.url);
      this.send("Fetch.failRequest", { requestId, errorReason: "BlockedByClient" }).catch(() => undefined);
    });
    session.on("Inspector.targetCrashed", () => browser.stop("the page crashed"));
  }

  static async open(browser: BrowserProcess, connection: Connection): Promise<Tab> {
    const findPage = async () =>
      (await browser.wait(connection.send("Target.getTargets"))).targetInfos.find(({ type }) => type === "page");
    let page = await findPage();
    if (!page) await browser.wait(connection.send("Target.createTarget", { url: "about:blank" }));
    page ??= await findPage();
    if (!page) throw new Error("it opened no page");
    const tab = new Tab(browser, await browser.wait(connection.createSession(page)));
    await Promise.all([
      // The browser may still be loading its first page, which would replace ours.
      tab.send("Page.navigate", { url: "about:blank" }),
      tab.send("Fetch.enable"),
      tab.send("Emulation.setScriptExecutionDisabled", { value: true }),
      tab.send("Emulation.setEmulatedMedia", { media: "print" }),
    ]);
    return tab;
  }

  /** Runs the calls and returns their results. They go in one message, as the page is laid out again between two. */
  async run<T>(...calls: string[]): Promise<T> {
    const expression = `(async () => JSON.stringify([${calls.map((each) => `await ${each}`).join(", ")}]))()`;
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", {
      expression,
      awaitPromise: true,
    });
    if (exceptionDetails) throw new Error(result.description?.split("\n")[0] ?? exceptionDetails.text);
    return JSON.parse(result.value);
  }

  /** Lets pending messages go out to the browser before `work` holds up this process. */
  async afterSending<T>(work: () => T): Promise<T> {
    await this.browser.flush();
    return work();
  }

  /** Starts the next document. The browser then decodes its fonts while this process is busy. */
  async prepare(styles: string): Promise<void> {
    if (this.prepared?.styles === styles) return;
    this.blocked = [];
    this.prepared = { styles, ready: this.run(call(loadStyles, styles)) };
    this.prepared.ready.catch(() => undefined);
    await this.browser.flush();
  }

  /** Waits until a document with these styles is ready for its text. */
  async openDocument(styles: string): Promise<void> {
    await this.prepare(styles);
    const ready = this.prepared?.ready;
    this.prepared = undefined;
    await ready;
  }

  async print(tagged: boolean): Promise<Buffer> {
    const { data } = await this.send("Page.printToPDF", {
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
}
