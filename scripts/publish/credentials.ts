import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { decodeText, locateOffset } from "../content/decode.ts";
import { type Diagnostic, Failure, getErrorMessage, notice } from "../diagnostics/diagnostic.ts";
import { makePrintable } from "../diagnostics/format.ts";
import { clearProgress } from "../system/terminal.ts";
import { typedPath } from "../system/typed-path.ts";
import type { Server } from "./target.ts";

export interface Login {
  user?: string;
  password?: string;
  /** Holds the password of .netrc if G1MEMO_PASSWORD is set too, since a key and an account may need one each. */
  otherPassword?: string;
}

interface Entry {
  /** The default entry has no machine. */
  machine?: string;
  login?: string;
  password?: string;
  /** The offset of the entry's first word that is no keyword. */
  stray?: number;
}

/** The keywords of .netrc that take a value, and the field that it goes into. */
const KEYWORDS = new Map<string, "machine" | "login" | "password" | undefined>([
  ["machine", "machine"],
  ["login", "login"],
  ["user", "login"],
  ["password", "password"],
  ["passwd", "password"],
  ["account", undefined],
  ["port", undefined],
  ["protocol", undefined],
]);

function parseNetrc(text: string): Entry[] {
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const value = (): string => {
    // On the keyword's own line, a # starts a value: passwords have them. Below it, it starts a comment.
    take(/(?:[^\S\n]*\n[^\S\n]*(?:#.*)?)*/y);
    const [, quoted, plain = ""] = take(/\s*(?:"((?:[^"\\\n]|\\.)*)"(?!\S)|(\S+))/y) ?? [];
    return quoted?.replace(/\\(.)/g, "$1") ?? plain;
  };
  const entries: Entry[] = [];
  for (let match = take(/#.*|\S+/g); match; match = take(/#.*|\S+/g)) {
    const word = match[0].toLowerCase();
    if (word === "machine" || word === "default") entries.push({});
    const entry = entries.at(-1) ?? {};
    if (word === "macdef") take(/\n[^\S\n]*\n|$/g);
    else if (KEYWORDS.has(word)) {
      const field = KEYWORDS.get(word);
      const given = value();
      if (field) entry[field] = given;
    } else if (word !== "default" && !word.startsWith("#")) entry.stray ??= match.index;
  }
  return entries;
}

/** Finds the first entry for this host, and for this user if one is named, or else the default entry. */
function findNetrcLogin(
  text: string,
  { host, user }: Server,
  file: string,
  diagnostics: Diagnostic[],
): Login | undefined {
  const fitting = parseNetrc(text).filter(({ login }) => !user || !login || login === user);
  const found =
    fitting.find(({ machine }) => machine?.toLowerCase() === host.toLowerCase()) ??
    fitting.find(({ machine }) => machine === undefined);
  if (found?.stray !== undefined) {
    // The message does not quote the word, since it may be half a password.
    const hint = "Put a password with spaces in double quotes, and start a comment with #.";
    diagnostics.push(
      notice("login", locateOffset(file, text, found.stray), "This word is no keyword, and is skipped.", hint),
    );
  }
  return found && { user: found.login, password: found.password };
}

/** A .netrc that cannot be read gets a notice and is passed over, since the login may not need it. */
function readNetrc(server: Server, diagnostics: Diagnostic[]): Login | undefined {
  const named = process.env.NETRC && typedPath(process.env.NETRC);
  const path = (named ? [named] : [".netrc", "_netrc"].map((name) => join(homedir(), name))).find(existsSync);
  try {
    if (!path && !named) return undefined;
    const file = path ?? String(named);
    return findNetrcLogin(decodeText(file, readFileSync(file), diagnostics), server, file, diagnostics);
  } catch (cause) {
    const [known] = cause instanceof Failure ? cause.diagnostics : [];
    const hint = known?.hint ?? "Check its path, in NETRC if that is set, and its permissions.";
    diagnostics.push(notice("login", known?.place, `The .netrc file is not used. ${getErrorMessage(cause)}`, hint));
    return undefined;
  }
}

/** Takes the user and password from the target, G1MEMO_PASSWORD and .netrc, in that order. */
export function readStoredLogin(server: Server, diagnostics: Diagnostic[]): Login {
  const entry = readNetrc(server, diagnostics);
  const [password, otherPassword] = [process.env.G1MEMO_PASSWORD, entry?.password].filter(Boolean);
  return { user: server.user ?? entry?.user, password, otherPassword };
}

/** Asks without showing what is typed. Returns undefined if there is no terminal to ask on. */
export async function askPassword(question: string): Promise<string | undefined> {
  if (!process.stdin.isTTY) return undefined;
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const prompt = createInterface({ input: process.stdin, output: unseen, terminal: true });
  prompt.on("SIGINT", () => process.kill(process.pid, "SIGINT"));
  clearProgress();
  process.stderr.write(makePrintable(question));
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
