import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { createServer as createTlsServer } from "node:tls";
import { Client } from "basic-ftp";
import { describe, expect, onTestFinished, test } from "vitest";
import { folderWith } from "../support/project.ts";
import {
  atOnce,
  expected,
  expectPublished,
  expectRefused,
  preparePublishing,
  publish,
  readerSees,
  stock,
  withMode,
} from "../support/publishing.ts";
import { certificateIn, freePort, HOST, listening, PASSWORD } from "../support/servers/common.ts";
import { DROP, FTP_SERVERS, ftpSrv, REAL_FTP_SERVERS, SILENCE } from "../support/servers/ftp.ts";

preparePublishing();

const always = (reply, ...verbs) => Object.fromEntries(verbs.map((verb) => [verb, () => reply]));
const QUESTIONS = ["SIZE", "MDTM", "MLST"];
const LISTINGS = ["LIST", "MLSD"];

describe.each(FTP_SERVERS)("%s", (name, startServer) => {
  test("behind NAT, with EPSV refused", async () => {
    const server = await startServer();
    server.setFault("nat");
    server.quirks = always("502 Not implemented.", "EPSV");
    await expectPublished(server, "first");
    expect((await expectPublished(server, "both")).stderr).not.toContain("[retry]");
  });

  test.each([
    ["dropped", () => DROP],
    ["silent", () => SILENCE],
    ["garbled", () => "229 Entering some mode"],
    ["answered with a shut port", async () => `229 Extended Passive Mode (|||${await freePort()}|)`],
  ])("EPSV %s", async (_, EPSV) => {
    const server = await startServer();
    server.quirks = { EPSV };
    await expectPublished(server, "first", { more: ["--timeout", "1"] });
  });

  test.each(["550 It exists.", "450 It exists."])("a rename onto a file gets %s", async (reply) => {
    const server = await startServer();
    server.quirks = { RNTO: (file) => existsSync(join(server.folder, file)) && reply };
    await expectPublished(server, "first");
    await expectPublished(server, "both");
  });

  test("every fresh file is locked for a moment", async () => {
    const server = await startServer();
    let renames = 0;
    server.quirks = { RNTO: () => ++renames % 2 === 1 && "450 File busy." };
    await expectPublished(server, "first");
  });

  test.each(["550 No files found.", "450 No files found.", "426 Listing cut short."])(
    "a listing that gets %s neither blocks the site nor lets a file be lost",
    async (reply) => {
      const server = await startServer();
      server.quirks = always(reply, ...LISTINGS);
      stock(server, {});
      await expectPublished(server, "first");
      await expectRefused(server, /other bytes/, {}, stock(server, { "sample-V2.pdf": "theirs" }));
    },
  );

  test.each(["550 Permission denied.", "450 File busy."])("a leftover that gets %s is warned of", async (reply) => {
    const server = await startServer();
    stock(server, { "g1memo-partial-sample-0a.tmp": "half" });
    server.quirks = { ...always(reply, "DELE"), RNTO: (file) => existsSync(join(server.folder, file)) && "550 No." };
    for (const project of ["first", "both"]) {
      expect(await publish(server, project)).toMatchObject({
        code: 0,
        stderr: expect.stringContaining("[site-leftover]"),
      });
      expect(readerSees(server)).toEqual(expected[project]);
    }
  });

  test("the password may come from .netrc, and plain FTP warns", async () => {
    const server = await startServer();
    writeFileSync(
      join(server.home, ".netrc"),
      `\ufeffmachine ${HOST} password ${PASSWORD} # old password x\r\n`,
      "utf16le",
    );
    expect((await expectPublished(server, "first", { env: {} })).stderr).toContain("sends the password unencrypted");
  });

  // Debian's Pure-FTPd is built without implicit TLS.
  test.each(name === "Pure-FTPd" ? ["explicit"] : ["explicit", "implicit"])(
    "%s TLS, with a private authority and not without",
    async (tls) => {
      const server = await startServer({ tls });
      const other = await certificateIn(server.home, "other");
      await expectRefused(server, /\[certificate\]/, { flags: server.flags.slice(2) });
      await expectRefused(server, /\[certificate\]/, { flags: server.flags.with(1, other.path) });
      expect((await expectPublished(server, "both")).stderr).toBe("");
    },
  );

  test("a refused upload is told as such over TLS too", async () => {
    const server = await startServer({ tls: "explicit" });
    stock(server, {});
    await withMode(server.folder, 0o555, () => expectRefused(server, atOnce(/refused to write .*\[site-refused\]/)));
  });

  test("a certificate for another host", async () =>
    expectRefused(
      await startServer({ tls: "explicit", certifiedFor: "127.0.0.2" }),
      /\[certificate\].*certificate names/s,
    ));

  test("a server without TLS", async () => {
    const server = await startServer();
    const url = server.url.replace("ftp:", "ftps:");
    await expectRefused(server, atOnce(/does not offer TLS.*\[tls\]/), { url });
    await expectRefused(server, atOnce(/Leave out --implicit-tls/), { url, more: ["--implicit-tls"] });
  });
});

