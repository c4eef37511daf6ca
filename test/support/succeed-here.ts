import { expect } from "vitest";
import { runHere } from "./in-process.ts";

export async function succeedHere(folder, args) {
  const result = await runHere(folder, args);
  expect(result.code, result.stderr).toBe(0);
  return result;
}
