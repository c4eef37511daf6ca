import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { type LaunchOptions, launch } from "puppeteer";

const UNTIMED_SAVES = 2;
const REST_MILLISECONDS = 1500;

/** Measures the seconds from a save to the new figure in an open page, and from a save to the new PDF. */
export async function timePreview(
  cli: string,
  cwd: string,
  env: NodeJS.ProcessEnv,
  options: LaunchOptions,
  save: () => void,
  runs: number,
  between: () => Promise<unknown>,
): Promise<{ page: number[]; pdf: number[] }> {
  const server = spawn(process.execPath, [cli, "preview", "--port", "0"], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const browser = await launch(options);
  const times = { page: [] as number[], pdf: [] as number[] };
  try {
    const url = /http\S+/.exec(String(await once(server.stdout, "data")))?.[0] ?? "";
    const page = await browser.newPage();
    await page.goto(url);
    const timed = async (outcome: () => Promise<unknown>): Promise<number> => {
      await setTimeout(REST_MILLISECONDS);
      const start = performance.now();
      await outcome();
      return (performance.now() - start) / 1000;
    };
    const refreshed = async (): Promise<void> => {
      const painted = page.evaluate(
        () =>
          new Promise((resolve) =>
            document.addEventListener("refreshed", () => requestAnimationFrame(() => window.setTimeout(resolve)), {
              once: true,
            }),
          ),
      );
      save();
      await painted;
    };
    const printed = async (): Promise<void> => {
      save();
      const response = await fetch(`${url}memo.pdf`);
      if (!response.ok) throw new Error(await response.text());
      await response.arrayBuffer();
    };
    for (let run = -UNTIMED_SAVES; run < runs; run++) {
      const toPage = await timed(refreshed);
      const toPdf = await timed(printed);
      if (run < 0) continue;
      await setTimeout(REST_MILLISECONDS);
      await between();
      times.page.push(toPage);
      times.pdf.push(toPdf);
    }
    return times;
  } finally {
    await browser.close();
    server.kill();
  }
}
