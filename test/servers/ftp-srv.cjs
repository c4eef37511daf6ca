// An FTP and FTPS server on loopback, as a process of its own so that a limit on file sizes can apply to it.
const { readFileSync } = require("node:fs");
const { FtpSrv } = require("ftp-srv");

const { port, root, password, tls, readOnly } = JSON.parse(process.argv[2]);
const silent = new Proxy({}, { get: (_, method) => () => (method === "child" ? silent : undefined) });
const server = new FtpSrv({
  url: `${tls === "implicit" ? "ftps" : "ftp"}://127.0.0.1:${port}`,
  pasv_url: "127.0.0.1",
  pasv_min: 20000 + (port % 9000),
  tls: tls && { cert: readFileSync("server.pem"), key: readFileSync("server.key") },
  blacklist: readOnly ? ["STOR", "MKD"] : [],
  log: silent,
});
server.on("login", (login, resolve, reject) =>
  login.password === password ? resolve({ root }) : reject(new Error(`Not ${login.password}`)),
);
server.listen();
process.on("uncaughtException", () => undefined);
