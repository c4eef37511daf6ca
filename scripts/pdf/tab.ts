import type { CDPSession, Page } from "puppeteer";
import { loadStyles } from "./in-page.ts";

/** A page for one print. It runs no script and loads nothing. */
export interface Tab {
  page: Page;
  session: CDPSession;
  /** The addresses that it was kept from loading. */
  blocked: string[];
  styles: string;
  /** Settles once the fonts of `styles` are decoded. */
  ready: Promise<void>;
}

export async function prepareTab(page: Page, styles: string): Promise<Tab> {
  const blocked: string[] = [];
  const session = await page.createCDPSession();
  session.on("Fetch.requestPaused", ({ requestId, request }) => {
    blocked.push(request.url);
    session.send("Fetch.failRequest", { requestId, errorReason: "BlockedByClient" }).catch(() => undefined);
  });
  await Promise.all([session.send("Fetch.enable"), page.setJavaScriptEnabled(false), page.emulateMediaType("print")]);
  page.setDefaultTimeout(0);
  const ready = page.evaluate(loadStyles, styles);
  ready.catch(() => undefined);
  // A round trip behind it shows that the browser has the styles, and will decode them while this process is busy.
  await session.send("Browser.getVersion");
  return { page, session, blocked, styles, ready };
}
