import { chmodSync, statSync, truncateSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { listFilesBelow } from "../../../scripts/system/files.ts";
import { folderWith } from "../project.ts";
import {
  certificateIn,
  freePort,
  HOST,
  listening,
  PASSWORD,
  placeIn,
  REAL_SERVERS,
  serverFolders,
  shared,
} from "./common.ts";
import { startFtpSrv, startProftpd, startPureFtpd, startVsftpd } from "./ftp-programs.ts";

export const [DROP, SILENCE] = [Symbol("drop"), Symbol("silence")];

/**
 * Passes the control connection on, and applies `server.fault` to the next uploads. A function in `server.quirks` gets
 * the argument of its command, and may give a reply in the server's place.
 */
async function relayTo(port, server) {
  const sockets = [];
  const relay = createServer((client) => {
    const upstream = connect(port, HOST);
    sockets.push(client, upstream);
    const drop = () => [client, upstream].map((socket) => socket.destroy());
    for (const socket of [client, upstream])
      socket
        .on("error", drop)
        .on("end", () => (socket === client ? upstream : client).end())
        .setNoDelay();
    let [storing, renaming] = [false, undefined];
    client.on("data", async (data) => {
      const [, verb, name] = /^(\w+) ?(.*)/.exec(data.toString()) ?? [];
      storing = verb === "STOR";
      const reply = await server.quirks[verb]?.(name);
      // RNFR is held back, since a server that has had it takes nothing but RNTO.
      if (reply === DROP) drop();
      else if (reply) reply === SILENCE || client.write(`${reply}\r\n`);
      else if (verb === "RNFR" && server.quirks.RNTO) {
        renaming = { from: data };
        client.write("350 Ready.\r\n");
      } else if (verb === "RNTO" && renaming) {
        renaming.to = data;
        upstream.write(renaming.from);
      } else upstream.write(data);
    });
    upstream.on("data", (data) => {
      const reply = data.toString();
      if (renaming?.to && reply.startsWith("350")) return upstream.write(renaming.to);
      const stored = storing && /^226/m.test(reply);
      if ((storing && server.fault === "stall") || (stored && server.faults > 0)) {
        if (server.fault === "stall") return;
        server.faults--;
        const partial = listFilesBelow(server.folder)
          .filter((name) => name.endsWith(".tmp"))
          .map((name) => join(server.folder, name));
        for (const path of partial) truncateSync(path, statSync(path).size >> 1);
        if (server.fault === "cut") return drop();
      }
      // Another loopback address, where nothing listens, stands for the one behind the NAT.
      client.write(server.fault === "nat" ? reply.replace("(127,0,0,1,", "(127,0,0,2,") : data);
    });
  });
  onTestFinished(() => {
    relay.close();
    for (const socket of sockets) socket.destroy();
  });
  return listening(relay);
}

function ftpServer(startProgram, user) {
  const program = shared(async (options) => {
    const folders = serverFolders();
    const certificate = options.tls && (await certificateIn(folders.home, "server", options.certifiedFor));
    const port = await freePort();
    await startProgram(folders, port, options);
    return { root: folders.root, certificate, port };
  });
  return async (options = {}) => {
    const { root, certificate, port } = await program(options);
    const place = placeIn(root);
    // Pure-FTPd has no such setting.
    if (options.readOnly) chmodSync(place.base, 0o555);
    const server = {
      ...place,
      home: folderWith(),
      user,
      port,
      quirks: {},
      env: { G1MEMO_PASSWORD: PASSWORD },
      wrongLogin: { env: { G1MEMO_PASSWORD: "wrong-one" } },
      flags: options.tls ? ["--ca", certificate.path, ...(options.tls === "implicit" ? ["--implicit-tls"] : [])] : [],
      setFault: (fault, faults = 0) => Object.assign(server, { fault, faults }),
    };
    server.url = `${options.tls ? "ftps" : "ftp"}://${user}@${HOST}:${options.tls ? port : await relayTo(port, server)}/${encodeURI(place.path)}`;
    return server;
  };
}

export const ftpSrv = ftpServer(startFtpSrv, "lab");
export const vsftpd = ftpServer(startVsftpd, "ftp");
export const proftpd = ftpServer(startProftpd, "lab");
export const pureFtpd = ftpServer(startPureFtpd, "lab");

export const REAL_FTP_SERVERS = REAL_SERVERS ? Object.entries({ vsftpd, ProFTPD: proftpd, "Pure-FTPd": pureFtpd }) : [];
export const FTP_SERVERS = [["ftp-srv", ftpSrv], ...REAL_FTP_SERVERS];
