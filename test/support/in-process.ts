import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { vi } from "vitest";
import { createProgram } from "../../scripts/commands/program.ts";
import { reportFailure } from "../../scripts/commands/reporting.ts";

/** Runs a command as if in `folder`, without the cost of a new process. One at a time. */
export async function runHere(folder, typed) {
  const said = { stdout: "", stderr: "" };
  const spies = Object.keys(said).map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((chunk) => {
      said[stream] += chunk;
      return true;
    }),
  );
  const args = typed.map((word) => (!isAbsolute(word) && existsSync(join(folder, word)) ? join(folder, word) : word));
  try {
    await createProgram().parseAsync(["-C", folder, ...args], { from: "user" });
    return { code: Number(process.exitCode ?? 0), ...said };
  } catch (cause) {
    return { code: reportFailure(cause), ...said };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}
