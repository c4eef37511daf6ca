import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { generate } from "selfsigned";
import { onTestFinished } from "vitest";
import { folderWith } from "../support/project.ts";

export const HOST = "127.0.0.1";
export const PASSWORD = "s3cret-ph:r@se";

/** Debian's servers. `.ci/run` sets this, and then one that does not start is a failure. */
export const REAL_SERVERS = process.env.G1MEMO_REAL_SERVERS === "1";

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
  mkdirSync(join(home, "root"));
  return { home, root: join(home, "root") };
}

export async function certificateIn(home, name = "server", ip = HOST) {
  const extensions = [
    { name: "basicConstraints", cA: true },
    { name: "subjectAltName", altNames: [{ type: 7, ip }] },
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

/** Starts a server program for this test. A full disk is a limit of a few kilobytes on any file that it writes. */
export async function daemon(command, port, { cwd, fullDisk }) {
  const script = `${fullDisk ? "trap '' XFSZ; ulimit -f 8; " : ""}exec "$@"`;
  const child = spawn("sh", ["-c", script, "sh", ...command], {
    cwd,
    stdio: ["ignore", "ignore", "pipe"],
    detached: true,
  });
  let said = "";
  child.stderr.on("data", (chunk) => (said += chunk));
  onTestFinished(() => void (child.exitCode === null && process.kill(-child.pid, "SIGKILL")));
  for (let tries = 0; tries < 200 && child.exitCode === null; tries++) {
    const probe = connect(port, HOST);
    const isUp = await once(probe, "connect").then(Boolean, () => false);
    probe.destroy();
    if (isUp) return;
    await setTimeout(50);
  }
  throw new Error(`${command[0]} did not start: ${said}`);
}
