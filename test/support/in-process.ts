import { expect, vi } from "vitest";
import { createProgram } from "../../scripts/commands/program.ts";
import { reportFailure } from "../../scripts/commands/reporting.ts";

/** Runs a command in `folder`, without the cost of a new process. One at a time. */
export async function runHere(folder, args) {
  const said = { stdout: "", stderr: "" };
  const spies = Object.keys(said).map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((chunk, done) => {
      said[stream] += chunk;
      done?.();
      return true;
    }),
  );
  const home = process.cwd();
  process.chdir(folder);
  try {
    await createProgram().parseAsync(args, { from: "user" });
    return { code: Number(process.exitCode ?? 0), ...said };
  } catch (cause) {
    return { code: reportFailure(cause), ...said };
  } finally {
    process.chdir(home);
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}

export async function succeedHere(folder, args) {
  const result = await runHere(folder, args);
  expect(result.code, result.stderr).toBe(0);
  return result;
}
