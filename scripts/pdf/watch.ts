import { Failure } from "../diagnostics/diagnostic.ts";
import type { BrowserProcess } from "./browser-process.ts";

const DEFAULT_TIMEOUT_SECONDS = 120;

/** Ends the wait when the browser dies or stays silent. */
export async function watched<T>(running: BrowserProcess, work: Promise<T>): Promise<T> {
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
