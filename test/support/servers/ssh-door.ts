// An SSH server and an agent within the test's process, for the login alone.
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import ssh2 from "ssh2";
import { onTestFinished } from "vitest";
import { folderWith } from "../project.ts";
import { HOST, listening, PASSWORD } from "./common.ts";

const { generateKeyPairSync, parseKey, sftp } = ssh2.utils;

export function newKey(passphrase) {
  return generateKeyPairSync("ecdsa", {
    bits: 256,
    ...(passphrase && { passphrase, cipher: "aes256-ctr", rounds: 1 }),
  });
}

function serveNothing(session) {
  session.on("sftp", (accept) => {
    const channel = accept();
    channel.on("REALPATH", (id) => channel.name(id, [{ filename: "/" }]));
    channel.on("STAT", (id) => channel.status(id, sftp.STATUS_CODE.NO_SUCH_FILE));
  });
}

/**
 * Wants one of the methods of each step in turn. `prompts` are asked one by one, with the answer that each expects.
 * `heard` gets every secret that is sent.
 */
export async function sshDoor({ steps, key = newKey(), prompts = [["Password: ", PASSWORD]] }) {
  const [home, hostKey, heard] = [folderWith(), newKey(), []];
  const admitted = parseKey(key.public);
  const passes = async (login) => {
    if (login.method === "password") return heard.push(login.password) && login.password === PASSWORD;
    if (login.method === "publickey")
      return (
        login.key.data.equals(admitted.getPublicSSH()) &&
        (!login.signature || admitted.verify(login.blob, login.signature) === true)
      );
    for (const [prompt, wanted] of prompts) {
      const answers = await new Promise((resolve) => login.prompt([{ prompt, echo: false }], resolve));
      if (!Array.isArray(answers) || (heard.push(answers[0]) && answers[0] !== wanted)) return false;
    }
    return true;
  };
  const server = new ssh2.Server({ hostKeys: [hostKey.private] }, (client) => {
    const left = [...steps];
    client.setNoDelay();
    client.on("error", () => undefined).on("session", (accept) => serveNothing(accept()));
    client.on("authentication", async (login) => {
      if (!left[0].includes(login.method) || !(await passes(login))) return login.reject(left[0]);
      if ((login.method === "publickey" && !login.signature) || left.length === 1) return login.accept();
      left.shift();
      login.reject(left[0], true);
    });
  });
  onTestFinished(() => void server.close());
  const port = await listening(server);
  mkdirSync(join(home, ".ssh"));
  const put = (name, text) => {
    writeFileSync(join(home, name), text);
    return join(home, name);
  };
  put(".ssh/known_hosts", `[${HOST}]:${port} ${hostKey.public}\n`);
  return {
    home,
    heard,
    key,
    put,
    port,
    hostKey,
    url: `sftp://lab@${HOST}:${port}/memo`,
    flags: ["--dry-run"],
    env: {},
  };
}

/** Without keys, it never answers. */
export async function agentWith(keys) {
  const [path, sockets] = [join(folderWith(), "agent"), []];
  const held = keys?.map((key) => parseKey(key.private));
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => undefined));
    if (!held) return;
    const protocol = new ssh2.AgentProtocol(false);
    protocol.on("identities", (request) => protocol.getIdentitiesReply(request, held));
    protocol.on("sign", (request, asked, data) =>
      protocol.signReply(request, held.find((key) => key.getPublicSSH().equals(asked.getPublicSSH())).sign(data)),
    );
    socket.pipe(protocol).pipe(socket);
  });
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(path), "listening");
  return path;
}
