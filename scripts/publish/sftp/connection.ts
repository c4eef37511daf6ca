import { connect } from "node:net";
import ssh2, { type AuthHandlerMiddleware, type ServerHostKeyAlgorithm, type SFTPWrapper } from "ssh2";
import { getErrorMessage } from "../../diagnostics/diagnostic.ts";
import { Refusal, TooManyClients } from "../site.ts";
import type { Server } from "../target.ts";
import { fingerprint, KnownHost, type Verdict } from "./known-hosts.ts";
import type { SshLogins } from "./login.ts";

export interface SshOptions {
  timeoutMs: number;
  knownHosts: string;
  logins: SshLogins;
}

interface SftpSession {
  sftp: SFTPWrapper;
  /** Rejects when the connection ends. */
  lost: Promise<never>;
  close(): void;
}

const ALGORITHMS: ServerHostKeyAlgorithm[] = [
  "ssh-ed25519",
  "ecdsa-sha2-nistp256",
  "ecdsa-sha2-nistp384",
  "ecdsa-sha2-nistp521",
  "rsa-sha2-512",
  "rsa-sha2-256",
];
const TOO_MANY_CONNECTIONS = 12;

function refuseHostKey({ host, port = 22 }: Server, verdict: Verdict, offered: Buffer): Refusal {
  const key = fingerprint(offered);
  if (verdict === "changed" || verdict === "revoked") {
    const fault = verdict === "changed" ? "has changed: it is now" : "is revoked in known_hosts:";
    const message = `The host key of ${host} ${fault} ${key}. Someone may be posing as the site.`;
    return new Refusal("host-key", message, "Ask the site's keeper. Update known_hosts only if they confirm this key.");
  }
  // The usual hint would not help here: sftp would accept the certificate, and store no key.
  if (verdict === "certified") {
    const message = `known_hosts has only an authority for ${host}, and g1memo reads no certificates. Its key is ${key}.`;
    const hint = `Check it with the site's keeper, then add to known_hosts what this prints: ssh-keyscan -p ${port} ${host}`;
    return new Refusal("host-key", message, hint);
  }
  const hint = `Check it with the site's keeper, then accept it once with: sftp -P ${port} ${host}`;
  return new Refusal("host-key", `${host} is not in known_hosts. Its key is ${key}.`, hint);
}

function explainSshFault(cause: unknown): unknown {
  if (cause instanceof Refusal) return cause;
  const message = getErrorMessage(cause);
  if (/too many authentication/i.test(message))
    return new Refusal("login", `The site ended the login: ${message}.`, "Name the right key with --identity.");
  if ((cause as { code?: unknown }).code === TOO_MANY_CONNECTIONS || /too many|maximum number/i.test(message))
    return new TooManyClients(message);
  if (/no matching/i.test(message)) {
    const hint = "Ask the site's keeper to offer current algorithms, such as an Ed25519 host key.";
    return new Refusal("site-refused", `The site has no form of SSH in common with g1memo: ${message}.`, hint);
  }
  if (/subsystem|establishing SFTP|Packet length|Expected VERSION/i.test(message)) {
    const hint = "Ask the site's keeper to allow SFTP for this user, whose shell must print nothing at login.";
    return new Refusal("site-refused", `The site took the login, but started no SFTP: ${message}.`, hint);
  }
  return cause;
}

export async function openSftp(server: Server, { timeoutMs, knownHosts, logins }: SshOptions): Promise<SftpSession> {
  const { host, port = 22 } = server;
  const known = new KnownHost(knownHosts, host, port);
  // The library has no time-out once it is connected, and may miss a lost connection. Our own socket sees both.
  const socket = connect({ host, port, timeout: timeoutMs, noDelay: true });
  let abort = (_cause: unknown): void => undefined;
  const lost = new Promise<never>((_, reject) => {
    abort = reject;
  });
  lost.catch(() => socket.destroy());
  socket.on("error", abort).on("close", () => setImmediate(abort, new Error("the connection was closed")));
  socket.on("timeout", () => abort(new Error(`no answer in ${timeoutMs / 1000} s`)));

  let asking: Promise<unknown> = Promise.resolve();
  const whileAsking = <T>(question: Promise<T>): Promise<T> => {
    socket.setTimeout(0);
    asking = question;
    return question.finally(() => socket.setTimeout(timeoutMs));
  };
  const choose = logins.createChooser({ whileAsking, abort });
  const authHandler: AuthHandlerMiddleware = (taken, partly, next) => void choose(taken, partly).then(next, abort);
  const hostVerifier = (key: Buffer): boolean => {
    const verdict = known.verdict(key);
    if (verdict !== "trusted") abort(refuseHostKey(server, verdict, key));
    return verdict === "trusted";
  };
  // Ask first for a kind of key that is known, or the server may offer another.
  const serverHostKey = ALGORITHMS.toSorted((a, b) => Number(known.uses(b)) - Number(known.uses(a)));

  const client = new ssh2.Client();
  // After an agent's fault the library goes on to the next key.
  client.on("error", (cause) => void (cause.level === "agent" || abort(cause)));
  client.on("change password", () =>
    abort(
      new Refusal("login", "The password has expired.", `Change it with: ssh -p ${port} ${logins.username}@${host}`),
    ),
  );
  const started = new Promise<SFTPWrapper>((resolve, reject) => {
    client.on("ready", () => client.sftp((fault, sftp) => (fault ? reject(fault) : resolve(sftp))));
    const { username } = logins;
    client.connect({
      sock: socket,
      username,
      authHandler,
      hostVerifier,
      algorithms: { serverHostKey },
      readyTimeout: 0,
    });
  });
  try {
    const sftp = await Promise.race([lost, started]);
    sftp.on("error", abort).on("close", () => abort(new Error("the connection was closed")));
    return { sftp, lost, close: () => void socket.destroy() };
  } catch (cause) {
    socket.destroy();
    // A prompt may still be open. The next connection can use its answer, and must not open another over it.
    await asking;
    throw explainSshFault(cause);
  }
}
