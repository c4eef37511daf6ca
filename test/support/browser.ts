import { launch } from "puppeteer";
import { browserFlags } from "../../scripts/pdf/browser-process.ts";
import { findBrowsers } from "../../scripts/pdf/find-browser.ts";

/** A browser to read pages with, as a user would. It reaches this machine only. */
export async function openBrowser() {
  const args = browserFlags().filter((flag) => /gpu|sandbox|proxy|background/.test(flag));
  args.push("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
  let failure = new Error("No browser was found.");
  for (const choice of findBrowsers()) {
    const { path, environment } = await choice.prepare();
    try {
      return await launch({ executablePath: path, headless: "shell", args, env: { ...process.env, ...environment } });
    } catch (cause) {
      failure = cause;
    }
  }
  throw failure;
}
