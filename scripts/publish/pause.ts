import { setTimeout } from "node:timers/promises";

const PAUSES_MILLISECONDS = [300, 1000];

/** Waits before another try. False, at once, where there have been enough. */
export async function pauseAfter(tries: number): Promise<boolean> {
  const pause = PAUSES_MILLISECONDS[tries - 1];
  if (pause !== undefined) await setTimeout(pause);
  return pause !== undefined;
}
