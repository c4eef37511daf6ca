import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "../diagnostics/diagnostic.ts";
import { type Site, siteRefusal } from "./site.ts";

function orRefusal<T>(work: Promise<T>): Promise<T> {
  return work.catch((cause) => Promise.reject(siteRefusal(messageOf(cause))));
}

export function folderSite(folder: string): Site {
  return {
    list: async () => (existsSync(folder) ? new Set(await orRefusal(readdir(folder))) : undefined),
    create: async () => void (await orRefusal(mkdir(folder, { recursive: true }))),
    read: (name) => orRefusal(readFile(join(folder, name))),
    write: (name, bytes) => orRefusal(writeFile(join(folder, name), bytes, { flush: true })),
    rename: (from, to) => orRefusal(rename(join(folder, from), join(folder, to))),
    remove: (name) => orRefusal(rm(join(folder, name))),
    close: () => undefined,
  };
}