describe.each(REAL_FTP_SERVERS)("%s", (_, startServer) => {
  test("a server that requires TLS", async () => {
    const server = await startServer({ tls: "explicit" });
    const url = server.url.replace("ftps:", "ftp:");
    await expectRefused(server, atOnce(/requires TLS.*\[tls\].*ftps:/), { url, flags: [] });
  });

  test("too many clients", async () => {
    const server = await startServer({ maxClients: 1 });
    const other = new Client();
    onTestFinished(() => other.close());
    const login = { host: HOST, port: server.port, user: server.user, password: PASSWORD };
    await expect.poll(() => other.access(login).then(Boolean, () => false), { timeout: 10_000 }).toBe(true);
    await expectRefused(server, /failed 3 times.*\[site-busy\].*too many clients/s);
  });
});

describe("a server's quirks", () => {
  test.each([
    ["USER", "550 SSL/TLS required on the control channel", atOnce(/requires TLS/)],
    ["USER", "530 Non-anonymous sessions must use encryption.", atOnce(/requires TLS/)],
    ["USER", "421 Sorry, cleartext sessions are not accepted on this server.", atOnce(/requires TLS/)],
    ["STOR", "522 SSL/TLS required on the data channel", atOnce(/requires TLS/)],
    ["PASS", "530 Sorry, the maximum number of clients (1) are already connected.", /\[site-busy\].*too many clients/s],
    ["PASS", "421 Too many failed logins.", atOnce(/\[login\]/)],
    ["CWD", "550 Permission denied", atOnce(/refused to open the folder/)],
    ["RNTO", "553 Not allowed", atOnce(/refused to rename/)],
    ["RNTO", "450 Locked", /\[site-busy\]/],
    ["RETR", "550 No downloads", atOnce(/refused to read.*is read back/)],
  ])("%s gets %s", async (verb, reply, words) => {
    const server = await ftpSrv();
    server.quirks = always(reply, verb);
    await expectRefused(server, words);
  });

  test("a port where nothing listens", async () => {
    const server = { ...(await ftpSrv()), url: `ftp://lab@${HOST}:${await freePort()}/` };
    await expectRefused(server, /\[site-unreachable\].*Nothing listens there/s);
  });

  test("no passive mode at all", async () => {
    const server = await ftpSrv();
    server.quirks = always("502 No.", "EPSV", "PASV");
    await expectRefused(server, /no data connection.*firewall/s);
  });

  test("a refusal that comes after the data connection is reset", async () => {
    const server = await ftpSrv();
    const sockets = [];
    const data = createServer((socket) => sockets.push(socket));
    onTestFinished(() => void data.close());
    const port = await listening(data);
    server.quirks = {
      EPSV: () => `229 Extended Passive Mode (|||${port}|)`,
      async STOR() {
        await expect.poll(() => sockets).toHaveLength(1);
        sockets.pop().resetAndDestroy();
        await new Promise((resolve) => setTimeout(resolve, 50));
        return "550 Permission denied";
      },
    };
    await expectRefused(server, atOnce(/refused to write .*550 Permission denied/));
  });

  test("a server that takes no question about a name is asked for the file itself", async () => {
    const server = await ftpSrv();
    const RETR = (file) => !existsSync(join(server.folder, file)) && "550 No such file.";
    server.quirks = { ...always("502 No.", ...QUESTIONS, ...LISTINGS), RETR };
    await expectPublished(server, "first");
    const before = stock(server, { "sample-V2.pdf": "theirs" });
    await expectRefused(server, /other bytes/, {}, before);
    server.quirks.RETR = () => "550 Failed to open file.";
    await expectRefused(server, /will not tell whether it has sample-V2\.pdf/, {}, before);
  });

  test("a server that denies having any file is not believed", async () => {
    const server = await ftpSrv();
    server.quirks = always("550 No such file.", ...QUESTIONS, ...LISTINGS);
    await expectRefused(server, /will not tell/, {}, stock(server, { "index.html": "theirs" }));
  });

  test("a file that appears during the run is not overwritten", async () => {
    const server = await ftpSrv();
    server.quirks = { STOR: () => void stock(server, { "sample-V1.pdf": "theirs" }) };
    await expectRefused(server, /other bytes/, {}, { "sample-V1.pdf": btoa("theirs") });
  });

  test("a mode that can be neither seen nor set is warned of", async () => {
    const server = await ftpSrv();
    server.quirks = always("502 No.", "STAT", "SITE");
    expect((await expectPublished(server, "first")).stderr).toContain("[site-unreadable]");
  });

  test.each(["explicit", "implicit"])("%s TLS names the host", async (kind) => {
    const home = folderWith();
    const names = [];
    const certificate = await certificateIn(home, "server", "localhost");
    const SNICallback = (name, done) => done(void names.push(name));
    const secure = createTlsServer({ ...certificate, SNICallback }, (socket) => socket.end("530 Far enough.\r\n"));
    const securePort = await listening(secure);
    const plain = createServer(async (socket) => {
      socket.on("error", () => undefined).write("220 Ready.\r\n");
      await once(socket, "data");
      socket.write("234 Go on.\r\n");
      socket.pipe(connect(securePort, HOST).on("error", () => undefined)).pipe(socket);
    });
    onTestFinished(() => void [secure.close(), plain.close()]);
    const [port, flags] = kind === "implicit" ? [securePort, ["--implicit-tls"]] : [await listening(plain), []];
    await publish({ home, url: `ftps://localhost:${port}/`, flags: ["--ca", certificate.path, ...flags] }, "first");
    expect(new Set(names)).toEqual(new Set(["localhost"]));
  });
});
