import { isIP } from "node:net";
import { type Client, FTPError, type FTPResponse } from "basic-ftp";
import { getErrorMessage } from "../../diagnostics/diagnostic.ts";
import { withTimeout } from "../../system/waiting.ts";
import type { Login } from "../credentials.ts";
import { type Action, Refusal, SiteBusy, siteRefusal, TooManyClients } from "../site.ts";
import type { Server } from "../target.ts";

export const CLOSING = 421;
export const NO_DATA_CONNECTION = 425;
const TRANSFER_CUT = 426;
const NO_ROOM = 452;
const PROTECTION_WANTED = [521, 522, 534];

// Servers send these refusals under any of 421, 503, 530 and 550, so only their words tell them from a wrong password.
const CROWDED = /too many|maximum|max\.? (number|users|clients)|already (connected|logged)|(connection|user) limit/i;
const LOCKED_OUT = /fail|attempt|tries/i;
const WANTS_TLS = /\b(TLS|SSL|FTPS|AUTH first)\b|encrypt|clear ?text|secure connection/i;

export function oneLine({ message }: FTPResponse): string {
  return message.replace(/\s*\n(\d{3}[ -])?\s*/g, " ").trim();
}

function tlsRequired(reply: FTPResponse): Refusal {
  return new Refusal("tls", `The site requires TLS: ${oneLine(reply)}`, "Write the target with ftps:// for ftp://.");
}

/** An FTP reply in the 500s is final, and one in the 400s may pass. */
export function explainCommandFault(cause: unknown, action: Action, name: string, hasTls: boolean): unknown {
  if (!(cause instanceof FTPError)) return cause;
  if (!hasTls && (PROTECTION_WANTED.includes(cause.code) || /(TLS|SSL) required/.test(cause.message)))
    return tlsRequired(cause);
  if (cause.code >= 500 || cause.code === NO_ROOM) return siteRefusal(action, name, oneLine(cause));
  const lost = [CLOSING, NO_DATA_CONNECTION, TRANSFER_CUT].includes(cause.code);
  return lost ? new Error(oneLine(cause)) : new SiteBusy(oneLine(cause));
}

function explainGreetingFault(cause: unknown): unknown {
  if (!(cause instanceof FTPError)) return cause;
  if (CROWDED.test(cause.message)) return new TooManyClients(oneLine(cause));
  if (cause.code < 500) return new SiteBusy(oneLine(cause));
  const hint = "Ask the site's keeper whether it admits this computer.";
  return new Refusal("site-refused", `The site refused the connection: ${oneLine(cause)}`, hint);
}

function explainTlsFault(cause: unknown, implicit = false): unknown {
  const code = String((cause as NodeJS.ErrnoException).code);
  if (/CERT|SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(code)) {
    const hint =
      code === "ERR_TLS_CERT_ALTNAME_INVALID"
        ? "Write the target with a host that the certificate names, or ask the site's keeper."
        : "If the site uses a private authority, give its certificate with --ca. Otherwise ask the site's keeper.";
    return new Refusal("certificate", `The site's certificate is not trusted: ${getErrorMessage(cause)}.`, hint);
  }
  if (implicit && /WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/.test(code))
    return new Refusal("tls", "The site does not start with TLS on this port.", "Leave out --implicit-tls.");
  if (/^ERR_SSL_.*(PROTOCOL|HANDSHAKE_FAILURE|TOO_SMALL)/.test(code)) {
    const hint = "Ask the site's keeper to offer TLS 1.2 or later, or use sftp:// if the site has it.";
    return new Refusal("tls", `The site has no form of TLS in common with g1memo (${code}).`, hint);
  }
  return cause;
}

/** Explains why the server did not switch to TLS when asked with AUTH TLS. */
function explainAuthTlsFault(cause: unknown): unknown {
  if (!(cause instanceof FTPError)) return explainTlsFault(cause);
  if (cause.code === CLOSING) return explainGreetingFault(cause);
  const hint = "Use sftp:// if the site has it, or else ftp://, which sends the password unencrypted.";
  return new Refusal("tls", `The site does not offer TLS: ${oneLine(cause)}`, hint);
}

function explainLoginFault(cause: unknown, hasTls: boolean): unknown {
  if (!(cause instanceof FTPError)) return cause;
  if (!hasTls && (cause.code === 534 || WANTS_TLS.test(cause.message))) return tlsRequired(cause);
  if (CROWDED.test(cause.message) && !LOCKED_OUT.test(cause.message)) return new TooManyClients(oneLine(cause));
  if (cause.code < 500 && !LOCKED_OUT.test(cause.message)) return new SiteBusy(oneLine(cause));
  return new Refusal(
    "login",
    `The site refused the login: ${oneLine(cause)}`,
    "Check the user, and the password in G1MEMO_PASSWORD or .netrc.",
  );
}

export interface FtpOptions {
  timeoutMs: number;
  implicitTls?: boolean;
  /** The certificate of a private authority, in PEM. */
  ca?: Buffer;
}

const PORT = 21;
const IMPLICIT_PORT = 990;

/** Connects and logs in step by step, since the same reply means one thing to AUTH and another to PASS. */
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
    throw explainGreetingFault(explainTlsFault(cause, implicit));
  }
  // The library waits for the handshake without end.
  if (protocol === "ftps" && !implicit)
    await withTimeout(options.timeoutMs, client.useTLS(tls)).catch((cause) =>
      Promise.reject(explainAuthTlsFault(cause)),
    );
  try {
    const utf8 = await client.sendIgnoringError("OPTS UTF8 ON");
    if (utf8.code === CLOSING) throw new FTPError(utf8);
    await client.login(login.user, login.password);
    await client.useDefaultSettings();
  } catch (cause) {
    throw explainLoginFault(cause, client.ftp.hasTLS);
  }
}
