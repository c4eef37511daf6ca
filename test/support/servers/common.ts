import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, lchownSync, lstatSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { connect, createServer, isIP } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { generate } from "selfsigned";
import { afterThisFile } from "../clean-up.ts";
import { folderWith } from "../project.ts";

export const HOST = "127.0.0.1";
export const PASSWORD = "s3cret-ph:r@se";

/** Debian's servers. `.ci/run` sets this, and then one that does not start is a failure. */
export const REAL_SERVERS = process.env.G1MEMO_REAL_SERVERS === "1";

/** Where `.ci/servers` unpacks them. */
export const UNPACKED = "/opt/g1memo-servers/usr";

/** Modes mean nothing to root, so under root the servers handle their files as nobody. */
export const UNPRIVILEGED = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

export function handOver(path) {
  if (!UNPRIVILEGED) return;
  lchownSync(path, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
  if (lstatSync(path).isDirectory()) for (const name of readdirSync(path)) handOver(join(path, name));
}

/** Starts a server once for all the tests of a file that ask for it with the same options. */
export function shared(start) {
  const started = new Map();
  return (options) => {
    const key = JSON.stringify(options);
    if (started.size === 0) afterThisFile(() => started.clear());
    if (!started.has(key)) started.set(key, start(options));
    return started.get(key);
  };
}

let places = 0;

/** A fresh folder below a server's root, and the path from the root to a site in it that is not there yet. */
export function placeIn(root) {
  const base = `test${++places}`;
  mkdirSync(join(root, base));
  handOver(join(root, base));
  return { base: join(root, base), path: `${base}/pub lic/memo`, folder: join(root, base, "pub lic/memo") };
}

export async function listening(server) {
  await once(server.listen(0, HOST), "listening");
  return server.address().port;
}

export async function freePort() {
  const server = createServer();
  const port = await listening(server);
  await once(server.close(), "close");
  return port;
}

/** A folder for a server's settings, and in it the one that it serves. */
export function serverFolders() {
  const home = folderWith();
  chmodSync(home, 0o755);
  mkdirSync(join(home, "root"));
  handOver(join(home, "root"));
  return { home, root: join(home, "root") };
}

export async function certificateIn(home, name = "server", host = HOST) {
  const extensions = [
    { name: "basicConstraints", cA: true },
    { name: "subjectAltName", altNames: [isIP(host) ? { type: 7, ip: host } : { type: 2, value: host }] },
  ];
  const { cert, private: key } = await generate([{ name: "commonName", value: name }], {
    keySize: 2048,
    algorithm: "sha256",
    extensions,
  });
  writeFileSync(join(home, `${name}.pem`), cert);
  writeFileSync(join(home, `${name}.key`), key);
  return { cert, key, path: join(home, `${name}.pem`) };
}

/** Starts a server program for this file's tests. A full disk is a limit of a few kilobytes on any file that it writes. */
export async function daemon(command, port, { cwd, fullDisk, user }) {
  const script = `${fullDisk ? "trap '' XFSZ; ulimit -f 8; " : ""}exec "$@"`;
  const child = spawn("sh", ["-c", script, "sh", ...command], {
    cwd,
    ...user,
    stdio: ["ignore", "ignore", "pipe"],
    detached: true,
  });
  let said = "";
  child.stderr.on("data", (chunk) => (said += chunk));
  afterThisFile(() => child.exitCode === null && process.kill(-child.pid, "SIGKILL"));
  for (let tries = 0; tries < 2000 && child.exitCode === null; tries++) {
    const probe = connect(port, HOST);
    const isUp = await once(probe, "connect").then(Boolean, () => false);
    probe.destroy();
    if (isUp) return;
    await setTimeout(15);
  }
  throw new Error(`${command[0]} did not start: ${said}`);
}
