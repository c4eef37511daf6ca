import { Readable, Writable } from "node:stream";
import { Client, FTPError } from "basic-ftp";
import type { Login } from "./credentials.ts";
import { type FtpOptions, logIn } from "./ftp-connection.ts";
import { DENIED, ftpQuestions } from "./ftp-questions.ts";
import { CLOSING, commandFault } from "./ftp-replies.ts";
import { type PassiveMode, prepareTransfers } from "./ftp-transfers.ts";
import { octal } from "./permissions.ts";
import { type Action, chunksOf, orDeclined, type Site } from "./site.ts";
import type { Server } from "./target.ts";

/** Goes as far into the folder as exists, and gives the rest. Working inside it keeps its spaces out of every later command. */
async function enter(client: Client, folder: string): Promise<string[]> {
  const root = folder.startsWith("/") ? "/" : "";
  const parts = folder.split("/").filter(Boolean);
  for (let depth = parts.length; depth > 0; depth--) {
    const path = root + parts.slice(0, depth).join("/");
    try {
      await client.cd(path);
      return parts.slice(depth);
    } catch (cause) {
      const mayBeMissing =
        cause instanceof FTPError && cause.code >= 450 && !DENIED.test(cause.message.replace(path, ""));
      if (!mayBeMissing) throw cause;
    }
  }
  if (root) await client.cd(root);
  return parts;
}

export async function ftpSite(server: Server, login: Login, options: FtpOptions, mode: PassiveMode): Promise<Site> {
  const client = new Client(options.timeoutMs);
  const transfer = prepareTransfers(client, mode);
  const told = <T>(action: Action, name: string, work: Promise<T>): Promise<T> =>
    work.catch((cause) => Promise.reject(commandFault(cause, action, name, client.ftp.hasTLS)));
  const done = async (action: Action, name: string, work: Promise<unknown>): Promise<void> =>
    void (await told(action, name, work));
  const fetch = async (name: string): Promise<Buffer> => {
    const chunks: Buffer[] = [];
    const sink = new Writable({ write: (chunk, _, next) => next(void chunks.push(chunk)) });
    await transfer(() => client.downloadTo(sink, name));
    return Buffer.concat(chunks);
  };
  // Nothing rests on the listing, so one in a form unknown to the library is as good as an empty one.
  const parseList = client.parseList;
  client.parseList = (text) => {
    try {
      return parseList(text);
    } catch {
      return [];
    }
  };

  let toMake: string[];
  try {
    await logIn(client, server, login, options);
    toMake = await told("open the folder", server.folder, enter(client, server.folder));
  } catch (cause) {
    client.close();
    throw cause;
  }
  return {
    ...ftpQuestions(client, fetch),
    async list() {
      if (toMake.length > 0) return undefined;
      const entries = await transfer(() => client.list()).catch((cause) => {
        // Some servers answer 450 or 550 for an empty folder.
        if (cause instanceof FTPError && cause.code !== CLOSING) return [];
        throw cause;
      });
      return entries.map(({ name }) => name);
    },
    async create(onMade) {
      for (const part of toMake.splice(0)) {
        const declined = await orDeclined(done("make the folder", part, client.send(`MKD ${part}`)));
        if (!declined) await onMade(part);
        await done("open the folder", part, client.cd(part)).catch((cause) => Promise.reject(declined ?? cause));
      }
    },
    read: (name) => told("read", name, fetch(name)),
    write(name, bytes, progress) {
      const source = Readable.from(chunksOf(bytes, progress), { objectMode: false });
      return done(
        "write",
        name,
        transfer(() => client.uploadFrom(source, name)),
      );
    },
    rename: (from, to) => done("rename", `${from} to ${to}`, client.rename(from, to)),
    remove: (name) => done("remove", name, client.remove(name)),
    setMode: (name, bits) => done("set the mode of", name, client.send(`SITE CHMOD ${octal(bits)} ${name}`)),
    close: () => client.close(),
  };
}
