import { posix } from "node:path";
import type { FileEntry, Stats } from "ssh2";
import { getErrorMessage } from "../../diagnostics/diagnostic.ts";
import { OPEN_TO_ALL } from "../permissions.ts";
import { type Action, cannotTell, catchRefusal, type Site, siteRefusal, splitIntoChunks } from "../site.ts";
import type { Server } from "../target.ts";
import { openSftp, type SshOptions } from "./connection.ts";

/** SFTP's status codes for no such file, permission denied, failure and not supported. */
const NO_SUCH_FILE = 2;
const REFUSALS: unknown[] = [NO_SUCH_FILE, 3, 4, 8];

type Request<T> = (done: (fault?: Error | null, result?: T) => void) => void;

export async function openSftpSite(server: Server, options: SshOptions): Promise<Site> {
  const { sftp, lost, close } = await openSftp(server, options);
  const send = <T>(request: Request<T>): Promise<T> =>
    Promise.race([
      lost,
      new Promise<T>((resolve, reject) => request((fault, result) => (fault ? reject(fault) : resolve(result as T)))),
    ]);
  const explainFault = <T>(action: Action, name: string, work: Promise<T>): Promise<T> =>
    work.catch((cause) =>
      Promise.reject(REFUSALS.includes(cause.code) ? siteRefusal(action, name, getErrorMessage(cause)) : cause),
    );
  const ask = <T>(action: Action, name: string, request: Request<T>): Promise<T> =>
    explainFault(action, name, send(request));
  const readStats = (path: string, how: "stat" | "lstat" = "stat"): Promise<Stats | undefined> =>
    send<Stats>((done) => sftp[how](path, done)).catch((cause) =>
      cause.code === NO_SUCH_FILE ? undefined : Promise.reject(cause),
    );

  const home = await ask<string>("open the folder", "of the login", (done) => sftp.realpath(".", done)).catch(
    (cause) => {
      close();
      throw cause;
    },
  );
  const folder = posix.resolve("/", home, server.folder);
  const path = (name: string): string => posix.resolve(folder, name);
  // A server on Windows shows modes that say nothing of who may read.
  const onWindows = /^\/[a-z]:(\/|$)/i.test(folder);

  /** Follows links, since a web root is often one. */
  const exists = async (at: string): Promise<boolean> => {
    const found = await explainFault("open the folder", at, readStats(at));
    if (found?.isFile()) throw siteRefusal("open the folder", at, "it is a file.");
    return found !== undefined;
  };
  const make = async (at: string, onMade: (path: string) => Promise<void>): Promise<void> => {
    if (at === "/" || (await exists(at))) return;
    await make(posix.dirname(at), onMade);
    await ask<void>("make the folder", at, (done) => sftp.mkdir(at, done));
    await onMade(at);
  };
  const store = async (name: string, chunks: Iterable<Uint8Array>): Promise<void> => {
    // The library's own mode would let everyone write.
    const handle = await send<Buffer>((done) => sftp.open(path(name), "w", 0o644, done));
    let position = 0;
    try {
      for (const chunk of chunks) {
        await send<void>((done) => sftp.write(handle, Buffer.from(chunk), 0, chunk.length, position, done));
        position += chunk.length;
      }
    } finally {
      await send<void>((done) => sftp.close(handle, done));
    }
  };
  const rename = async (from: string, to: string, replaces: boolean): Promise<void> => {
    const plain = (): Promise<void> => send((done) => sftp.rename(from, to, done));
    // Plain SFTP will not rename onto an existing file; OpenSSH's extension does.
    await (replaces ? send((done) => sftp.ext_openssh_rename(from, to, done)).catch(plain) : plain());
  };

  return {
    async list() {
      if (!(await exists(folder))) return undefined;
      const entries = await catchRefusal(ask<FileEntry[]>("read", folder, (done) => sftp.readdir(folder, done)));
      return entries instanceof Error ? [] : entries.map(({ filename }) => filename);
    },
    has: (name) =>
      readStats(path(name), "lstat").then(Boolean, (cause) =>
        Promise.reject(REFUSALS.includes(cause.code) ? cannotTell(name, getErrorMessage(cause)) : cause),
      ),
    create: (onMade) => make(folder, onMade),
    read: (name) => ask<Buffer>("read", name, (done) => sftp.readFile(path(name), done)),
    write: (name, bytes, progress) => explainFault("write", name, store(name, splitIntoChunks(bytes, progress))),
    rename: (from, to, replaces) => explainFault("rename", `${from} to ${to}`, rename(path(from), path(to), replaces)),
    remove: (name) => ask<void>("remove", name, (done) => sftp.unlink(path(name), done)),
    async readMode(name) {
      if (onWindows) return OPEN_TO_ALL;
      const found = await catchRefusal(explainFault("read", name, readStats(path(name))));
      return found instanceof Error ? undefined : found?.mode;
    },
    setMode: (name, mode) => ask<void>("set the mode of", name, (done) => sftp.chmod(path(name), mode, done)),
    close,
  };
}
