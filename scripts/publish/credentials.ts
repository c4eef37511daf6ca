import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { readIfPresent } from "../system/files.ts";
import { clearProgress } from "../system/terminal.ts";
import type { Server } from "./target.ts";

export interface Login {
  user?: string;
  password?: string;
}

/** The first entry for this host, and for this user if one is named; or else the default entry. */
export function netrcLogin(netrc: string, host: string, user: string | undefined): Login | undefined {
  const plain = netrc
    .replace(/^\ufeff/, "")
    .replace(/\r/g, "")
    .replace(/^\s*#.*$/gm, "#")
    .replace(/^[ \t]*macdef\b.*?(\n\n|(?![\s\S]))/gms, "")
    .replace(/^#$/gm, "");
  const words = [...plain.matchAll(/"((?:[^"\\]|\\.)*)"|\S+/g)].map(
    ([word, quoted]) => quoted?.replace(/\\(.)/g, "$1") ?? word,
  );
  const entries: Record<string, string | undefined>[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === "machine" || word === "default") entries.push({});
    const entry = entries.at(-1);
    if (entry && ["machine", "login", "password", "account"].includes(word)) entry[word] = words.shift();
  }
  const fitting = entries.filter(({ login }) => !user || !login || login === user);
  const found =
    fitting.find(({ machine }) => machine?.toLowerCase() === host.toLowerCase()) ??
    fitting.find(({ machine }) => !machine);
  return found && { user: found.login, password: found.password };
}

/** From the target, G1MEMO_PASSWORD and .netrc, in that order. */
export function storedLogin({ host, user }: Server): Login {
  const paths = process.env.NETRC ? [process.env.NETRC] : [".netrc", "_netrc"].map((name) => join(homedir(), name));
  const entry = netrcLogin(paths.map(readIfPresent).find(Boolean)?.toString() ?? "", host, user);
  return { user: user ?? entry?.user, password: process.env.G1MEMO_PASSWORD || entry?.password };
}

/** Asks without echo. Nothing where there is no terminal to ask on. */
export async function askPassword(question: string): Promise<string | undefined> {
  if (!process.stdin.isTTY) return undefined;
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const prompt = createInterface({ input: process.stdin, output: unseen, terminal: true });
  prompt.on("SIGINT", () => process.kill(process.pid, "SIGINT"));
  clearProgress();
  process.stderr.write(question);
  try {
    return await Promise.race([
      prompt.question(""),
      new Promise<undefined>((resolve) => prompt.once("close", () => setImmediate(resolve, undefined))),
    ]);
  } finally {
    prompt.close();
    process.stderr.write("\n");
  }
}
