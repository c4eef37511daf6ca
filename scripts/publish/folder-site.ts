import { existsSync } from "node:fs";
import { chmod, lstat, mkdir, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { messageOf } from "../diagnostics/diagnostic.ts";
import { OPEN_TO_ALL } from "./permissions.ts";
import { type Action, cannotTell, Postponement, type Site, siteRefusal } from "./site.ts";

const ON_WINDOWS = process.platform === "win32";

function orRefusal<T>(action: Action, name: string, work: Promise<T>): Promise<T> {
  return work.catch((cause) => {
    // Windows says EPERM while a reader or a virus scanner has the file open.
    const locked = cause.code === "EBUSY" || (ON_WINDOWS && action === "rename" && cause.code === "EPERM");
    throw locked ? new Postponement(messageOf(cause)) : siteRefusal(action, name, messageOf(cause));
  });
}

function unlessMissing(cause: NodeJS.ErrnoException): undefined {
  if (cause.code !== "ENOENT") throw cause;
}

async function make(folder: string, onMade: (path: string) => Promise<void>): Promise<void> {
  if (existsSync(folder)) return;
  if (dirname(folder) !== folder) await make(dirname(folder), onMade);
  await orRefusal("make the folder", folder, mkdir(folder));
  await onMade(folder);
}

export function folderSite(folder: string): Site {
  const path = (name: string): string => resolve(folder, name);
  return {
    async list() {
      const found = await orRefusal("open the folder", folder, stat(folder).catch(unlessMissing));
      if (found?.isDirectory() === false) throw siteRefusal("open the folder", folder, "it is a file.");
      return found && readdir(folder).catch(() => []);
    },
    has: (name) =>
      lstat(path(name))
        .catch(unlessMissing)
        .then(Boolean, (cause) => Promise.reject(cannotTell(name, messageOf(cause)))),
    create: (onMade) => make(folder, onMade),
    read: (name) => orRefusal("read", name, readFile(path(name))),
    write: (name, bytes) => orRefusal("write", name, writeFile(path(name), bytes, { flush: true })),
    rename: (from, to) => orRefusal("rename", `${from} to ${to}`, rename(path(from), path(to))),
    remove: (name) => orRefusal("remove", name, rm(path(name))),
    // On Windows a file takes its readers from its folder, and has no mode to set.
    modeOf: async (name) => (ON_WINDOWS ? OPEN_TO_ALL : (await stat(path(name)).catch(() => undefined))?.mode),
    setMode: (name, mode) => orRefusal("set the mode of", name, chmod(path(name), mode)),
    close: () => undefined,
  };
}
