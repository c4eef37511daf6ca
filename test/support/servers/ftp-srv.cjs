// An FTP and FTPS server on loopback, as a process of its own so that a limit on file sizes can apply to it.
const { readFileSync } = require("node:fs");
const { FtpSrv } = require("ftp-srv");
const { prototype: connection } = require("ftp-srv/src/connection");
const { prototype: passive } = require("ftp-srv/src/connector/passive");

// It starts TLS only some time after agreeing to it, and would read a quick client's greeting as a command.
const { reply } = connection;
connection.reply = function (...args) {
  return args[0] === 234 ? Promise.resolve(this.commandSocket.write("234 Go on.\r\n")) : reply.apply(this, args);
};

// It looks for each data connection only every 50 ms.
const { waitForConnection } = passive;
passive.waitForConnection = function () {
  return waitForConnection.call(this, { delay: 2 });
};

const { port, root, password, tls, readOnly, umask = "022", noChmod, user } = JSON.parse(process.argv[2]);
const silent = new Proxy({}, { get: (_, method) => () => (method === "child" ? silent : undefined) });
const server = new FtpSrv({
  url: `${tls === "implicit" ? "ftps" : "ftp"}://127.0.0.1:${port}`,
  pasv_url: "127.0.0.1",
  pasv_min: 20000 + (port % 9000),
  tls: tls && { cert: readFileSync("server.pem"), key: readFileSync("server.key") },
  blacklist: [...(readOnly ? ["STOR", "MKD"] : []), ...(noChmod ? ["SITE"] : [])],
  log: silent,
});
server.on("login", (login, resolve, reject) =>
  login.password === password ? resolve({ root }) : reject(new Error(`Not ${login.password}`)),
);
// Otherwise the second reply to each transfer waits 40 ms for an acknowledgement.
server.server.on("connection", (socket) => socket.setNoDelay());
process.umask(umask);
if (user) {
  process.setgid(user.gid);
  process.setuid(user.uid);
}
server.listen();
process.on("uncaughtException", () => undefined);
