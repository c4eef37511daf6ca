import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, cpSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { defaultArgs } from "puppeteer";
import { expect } from "vitest";
import { makeLaunchOptions } from "../../../scripts/pdf/browser.ts";
import { writeTogether } from "../../../scripts/system/files.ts";
import { packageRoot } from "../../../scripts/system/package.ts";
import { prepareBrowser } from "../browser.ts";
import { folderWith } from "../project.ts";

export const WINDOWS_NODE = process.env.G1MEMO_WINDOWS_NODE;
export const DRIVE_C = join(process.env.WINEPREFIX ?? "", "drive_c");
const PACKAGE = join(DRIVE_C, "g1memo installé");
/** libuv's flag for a file that no other program may open. */
const EXCLUSIVE = 0x10000000;

export function windowsPath(path) {
  return (path.startsWith(DRIVE_C) ? `C:${path.slice(DRIVE_C.length)}` : `Z:${path}`).replaceAll("/", "\\");
}

/** Under Wine, the standard streams have to be files. */
export function startNode(folder, args, env = {}) {
  const streams = folderWith(new Map(["in", "out", "error"].map((name) => [name, ""])));
  const [input, out, error] = ["in", "out", "error"].map((name) => join(streams, name));
  const stdio = [input, out, error].map((path) => openSync(path, "r+"));
  const child = spawn("wine", [WINDOWS_NODE, ...args], { cwd: folder, stdio, env: { ...process.env, ...env } });
  for (const stream of stdio) closeSync(stream);
  const said = () => ({ stdout: readFileSync(out, "utf8"), stderr: readFileSync(error, "utf8") });
  return { child, said, ended: once(child, "exit").then(([code]) => ({ code, ...said() })) };
}

/** Has another Windows program hold a file open, as a viewer does. Gives the function that lets go. */
export async function hold(path) {
  const signal = join(folderWith(), "let go");
  const script = `const fs = require("fs"); fs.openSync(process.argv[1], ${EXCLUSIVE}); console.log("held");
    setInterval(() => fs.existsSync(process.argv[2]) && process.exit(), 20); setTimeout(process.exit, 120000);`;
  const { said, ended } = startNode(DRIVE_C, ["-e", script, windowsPath(path), windowsPath(signal)]);
  await expect.poll(() => said().stdout, { timeout: 60_000 }).toContain("held");
  return () => {
    writeFileSync(signal, "");
    return ended;
  };
}

/** Starts a browser on Linux for each stand-in that connects. `open` holds those that are still connected. */
async function serveBrowsers() {
  const options = makeLaunchOptions(await prepareBrowser());
  const open = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    const flags = defaultArgs({ ...options, userDataDir: folderWith() });
    const browser = spawn(options.executablePath, [...flags, "--remote-debugging-pipe"], {
      env: options.env,
      stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
      detached: true,
    });
    open.add(socket);
    for (const stream of [socket, browser.stdio[3], browser.stdio[4]]) stream.on("error", () => undefined);
    socket.pipe(browser.stdio[3], { end: false });
    browser.stdio[4].pipe(socket);
    socket.on("close", () => {
      open.delete(socket);
      if (browser.exitCode === null && browser.signalCode === null) process.kill(-browser.pid, "SIGKILL");
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { server, open };
}

/** Installs g1memo on drive C, with no node_modules, and an Edge for it to find. */
export async function installOnWindows() {
  for (const name of ["package.json", "dist", "content", "templates"])
    cpSync(join(packageRoot, name), join(PACKAGE, name), { recursive: true });
  writeTogether(DRIVE_C, new Map([["Program Files (x86)/Microsoft/Edge/Application/msedge.exe", ""]]));
  const { server, open } = await serveBrowsers();
  const program = [
    "--require",
    windowsPath(join(import.meta.dirname, "stand-in.cjs")),
    windowsPath(`${PACKAGE}/dist/cli.js`),
  ];
  const env = { BROWSER_PORT: String(server.address().port), PUPPETEER_EXECUTABLE_PATH: "" };
  return {
    start: (folder, args) => startNode(folder, [...program, ...args], env),
    browsersLeft: () => open.size,
    close() {
      for (const socket of open) socket.destroy();
      server.close();
    },
  };
}
