import { setTimeout as delay } from "node:timers/promises";
import { fail } from "../diagnostics/diagnostic.ts";

/** The pauses add up to 1.5 s. A virus scanner or a sync client has let go by then, and a viewer never will. */
const FILE_PAUSES_MILLISECONDS = [10, 20, 50, 100, 200, 400, 700];

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function isBusy(cause: unknown): boolean {
  const { code = "" } = cause as NodeJS.ErrnoException;
  // Windows says these too of a file that is open elsewhere, and of a folder that holds one.
  return code === "EBUSY" || (process.platform === "win32" && ["EPERM", "EACCES"].includes(code));
}

/** Does `work` on the file at `path`, and waits a moment for another program to let go of it. */
export function retryWhileBusy<T>(path: string, work: () => T): T {
  for (const pause of [...FILE_PAUSES_MILLISECONDS, 0]) {
    try {
      return work();
    } catch (cause) {
      if (!isBusy(cause)) throw cause;
      sleep(pause);
    }
  }
  return fail(
    "system",
    `${path} is open in another program, or is protected.`,
    "Close it in that program, such as a PDF viewer or Excel, and try again. If none has it open, check its permissions.",
  );
}

const SERVER_PAUSES_MILLISECONDS = [300, 1000];

/** Waits before a server is tried again. Returns false at once if there have been enough tries. */
export async function waitToRetry(tries: number): Promise<boolean> {
  const pause = SERVER_PAUSES_MILLISECONDS[tries - 1];
  if (pause !== undefined) await delay(pause);
  return pause !== undefined;
}

/** Sets a time-out on work that has none of its own. */
export function withTimeout<T>(milliseconds: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${milliseconds / 1000} s`)), milliseconds);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
