import type { CDPSession, Page } from "puppeteer";
import { loadStyles } from "./in-page.ts";

/** The page that prints. It runs no script and loads nothing. Using it again is faster than opening another. */
export class Tab {
  readonly page: Page;
  readonly session: CDPSession;
  /** The addresses that the present document was kept from loading. */
  blocked: string[] = [];
  private prepared?: { styles: string; ready: Promise<void> };

  private constructor(page: Page, session: CDPSession) {
    this.page = page;
    this.session = session;
    session.on("Fetch.requestPaused", ({ requestId, request }) => {
      this.blocked.push(request.url);
      session.send("Fetch.failRequest", { requestId, errorReason: "BlockedByClient" }).catch(() => undefined);
    });
  }

  static async open(page: Page): Promise<Tab> {
    const tab = new Tab(page, await page.createCDPSession());
    await Promise.all([
      tab.session.send("Fetch.enable"),
      page.setJavaScriptEnabled(false),
      page.emulateMediaType("print"),
    ]);
    return tab;
  }

  /** Starts the next document. The browser then decodes its fonts while this process is busy. */
  async prepare(styles: string): Promise<void> {
    if (this.prepared?.styles === styles) return;
    this.blocked = [];
    this.prepared = { styles, ready: this.page.evaluate(loadStyles, styles) };
    this.prepared.ready.catch(() => undefined);
    // A round trip behind the styles shows that the browser has them.
    await this.session.send("Browser.getVersion");
  }

  /** Settles once a document with these styles is ready for its text. */
  async take(styles: string): Promise<void> {
    await this.prepare(styles);
    const ready = this.prepared?.ready;
    this.prepared = undefined;
    await ready;
  }
}
