import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { decodeText } from "../content/decode.ts";
import { type Diagnostic, Failure, messageOf, notice } from "../diagnostics/diagnostic.ts";
import { printable } from "../diagnostics/format.ts";
import { clearProgress } from "../system/terminal.ts";
import { typedPath } from "../system/typed-path.ts";
import { netrcLogin } from "./netrc.ts";
import type { Server } from "./target.ts";

export interface Login {
  user?: string;
  password?: string;
  /** That of .netrc, where G1MEMO_PASSWORD has gone before it: a key and an account may need one each. */
  otherPassword?: string;
}

/** A .netrc that cannot be read is told of and passed over, since the login may not need it. */
function fromNetrc({ host, user }: Server, diagnostics: Diagnostic[]): Login | undefined {
  const named = process.env.NETRC && typedPath(process.env.NETRC);
  const path = (named ? [named] : [".netrc", "_netrc"].map((name) => join(homedir(), name))).find(existsSync);
  try {
    if (!path && !named) return undefined;
    const file = path ?? String(named);
    return netrcLogin(decodeText(file, readFileSync(file), diagnostics), host, user, file, diagnostics);
  } catch (cause) {
    const [known] = cause instanceof Failure ? cause.diagnostics : [];
    const hint = known?.hint ?? "Check its path, in NETRC if that is set, and its permissions.";
    diagnostics.push(notice("login", known?.place, `The .netrc file is not used. ${messageOf(cause)}`, hint));
    return undefined;
  }
}

/** From the target, G1MEMO_PASSWORD and .netrc, in that order. */
export function storedLogin(server: Server, diagnostics: Diagnostic[]): Login {
  const entry = fromNetrc(server, diagnostics);
  const [password, otherPassword] = [process.env.G1MEMO_PASSWORD, entry?.password].filter(Boolean);
  return { user: server.user ?? entry?.user, password, otherPassword };
}

/** Asks without echo. Nothing where there is no terminal to ask on. */
export async function askPassword(question: string): Promise<string | undefined> {
  if (!process.stdin.isTTY) return undefined;
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const prompt = createInterface({ input: process.stdin, output: unseen, terminal: true });
  prompt.on("SIGINT", () => process.kill(process.pid, "SIGINT"));
  clearProgress();
  process.stderr.write(printable(question));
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
