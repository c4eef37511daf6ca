import { existsSync } from "node:fs";
import { chmod, lstat, mkdir, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { getErrorMessage } from "../diagnostics/diagnostic.ts";
import { OPEN_TO_ALL } from "./permissions.ts";
import { type Action, cannotTell, type Site, SiteBusy, siteRefusal } from "./site.ts";

const ON_WINDOWS = process.platform === "win32";

function explainFault<T>(action: Action, name: string, work: Promise<T>): Promise<T> {
  return work.catch((cause) => {
    // Windows says EPERM while a reader or a virus scanner has the file open.
    const locked = cause.code === "EBUSY" || (ON_WINDOWS && action === "rename" && cause.code === "EPERM");
    throw locked ? new SiteBusy(getErrorMessage(cause)) : siteRefusal(action, name, getErrorMessage(cause));
  });
}

function ignoreMissing(cause: NodeJS.ErrnoException): undefined {
  if (cause.code !== "ENOENT") throw cause;
}

async function make(folder: string, onMade: (path: string) => Promise<void>): Promise<void> {
  if (existsSync(folder)) return;
  if (dirname(folder) !== folder) await make(dirname(folder), onMade);
  await explainFault("make the folder", folder, mkdir(folder));
  await onMade(folder);
}

export function openFolderSite(folder: string): Site {
  const path = (name: string): string => resolve(folder, name);
  return {
    async list() {
      const found = await explainFault("open the folder", folder, stat(folder).catch(ignoreMissing));
      if (found?.isDirectory() === false) throw siteRefusal("open the folder", folder, "it is a file.");
      return found && readdir(folder).catch(() => []);
    },
    has: (name) =>
      lstat(path(name))
        .catch(ignoreMissing)
        .then(Boolean, (cause) => Promise.reject(cannotTell(name, getErrorMessage(cause)))),
    create: (onMade) => make(folder, onMade),
    read: (name) => explainFault("read", name, readFile(path(name))),
    write: (name, bytes) => explainFault("write", name, writeFile(path(name), bytes, { flush: true })),
    rename: (from, to) => explainFault("rename", `${from} to ${to}`, rename(path(from), path(to))),
    remove: (name) => explainFault("remove", name, rm(path(name))),
    // On Windows a file takes its readers from its folder, and has no mode to set.
    readMode: async (name) => (ON_WINDOWS ? OPEN_TO_ALL : (await stat(path(name)).catch(() => undefined))?.mode),
    setMode: (name, mode) => explainFault("set the mode of", name, chmod(path(name), mode)),
    close: () => undefined,
  };
}
