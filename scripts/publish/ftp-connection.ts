import { isIP } from "node:net";
import { type Client, FTPError } from "basic-ftp";
import type { Login } from "./credentials.ts";
import { CLOSING, greetingFault, loginFault, tlsFault, upgradeFault } from "./ftp-replies.ts";
import type { Server } from "./target.ts";
import { within } from "./within.ts";

export interface FtpOptions {
  timeoutMs: number;
  implicitTls?: boolean;
  /** A private certificate authority, in PEM. */
  ca?: Buffer;
}

const [PORT, IMPLICIT_PORT] = [21, 990];

/** Step by step, since the same reply means one thing to AUTH and another to PASS. */
export async function logIn(client: Client, server: Server, login: Login, options: FtpOptions): Promise<void> {
  const { host, protocol } = server;
  const implicit = protocol === "ftps" && options.implicitTls;
  const port = server.port ?? (implicit ? IMPLICIT_PORT : PORT);
  // A server of several sites picks its certificate by this name. An address may not be sent as one.
  const servername = isIP(host) ? undefined : host.replace(/\.$/, "");
  const tls = { host, servername, ca: options.ca, rejectUnauthorized: true };
  try {
    await (implicit ? client.connectImplicitTLS(host, port, tls) : client.connect(host, port));
  } catch (cause) {
    if (!implicit && cause instanceof Error && /^Timeout/.test(cause.message)) {
      const hint = "Check the address and the network. If the port starts with TLS, use ftps:// with --implicit-tls";
      throw Object.assign(cause, { hint });
    }
    throw greetingFault(tlsFault(cause, implicit));
  }
  // The library waits for the handshake without end.
  if (protocol === "ftps" && !implicit)
    await within(options.timeoutMs, client.useTLS(tls)).catch((cause) => Promise.reject(upgradeFault(cause)));
  try {
    const utf8 = await client.sendIgnoringError("OPTS UTF8 ON");
    if (utf8.code === CLOSING) throw new FTPError(utf8);
    await client.login(login.user, login.password);
    await client.useDefaultSettings();
  } catch (cause) {
    throw loginFault(cause, client.ftp.hasTLS);
  }
}
