import { createHash, createHmac } from "node:crypto";
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { readIfPresent } from "../../system/files.ts";

const SSH_PORT = 22;

interface HostKey {
  marker?: string;
  type: string;
  key: Buffer;
}

/** A key counts as "certified" where only an authority is listed for the host. */
export type Verdict = "trusted" | "revoked" | "changed" | "certified" | "unknown";

/** Reads the named known_hosts file, or else all of those that OpenSSH reads. */
export function readKnownHosts(path: string | undefined): string {
  const system = process.platform === "win32" ? join(process.env.ProgramData ?? "", "ssh") : "/etc/ssh";
  const usual = [join(homedir(), ".ssh/known_hosts"), join(system, "ssh_known_hosts")].flatMap((file) => [
    file,
    `${file}2`,
  ]);
  const files = path ? [readFileSync(path)] : usual.map(readIfPresent);
  // All that counts is ASCII, so this reads UTF-16 too, even the lines of it that PowerShell appends to a plain file.
  return files.map((bytes) => bytes?.toString("latin1").replace(/\0|\xef\xbb\xbf|\xff\xfe|\xfe\xff/g, "")).join("\n");
}

function matchesPattern(pattern: string, name: string): boolean {
  const source = pattern
    .replace(/[^\w*?]/g, "\\$&")
    .replace(/\*+/g, ".*")
    .replace(/\?/g, ".");
  return new RegExp(`^${source}$`, "i").test(name);
}

function matches(names: string, name: string): boolean {
  if (names.startsWith("|")) {
    const [, salt = "", hash] = /^\|1\|(.+)\|(.+)$/.exec(names) ?? [];
    return createHmac("sha1", Buffer.from(salt, "base64")).update(name).digest("base64") === hash;
  }
  const hits = names.split(",").filter((pattern) => matchesPattern(pattern.replace(/^!/, ""), name));
  return hits.length > 0 && !hits.some((pattern) => pattern.startsWith("!"));
}

function plainType(algorithm: string): string {
  return algorithm.replace(/^rsa-sha2-\d+$/, "ssh-rsa");
}

function findHostKeys(knownHosts: string, name: string): HostKey[] {
  return knownHosts.split(/[\r\n]/).flatMap((line) => {
    const [, marker, names = "", algorithm = "", text = ""] =
      /^\s*(?:@(revoked|cert-authority)\s+)?([^#@\s]\S*)\s+(\S+)\s+([A-Za-z0-9+/]+=*)(?!\S)/.exec(line) ?? [];
    const type = plainType(algorithm);
    const key = Buffer.from(text, "base64");
    // A key starts with its own type. A line that says another is damaged, and is passed over.
    const isSound = key.length > 4 && key.toString("latin1", 4, 4 + key.readUInt32BE(0)) === type;
    return isSound && matches(names, name) ? [{ marker, type, key }] : [];
  });
}

function judgeKey(known: HostKey[], offered: Buffer): Verdict {
  if (known.some(({ marker, key }) => marker === "revoked" && key.equals(offered))) return "revoked";
  const plain = known.filter(({ marker }) => !marker);
  if (plain.length > 0) return plain.some(({ key }) => key.equals(offered)) ? "trusted" : "changed";
  return known.some(({ marker }) => marker === "cert-authority") ? "certified" : "unknown";
}

/** Tells what a known_hosts file says of one server, by OpenSSH's rules. */
export class KnownHost {
  private readonly keys: HostKey[];
  /** On another port, a host with no key of its own there may show the key listed for its bare name. */
  private readonly bareKeys: HostKey[];

  constructor(knownHosts: string, host: string, port: number) {
    this.bareKeys = findHostKeys(knownHosts, host.toLowerCase());
    this.keys = port === SSH_PORT ? this.bareKeys : findHostKeys(knownHosts, `[${host.toLowerCase()}]:${port}`);
  }

  verdict(offered: Buffer): Verdict {
    const own = judgeKey(this.keys, offered);
    const bare = judgeKey(this.bareKeys, offered);
    return (own === "unknown" || own === "certified") && (bare === "trusted" || bare === "revoked") ? bare : own;
  }

  /** Tells whether the server has a trusted key of this algorithm. */
  uses(algorithm: string): boolean {
    return [...this.keys, ...this.bareKeys].some(
      ({ type, key }) => type === plainType(algorithm) && this.verdict(key) === "trusted",
    );
  }
}

/** Returns a key's fingerprint as ssh prints it. */
export function fingerprint(key: Buffer): string {
  return `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=+$/, "")}`;
}
