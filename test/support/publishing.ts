import { chmodSync, mkdirSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import timers from "node:timers/promises";
import { beforeAll, expect, vi } from "vitest";
import { writeTogether } from "../../scripts/system/files.ts";
import { afterThisFile } from "./clean-up.ts";
import { runHere } from "./in-process.ts";
import { contentsOf, folderWith } from "./project.ts";
import { releasedProjects } from "./releases.ts";
import { handOver } from "./servers/common.ts";

export async function runPublish(project, args, env = {}) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  return runHere(project, ["publish", ...args]).finally(vi.unstubAllEnvs);
}

export const projects = {};
/** What a site holds after V1, and after V2. */
export const expected = {};

/** Makes `projects` and `expected` for a test file, and spares it the pauses between tries, which still count. */
export function preparePublishing() {
  const { setTimeout: pause } = timers;
  const spy = vi.spyOn(timers, "setTimeout").mockImplementation((time) => pause(Math.min(time, 15)));
  syncBuiltinESMExports();
  afterThisFile(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  beforeAll(makeProjects);
}

async function makeProjects() {
  Object.assign(projects, await releasedProjects());
  for (const name of ["first", "both"]) {
    const site = folderWith();
    expect((await runPublish(projects[name], ["--to", site])).code).toBe(0);
    expected[name] = contentsOf(site);
  }
}

/** The user's own keys, agent and .netrc stay out of it. */
export const isolated = ({ home }) => ({ HOME: home, NETRC: "", SSH_AUTH_SOCK: "", G1MEMO_PASSWORD: "" });

export async function publish(server, project, options = {}) {
  const { url = server.url, flags = server.flags, env = server.env, more = [] } = options;
  const result = await runPublish(projects[project], ["--to", url, ...flags, ...more], { ...isolated(server), ...env });
  expect(result.stdout + result.stderr).not.toMatch(/s3cret|wrong-one|\n +at |\[internal\]/);
  return result;
}

export const readerSees = ({ folder }) =>
  Object.fromEntries(Object.entries(contentsOf(folder)).filter(([name]) => !name.endsWith(".tmp")));

export async function expectPublished(server, project, options) {
  const result = await publish(server, project, options);
  expect(result.code, result.stderr).toBe(0);
  expect(contentsOf(server.folder)).toEqual(expected[project]);
  return result;
}

export async function expectRefused(server, words, options, intact = {}) {
  expect(await publish(server, "both", options)).toMatchObject({ code: 1, stderr: expect.stringMatching(words) });
  expect(readerSees(server)).toEqual(intact);
}

/** Matches a failure that was not tried again. */
export const atOnce = (words) => new RegExp(`^(?!.*\\[retry\\]).*${words.source}`, "s");

/** Puts files on the site as its keeper would, and gives what it then holds. */
export function stock({ base, folder }, files) {
  mkdirSync(folder, { recursive: true });
  writeTogether(folder, new Map(Object.entries(files)));
  handOver(base);
  return contentsOf(folder);
}

export async function withMode(path, mode, work) {
  chmodSync(path, mode);
  try {
    return await work();
  } finally {
    chmodSync(path, 0o755);
  }
}
