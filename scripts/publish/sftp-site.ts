import { connect } from "node:net";
import { posix } from "node:path";
import { Readable } from "node:stream";
import type { AnyAuthMethod, ServerHostKeyAlgorithm } from "ssh2";
import Client from "ssh2-sftp-client";
import { messageOf } from "../diagnostics/diagnostic.ts";
import { fingerprint, type HostKey, isTrusted, knownKeys } from "./known-hosts.ts";
import { chunksOf, Refusal, type Site, siteRefusal } from "./site.ts";
import type { Server } from "./target.ts";

export interface SftpOptions {
  timeoutMs: number;
  knownHosts: string;
  logins: AnyAuthMethod[];
}

const ALGORITHMS: ServerHostKeyAlgorithm[] = [
  "ssh-ed25519",
  "ecdsa-sha2-nistp256",
  "ecdsa-sha2-nistp384",
  "ecdsa-sha2-nistp521",
  "rsa-sha2-512",
  "rsa-sha2-256",
];
/** SFTP's status codes for no such file, permission denied, failure and not supported. */
const REFUSALS: unknown[] = [2, 3, 4, 8, "ERR_BAD_PATH"];

function untrusted({ host, port = 22 }: Server, known: HostKey[], offered: Buffer): Refusal {
  if (known.length > 0) {
    const message = `The host key of ${host} has changed or is revoked: it is now ${fingerprint(offered)}. Someone may be posing as the site.`;
    return new Refusal("host-key", message, "Ask the site's keeper. Update known_hosts only if they confirm this key.");
  }
  const hint = `Check it with the site's keeper, then accept it once with: sftp -P ${port} ${host}`;
  return new Refusal("host-key", `${host} is not in known_hosts. Its key is ${fingerprint(offered)}.`, hint);
}

export async function sftpSite(server: Server, { timeoutMs, knownHosts, logins }: SftpOptions): Promise<Site> {
  const { host, port = 22 } = server;
  const known = knownKeys(knownHosts, host, port);
  // The library has no time-out once it is connected, and may miss a lost connection. Our own socket sees both.
  const socket = connect({ host, port, timeout: timeoutMs, noDelay: true });
  const lost = new Promise<never>((_, reject) => {
    socket.on("error", reject).on("close", () => setImmediate(reject, new Error("the connection was closed")));
    socket.on("timeout", () => socket.destroy(new Error(`no answer in ${timeoutMs / 1000} s`)));
  });
  lost.catch(() => undefined);
  const guarded = <T>(work: Promise<T>): Promise<T> =>
    Promise.race([lost, work]).catch((cause) =>
      Promise.reject(REFUSALS.includes(cause.code) ? siteRefusal(messageOf(cause)) : cause),
    );
  const ignore = (): void => undefined;
  const client = new Client("g1memo", { error: ignore, end: ignore, close: ignore });
  // Ask first for a kind of key that is known, or the server may offer another.
  const isKnown = (algorithm: string): number =>
    Number(known.some(({ type }) => type === algorithm.replace(/^rsa-.*/, "ssh-rsa")));
  let offered: Buffer | undefined;
  try {
    const hostVerifier = (key: Buffer): boolean => {
      offered = key;
      return isTrusted(known, key);
    };
    const algorithms = { serverHostKey: ALGORITHMS.toSorted((a, b) => isKnown(b) - isKnown(a)) };
    await guarded(
      client.connect({
        sock: socket,
        username: logins[0]?.username,
        authHandler: [...logins],
        hostVerifier,
        algorithms,
        readyTimeout: timeoutMs,
      }),
    );
  } catch (cause) {
    socket.destroy();
    if (offered && !isTrusted(known, offered)) throw untrusted(server, known, offered);
    if (!/authentication|agent/i.test(messageOf(cause))) throw cause;
    throw new Refusal(
      "login",
      "The site refused the login.",
      "Check the user, and the key (--identity or the agent) or the password (G1MEMO_PASSWORD or .netrc).",
    );
  }
  const home = await guarded(client.cwd());
  const folder = posix.resolve(home, server.folder);
  const path = (name: string): string => posix.join(folder, name);
  return {
    list: async () =>
      (await guarded(client.exists(folder)))
        ? new Set((await guarded(client.list(folder))).map(({ name }) => name))
        : undefined,
    create: async () => void (await guarded(client.mkdir(folder, true))),
    read: async (name) => Buffer.from((await guarded(client.get(path(name)))) as Buffer),
    // The library's own mode would let everyone write.
    write: async (name, bytes, progress) =>
      void (await guarded(
        client.put(Readable.from(chunksOf(bytes, progress), { objectMode: false }), path(name), {
          writeStreamOptions: { mode: 0o644 },
        }),
      )),
    // Plain SFTP will not rename onto an existing file; OpenSSH's extension does.
    rename: async (from, to) =>
      void (await guarded(client.posixRename(path(from), path(to)).catch(() => client.rename(path(from), path(to))))),
    remove: async (name) => void (await guarded(client.delete(path(name)))),
    close: () => void socket.destroy(),
  };
}
