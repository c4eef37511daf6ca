import { existsSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { filesBelow } from "../../scripts/system/files.ts";
import { certificateIn, daemon, freePort, HOST, listening, PASSWORD, serverFolders } from "./common.ts";

async function startFtpSrv({ home, root }, port, options) {
  const settings = { port, root, password: PASSWORD, ...options };
  await daemon([process.execPath, join(import.meta.dirname, "ftp-srv.cjs"), JSON.stringify(settings)], port, {
    cwd: home,
    ...options,
  });
}

async function startVsftpd({ home, root }, port, { tls, readOnly, fullDisk }) {
  writeFileSync(join(home, "passwords"), `${PASSWORD}\n`);
  const settings = `listen=YES listen_address=${HOST} listen_port=${port} run_as_launching_user=YES seccomp_sandbox=NO isolate=NO isolate_network=NO
    anonymous_enable=YES secure_email_list_enable=YES email_password_file=${join(home, "passwords").replace(/ /g, "\0")} anon_root=${root.replace(/ /g, "\0")}
    anon_world_readable_only=NO write_enable=${readOnly ? "NO" : "YES"} anon_upload_enable=YES anon_mkdir_write_enable=YES anon_other_write_enable=YES anon_umask=022 delay_failed_login=0
    ${tls ? `ssl_enable=YES allow_anon_ssl=YES force_anon_logins_ssl=YES force_anon_data_ssl=YES require_ssl_reuse=YES rsa_cert_file=server.pem rsa_private_key_file=server.key implicit_ssl=${tls === "implicit" ? "YES" : "NO"}` : ""}`;
  writeFileSync(join(home, "vsftpd.conf"), `${settings.trim().replace(/\s+/g, "\n").replace(/\0/g, " ")}\n`);
  await daemon(["/usr/sbin/vsftpd", join(home, "vsftpd.conf")], port, { cwd: home, fullDisk });
}

/** Passes the control connection on, and applies `server.fault` to the next uploads. */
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
    let storing = false;
    client.on("data", (data) => {
      const [, verb, name] = /^(\w+) ?(.*)/.exec(data.toString()) ?? [];
      storing = verb === "STOR";
      if (server.fault === "nat" && verb === "EPSV") client.write("502 Not implemented.\r\n");
      else if (server.fault === "no-overwrite" && verb === "RNTO" && existsSync(join(server.folder, name)))
        client.write("550 It exists.\r\n");
      else upstream.write(data);
    });
    upstream.on("data", (data) => {
      const reply = data.toString();
      const stored = storing && /^226/m.test(reply);
      if ((storing && server.fault === "stall") || (stored && server.faults > 0)) {
        if (server.fault === "stall") return;
        server.faults--;
        const partial = filesBelow(server.folder)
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
  return async (options = {}) => {
    const folders = serverFolders();
    const certificate = options.tls && (await certificateIn(folders.home, "server", options.certifiedFor));
    const port = await freePort();
    await startProgram(folders, port, options);
    const server = {
      ...folders,
      folder: join(folders.root, "pub lic/memo"),
      env: { G1MEMO_PASSWORD: PASSWORD },
      wrongLogin: { env: { G1MEMO_PASSWORD: "wrong-one" } },
      flags: options.tls ? ["--ca", certificate.path, ...(options.tls === "implicit" ? ["--implicit-tls"] : [])] : [],
      setFault: (fault, faults = 0) => Object.assign(server, { fault, faults }),
    };
    server.url = `${options.tls ? "ftps" : "ftp"}://${user}@${HOST}:${options.tls ? port : await relayTo(port, server)}/pub%20lic/memo`;
    return server;
  };
}

export const ftpSrv = ftpServer(startFtpSrv, "lab");
export const vsftpd = ftpServer(startVsftpd, "ftp");
