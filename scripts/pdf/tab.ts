import type { Page } from "puppeteer";

/** A page that runs no script and loads nothing. */
export interface Tab {
  page: Page;
  /** The addresses that it was kept from loading. */
  blocked: string[];
}

export async function seal(page: Page): Promise<Tab> {
  const blocked: string[] = [];
  const session = await page.createCDPSession();
  session.on("Fetch.requestPaused", ({ requestId, request }) => {
    blocked.push(request.url);
    session.send("Fetch.failRequest", { requestId, errorReason: "BlockedByClient" }).catch(() => undefined);
  });
  await Promise.all([session.send("Fetch.enable"), page.setJavaScriptEnabled(false), page.emulateMediaType("print")]);
  page.setDefaultTimeout(0);
  return { page, blocked };
}
