import { readFileSync } from "node:fs";
import { homedir, userInfo } from "node:os";
import { join } from "node:path";
import ssh2, { type AnyAuthMethod } from "ssh2";
import { fail } from "../diagnostics/diagnostic.ts";
import { readIfPresent } from "../system/files.ts";
import { askPassword, type Login } from "./credentials.ts";

const USUAL_KEYS = ["id_ed25519", "id_ecdsa", "id_rsa"];

function opens(key: Buffer | undefined, passphrase?: string): key is Buffer {
  return key !== undefined && !(ssh2.utils.parseKey(key, passphrase) instanceof Error);
}

export function readKnownHosts(path: string | undefined): string {
  if (path) return readFileSync(path, "utf8");
  return [join(homedir(), ".ssh/known_hosts"), "/etc/ssh/ssh_known_hosts"]
    .map((usual) => readIfPresent(usual) ?? "")
    .join("\n");
}

/** The ways to log in, in the order to try them. With a named key, the password is that key's and never goes to the server. */
export async function sshLogins({ user, password }: Login, identity: string | undefined): Promise<AnyAuthMethod[]> {
  const username = user ?? userInfo().username;
  if (identity) {
    const key = readFileSync(identity);
    const passphrase =
      ssh2.utils.parseKey(key) instanceof Error
        ? (password ?? (await askPassword(`Passphrase for ${identity}: `)))
        : undefined;
    if (!opens(key, passphrase))
      fail(
        "login",
        `${identity} is no private key, or its passphrase is wrong or missing.`,
        "Give the passphrase in G1MEMO_PASSWORD, or use the agent.",
      );
    return [{ type: "publickey", username, key, passphrase }];
  }
  const agent = process.env.SSH_AUTH_SOCK;
  const keys = USUAL_KEYS.map((name) => readIfPresent(join(homedir(), ".ssh", name))).filter((key) => opens(key));
  const withPassword = (secret: string): AnyAuthMethod[] => [
    { type: "password", username, password: secret },
    {
      type: "keyboard-interactive",
      username,
      prompt: (_name, _text, _language, prompts, finish) => finish(prompts.map(() => secret)),
    },
  ];
  return [
    { type: "none", username },
    ...(password ? withPassword(password) : []),
    ...(agent ? [{ type: "agent", username, agent } as const] : []),
    ...keys.map((key) => ({ type: "publickey", username, key }) as const),
  ];
}
