import { createHash, createHmac } from "node:crypto";

export interface HostKey {
  type: string;
  /** In base64. */
  key: string;
  revoked: boolean;
}

function matches(pattern: string, name: string): boolean {
  const [, salt, hash] = /^\|1\|(.+)\|(.+)$/.exec(pattern) ?? [];
  if (salt) return createHmac("sha1", Buffer.from(salt, "base64")).update(name).digest("base64") === hash;
  const source = pattern
    .replace(/[^\w*?]/g, "\\$&")
    .replace(/\*/g, ".*")
    .replace(/\?/g, ".");
  return new RegExp(`^${source}$`, "i").test(name);
}

/** The keys that a known_hosts file lists for a server, with plain, wildcard or hashed names. */
export function knownKeys(knownHosts: string, host: string, port: number): HostKey[] {
  const name = port === 22 ? host.toLowerCase() : `[${host.toLowerCase()}]:${port}`;
  return knownHosts.split("\n").flatMap((line) => {
    const [, marker, names = "", type = "", key = ""] =
      /^\s*(?:@(\S+)\s+)?([^#\s]\S*)\s+(\S+)\s+(\S+)/.exec(line) ?? [];
    const hits = names.split(",").filter((pattern) => matches(pattern.replace(/^!/, ""), name));
    const applies = hits.length > 0 && !hits.some((pattern) => pattern.startsWith("!")) && marker !== "cert-authority";
    return applies ? [{ type, key, revoked: marker === "revoked" }] : [];
  });
}

export function isTrusted(known: readonly HostKey[], offered: Buffer): boolean {
  const same = known.filter(({ key }) => key === offered.toString("base64"));
  return same.length > 0 && !same.some(({ revoked }) => revoked);
}

/** As ssh prints it. */
export function fingerprint(key: Buffer): string {
  return `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=+$/, "")}`;
}
