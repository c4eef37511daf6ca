import { launch } from "puppeteer";
import { makeLaunchOptions } from "../../scripts/pdf/browser.ts";
import { findBrowsers } from "../../scripts/pdf/find-browser.ts";

/** The first installed browser, or else the copy from npm with its own libraries. */
export function prepareBrowser() {
  const choices = findBrowsers();
  return (choices.find(({ identity }) => !identity.startsWith("shipped")) ?? choices.at(-1)).prepare();
}

/** A browser to read pages with, as a user would. It reaches this machine only. */
export async function openBrowser() {
  const options = makeLaunchOptions(await prepareBrowser());
  return launch({ ...options, args: options.args.map((flag) => flag.replace("~NOTFOUND", "$&, EXCLUDE 127.0.0.1")) });
}
