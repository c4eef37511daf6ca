import { Readable, Writable } from "node:stream";
import { Client, enterPassiveModeIPv6, type FTPContext, FTPError, type FTPResponse } from "basic-ftp";
import { connectForPassiveTransfer, parsePasvResponse } from "basic-ftp/dist/transfer.js";
import { messageOf } from "../diagnostics/diagnostic.ts";
import type { Login } from "./credentials.ts";
import { chunksOf, Refusal, type Site, siteRefusal } from "./site.ts";
import type { Server } from "./target.ts";

export interface FtpOptions {
  timeoutMs: number;
  implicitTls?: boolean;
  /** A private certificate authority, in PEM. */
  ca?: Buffer;
}

const [PORT, IMPLICIT_PORT] = [21, 990];
const [NOT_LOGGED_IN, NO_ROOM] = [530, 452];

/** Behind NAT a server names an address that is not its public one, so only the port of its reply is used. */
function passiveMode(): (ftp: FTPContext) => Promise<FTPResponse> {
  let extended = true;
  return async (ftp) => {
    try {
      if (extended) return await enterPassiveModeIPv6(ftp);
    } catch (cause) {
      if (!(cause instanceof FTPError)) throw cause;
      extended = false;
    }
    const response = await ftp.request("PASV");
    await connectForPassiveTransfer(ftp.socket.remoteAddress ?? "", parsePasvResponse(response.message).port, ftp);
    return response;
  };
}

/** FTP's 5xx replies are final, and its 4xx replies passing. */
function classified(cause: unknown): unknown {
  if (/CERT|SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(String((cause as NodeJS.ErrnoException).code))) {
    const hint =
      "If the site uses a private authority, give its certificate with --ca. Otherwise ask the site's keeper.";
    return new Refusal("certificate", `The site's certificate is not trusted: ${messageOf(cause)}.`, hint);
  }
  if (!(cause instanceof FTPError) || (cause.code < 500 && cause.code !== NO_ROOM)) return cause;
  if (cause.code !== NOT_LOGGED_IN) return siteRefusal(cause.message);
  return new Refusal(
    "login",
    `The site refused the login: ${cause.message}`,
    "Check the user, and the password in G1MEMO_PASSWORD or .netrc.",
  );
}

export async function ftpSite(
  server: Server,
  { user, password }: Login,
  { timeoutMs, implicitTls, ca }: FtpOptions,
): Promise<Site> {
  const client = new Client(timeoutMs);
  client.prepareTransfer = passiveMode();
  const done = async (work: Promise<unknown>): Promise<void> =>
    void (await work.catch((cause) => Promise.reject(classified(cause))));
  const secure = server.protocol === "ftps" && (implicitTls ? "implicit" : true);
  const port = server.port ?? (secure === "implicit" ? IMPLICIT_PORT : PORT);
  let exists = true;
  try {
    await done(
      client.access({
        host: server.host,
        port,
        user,
        password,
        secure,
        secureOptions: { ca, rejectUnauthorized: true },
      }),
    );
    // Working inside the folder keeps its spaces out of every later command.
    if (server.folder) {
      const entering = client.cd(server.folder).catch((cause) => {
        if (!(cause instanceof FTPError) || cause.code < 500) throw cause;
        exists = false;
      });
      await done(entering);
    }
  } catch (cause) {
    client.close();
    throw cause;
  }
  return {
    async list() {
      if (!exists) return undefined;
      const listing = client.list();
      await done(listing);
      return new Set((await listing).map(({ name }) => name));
    },
    async create() {
      await done(client.ensureDir(server.folder));
      exists = true;
    },
    async read(name) {
      const chunks: Buffer[] = [];
      await done(client.downloadTo(new Writable({ write: (chunk, _, next) => next(void chunks.push(chunk)) }), name));
      return Buffer.concat(chunks);
    },
    write: (name, bytes, progress) =>
      done(client.uploadFrom(Readable.from(chunksOf(bytes, progress), { objectMode: false }), name)),
    rename: (from, to) => done(client.rename(from, to)),
    remove: (name) => done(client.remove(name)),
    close: () => client.close(),
  };
}
