import { randomBytes } from "node:crypto";
import { Readable, Writable } from "node:stream";
import { Client, FTPError, type FTPResponse } from "basic-ftp";
import type { Login } from "../credentials.ts";
import { formatMode } from "../permissions.ts";
import { type Action, cannotTell, catchRefusal, type Site, SiteBusy, splitIntoChunks } from "../site.ts";
import type { Server } from "../target.ts";
import { CLOSING, explainCommandFault, type FtpOptions, logIn, oneLine } from "./connection.ts";
import { type PassiveMode, prepareTransfers } from "./transfers.ts";

/** The commands that ask about one file. Few servers have all three. */
const QUESTIONS = ["SIZE", "MDTM", "MLST"];
const NOT_UNDERSTOOD = [202, 500, 501, 502, 504];

const DENIED = /denied|not (permitted|allowed)|forbidden|prohibited/i;
const MISSING = /no such file|not found|not exist|n't exist|cannot find/i;

/** Reads a mode from the "rwxr-sr-x" of a long listing. */
function parseMode(letters: string): number {
  const bits = (pattern: RegExp, text: string): number =>
    Number.parseInt([...text].map((letter) => Number(pattern.test(letter))).join(""), 2);
  return (bits(/[st]/i, letters.replace(/..(.)/g, "$1")) << 9) | bits(/[a-z]/, letters);
}

/**
 * FTP has one code for a file that is missing, hidden or forbidden, and every server has its own words. So a name
 * counts as free only if the server says of it just what it says of a name made up at random.
 */
function createFileQueries(client: Client, fetch: (name: string) => Promise<unknown>): Pick<Site, "has" | "readMode"> {
  const unknown = new Set<string>();
  const ask = async (question: string, name: string): Promise<FTPResponse> => {
    if (unknown.has(question)) return { code: 502, message: "502" };
    const reply = await client.sendIgnoringError(`${question} ${name}`);
    if (reply.code === CLOSING) throw new Error(oneLine(reply));
    if (reply.code === 500 || reply.code === 502) unknown.add(question);
    return reply;
  };
  const normaliseReply = (reply: FTPResponse, name: string): string => {
    const words = reply.message.toLowerCase().replaceAll(name.toLowerCase(), "");
    return `${reply.code} ${MISSING.test(words) ? "missing" : words.replace(/\d+/g, "")}`;
  };

  /** Holds what the server says of a missing file, for each command that it understands. */
  let missingReplies: Map<string, string> | undefined;
  const learnMissingReplies = async (): Promise<Map<string, string>> => {
    const madeUp = `g1memo-absent-${randomBytes(6).toString("hex")}`;
    const answers = new Map<string, string>();
    for (const question of QUESTIONS) {
      const reply = await ask(question, madeUp);
      if (reply.code >= 400 && !NOT_UNDERSTOOD.includes(reply.code) && !DENIED.test(reply.message))
        answers.set(question, normaliseReply(reply, madeUp));
    }
    return answers;
  };

  /** Fetching is the last resort. An unreadable file may still exist, so the server must say that it is missing. */
  const canFetch = (name: string): Promise<boolean> =>
    fetch(name).then(
      () => true,
      (cause) => {
        if (!(cause instanceof FTPError) || cause.code < 450) throw cause;
        if (normaliseReply(cause, name).endsWith(" missing")) return false;
        throw cannotTell(name, oneLine(cause));
      },
    );

  return {
    async has(name) {
      missingReplies ??= await learnMissingReplies();
      if (missingReplies.size === 0) return canFetch(name);
      let odd: FTPResponse | undefined;
      for (const [question, missing] of missingReplies) {
        const reply = await ask(question, name);
        if (reply.code < 300) return true;
        if (normaliseReply(reply, name) !== missing) odd ??= reply;
      }
      if (odd) throw odd.code < 500 ? new SiteBusy(oneLine(odd)) : cannotTell(name, oneLine(odd));
      return false;
    },
    async readMode(name) {
      const fact = /\bunix\.mode=(?:0o)?([0-7]+);/i.exec((await ask("MLST", name)).message)?.[1];
      if (fact) return Number.parseInt(fact, 8);
      // For a folder, STAT lists the contents, where "." is the folder itself.
      const lines = [
        ...(await ask("STAT", name)).message.matchAll(/^(?:\d{3}-)? *([-d])([-rwxsStT]{9}).* (.+?)\r?$/gm),
      ];
      const own = lines.find((line) => line[3] === ".") ?? lines.find((line) => line[3] === name);
      return own?.[2] ? parseMode(own[2]) : undefined;
    },
  };
}

/** Enters as much of the folder as exists, and returns the rest. This keeps its spaces out of every later command. */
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

export async function openFtpSite(server: Server, login: Login, options: FtpOptions, mode: PassiveMode): Promise<Site> {
  const client = new Client(options.timeoutMs);
  const transfer = prepareTransfers(client, mode);
  const explainFault = <T>(action: Action, name: string, work: Promise<T>): Promise<T> =>
    work.catch((cause) => Promise.reject(explainCommandFault(cause, action, name, client.ftp.hasTLS)));
  const done = async (action: Action, name: string, work: Promise<unknown>): Promise<void> =>
    void (await explainFault(action, name, work));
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
    toMake = await explainFault("open the folder", server.folder, enter(client, server.folder));
  } catch (cause) {
    client.close();
    throw cause;
  }
  return {
    ...createFileQueries(client, fetch),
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
        const refusal = await catchRefusal(done("make the folder", part, client.send(`MKD ${part}`)));
        if (!refusal) await onMade(part);
        await done("open the folder", part, client.cd(part)).catch((cause) => Promise.reject(refusal ?? cause));
      }
    },
    read: (name) => explainFault("read", name, fetch(name)),
    write(name, bytes, progress) {
      const source = Readable.from(splitIntoChunks(bytes, progress), { objectMode: false });
      return done(
        "write",
        name,
        transfer(() => client.uploadFrom(source, name)),
      );
    },
    rename: (from, to) => done("rename", `${from} to ${to}`, client.rename(from, to)),
    remove: (name) => done("remove", name, client.remove(name)),
    setMode: (name, bits) => done("set the mode of", name, client.send(`SITE CHMOD ${formatMode(bits)} ${name}`)),
    close: () => client.close(),
  };
}
