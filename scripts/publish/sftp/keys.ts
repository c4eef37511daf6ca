import { existsSync, readFileSync } from "node:fs";
import type { Socket } from "node:net";
import { homedir } from "node:os";
import { join } from "node:path";
import ssh2, { type ParsedKey } from "ssh2";
import { distinct } from "../../common/lists.ts";
import { getErrorMessage } from "../../diagnostics/diagnostic.ts";
import { readIfPresent } from "../../system/files.ts";
import { withTimeout } from "../../system/waiting.ts";

const USUAL_KEYS = ["id_ed25519", "id_ecdsa", "id_rsa"];
const WINDOWS_AGENT = String.raw`\\.\pipe\openssh-ssh-agent`;
const AGENT_MILLISECONDS = 3000;

export interface KeyFile {
  path: string;
  bytes: Buffer;
  encrypted: boolean;
  /** The key is set once the file has been parsed and, if need be, decrypted. */
  key?: ParsedKey;
  passphrase?: string;
}

export interface Agent {
  place: string;
  keys: ParsedKey[];
}

export function unlock(file: KeyFile, passphrase: string | undefined): boolean {
  const key = passphrase ? ssh2.utils.parseKey(file.bytes, passphrase) : undefined;
  if (key && !(key instanceof Error)) Object.assign(file, { key, passphrase });
  return file.key !== undefined;
}

export function readKey(path: string): KeyFile {
  const bytes = readFileSync(path);
  const key = ssh2.utils.parseKey(bytes);
  if (key instanceof Error) return { path, bytes, encrypted: /passphrase/i.test(key.message) };
  return { path, bytes, encrypted: false, key: key.isPrivateKey() ? key : undefined };
}

/** Reads the keys in ~/.ssh, and adds to `remarks` whatever would explain a failed login. */
export function readUsualKeys(remarks: Set<string>): KeyFile[] {
  const paths = USUAL_KEYS.map((name) => join(homedir(), ".ssh", name)).filter(existsSync);
  return paths.flatMap((path) => {
    try {
      const file = readKey(path);
      if (file.key || file.encrypted) return [file];
      remarks.add(`${path} is in a form that g1memo cannot read: add it to the agent with ssh-add.`);
    } catch (cause) {
      remarks.add(`A key could not be read: ${getErrorMessage(cause)}.`);
    }
    return [];
  });
}

/** Windows' own agent is at a fixed place, which no variable names. */
export function agentPlaces(socket = process.env.SSH_AUTH_SOCK, platform: string = process.platform): string[] {
  return distinct([...(socket ? [socket] : []), ...(platform === "win32" ? [WINDOWS_AGENT] : [])]);
}

function listAgentKeys(place: string): Promise<ParsedKey[]> {
  const agent = ssh2.createAgent(place);
  const open = agent.getStream?.bind(agent);
  // An agent that stays silent must not keep the program from ending.
  agent.getStream = (done) =>
    open?.((fault, stream) => {
      (stream as Partial<Socket> | undefined)?.unref?.();
      done(fault, stream);
    });
  return new Promise((resolve, reject) =>
    agent.getIdentities((fault, keys) => (fault ? reject(fault) : resolve(keys as ParsedKey[]))),
  );
}

/** Finds the agents that answer and hold a key. */
export async function findAgents(timeoutMs: number, remarks: Set<string>): Promise<Agent[]> {
  const agents: Agent[] = [];
  for (const place of agentPlaces()) {
    const keys = await withTimeout(Math.min(timeoutMs, AGENT_MILLISECONDS), listAgentKeys(place)).catch(
      () => undefined,
    );
    if (keys?.length) agents.push({ place, keys });
    else if (!keys && place !== WINDOWS_AGENT) remarks.add("The agent that SSH_AUTH_SOCK names does not answer.");
  }
  return agents;
}

/** Tells whether an agent holds this key. An encrypted key is recognised by the .pub file beside it. */
export function isInAgent(file: KeyFile, agents: Agent[]): boolean {
  const key = file.key ?? ssh2.utils.parseKey(readIfPresent(`${file.path}.pub`) ?? "");
  if (key instanceof Error) return false;
  return agents.some(({ keys }) => keys.some((held) => held.getPublicSSH().equals(key.getPublicSSH())));
}
