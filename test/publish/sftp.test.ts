import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as credentials from "../../scripts/publish/credentials.ts";
import { agentPlaces } from "../../scripts/publish/sftp/keys.ts";
import { asksForPassword } from "../../scripts/publish/sftp/login.ts";
import { CLI, contentsOf, run } from "../support/project.ts";
import {
  atOnce,
  expected,
  expectPublished,
  expectRefused,
  isolated,
  preparePublishing,
  projects,
  publish,
  stock,
} from "../support/publishing.ts";
import { HOST, PASSWORD, REAL_SERVERS } from "../support/servers/common.ts";
import { keyIn, openssh, proftpdSftp } from "../support/servers/openssh.ts";
import { agentWith, newKey, sshDoor } from "../support/servers/ssh-door.ts";

preparePublishing();

const [KEY, WORD, ASKS] = ["publickey", "password", "keyboard-interactive"];
const withPassword = { G1MEMO_PASSWORD: PASSWORD };

async function expectAdmitted(door, options) {
  expect(await publish(door, "first", options)).toMatchObject({ code: 0, stderr: "" });
}

async function expectTurnedAway(door, words, options) {
  expect(await publish(door, "first", options)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(atOnce(words)),
  });
}

/** Stands for a user at a terminal. */
function typing(answers) {
  const asking = vi.spyOn(credentials, "askPassword");
  asking.mockImplementation(async (question) => answers.find(([words]) => words.test(question))?.[1]);
  onTestFinished(() => asking.mockRestore());
}

describe("logging in", () => {
  test("a dead agent does not block a good key, and is named if no key is good", async () => {
    const door = await sshDoor({ steps: [[KEY]] });
    const env = { SSH_AUTH_SOCK: join(door.home, "gone") };
    await expectTurnedAway(door, /SSH_AUTH_SOCK names does not answer/, { env });
    door.put(".ssh/id_ecdsa", door.key.private);
    await expectAdmitted(door, { env });
  });

  test("a silent agent holds up neither the login nor the exit", async () => {
    const door = await sshDoor({ steps: [[KEY]] });
    door.put(".ssh/id_ecdsa", door.key.private);
    const env = { ...isolated(door), SSH_AUTH_SOCK: await agentWith() };
    expect((await run(projects.first, ["publish", "--to", door.url, "--dry-run", "--timeout", "1"], env)).code).toBe(0);
  });

  test("Windows' agent is tried without being named", () => {
    const pipe = "\\\\.\\pipe\\openssh-ssh-agent";
    expect([agentPlaces("", "win32"), agentPlaces("x", "win32"), agentPlaces("", "linux")]).toEqual([
      [pipe],
      ["x", pipe],
      [],
    ]);
  });

  test("an encrypted ~/.ssh/id_* is opened, or named; its passphrase is not sent", async () => {
    const door = await sshDoor({ steps: [[KEY, WORD]], key: newKey("s3cret phrase") });
    door.put(".ssh/id_ecdsa", door.key.private);
    await expectTurnedAway(door, /id_ecdsa was not tried: its passphrase/);
    await expectAdmitted(door, { env: { G1MEMO_PASSWORD: "s3cret phrase" } });
    typing([[/^Passphrase for .*id_ecdsa/, "s3cret phrase"]]);
    await expectAdmitted(door);
    expect(door.heard).toEqual([]);
  });

  test("a key that cannot be read is named", async () => {
    const door = await sshDoor({ steps: [[KEY]] });
    door.put(".ssh/id_rsa", "no key");
    await expectTurnedAway(door, /id_rsa is in a form/);
    door.put("key.pub", door.key.public);
    await expectTurnedAway(door, /key\.pub is no private key/, { more: ["--identity", "~/key.pub"] });
  });

  test("the password answers only the question for it", async () => {
    const prompts = [
      ["Verification code: ", "123456"],
      ["code@localhost's password: ", PASSWORD],
    ];
    const door = await sshDoor({ steps: [[ASKS]], prompts });
    await expectTurnedAway(door, /asks "Verification code:".*terminal/, { env: withPassword });
    expect(door.heard).toEqual([]);
    typing([[/^Verification/, "123456"]]);
    await expectAdmitted(door, { env: withPassword });
    expect(door.heard).toEqual(["123456", PASSWORD]);
  });

  test.each([
    ...["Password:", "(lab@localhost) Password: ", "Mot de passe : ", "Password for new@localhost:"].map((text) => [
      text,
      true,
    ]),
    ...["One-time password (OATH) for `lab':", "New password:", "Passcode:", "PIN:", "Name:"].map((text) => [
      text,
      false,
    ]),
  ])("%j asks for the password: %s", (prompt, asks) => expect(asksForPassword({ prompt })).toBe(asks));

  test.each([
    [KEY, WORD],
    [KEY, ASKS],
    [WORD, KEY],
  ])("%s, then %s, with the key named, in the agent or in ~/.ssh", async (...methods) => {
    const door = await sshDoor({ steps: methods.map((method) => [method]) });
    const more = ["--identity", door.put("key", door.key.private)];
    await expectTurnedAway(door, /takes a password, and there is none/, { more });
    await expectAdmitted(door, { more, env: withPassword });
    await expectAdmitted(door, { env: { ...withPassword, SSH_AUTH_SOCK: await agentWith([newKey(), door.key]) } });
    door.put(".ssh/id_ecdsa", door.key.private);
    await expectAdmitted(door, { env: withPassword });
  });

  test("a named key's passphrase and the account's password may both be stored", async () => {
    const door = await sshDoor({ steps: [[KEY], [WORD]], key: newKey("s3cret phrase") });
    const options = {
      more: ["--identity", door.put("key", door.key.private)],
      env: { G1MEMO_PASSWORD: "s3cret phrase" },
    };
    await expectTurnedAway(door, /accepted the key, and then wanted: password/, options);
    door.put(".netrc", `machine ${HOST} password ${PASSWORD}`);
    await expectAdmitted(door, options);
    expect(door.heard).toEqual([PASSWORD]);
  });

  test("after a named key is refused, no password is sent", async () => {
    const door = await sshDoor({ steps: [[KEY, WORD]] });
    await expectTurnedAway(door, /\[login\]/, {
      more: ["--identity", door.put("key", newKey().private)],
      env: withPassword,
    });
    expect(door.heard).toEqual([]);
  });

  test("known_hosts may be in UTF-16, wholly or where PowerShell has added to it", async () => {
    const door = await sshDoor({ steps: [[WORD]] });
    const line = `[${HOST}]:${door.port} ${door.hostKey.public}\r\n`;
    const wide = Buffer.from(`\ufeff${line}`, "utf16le");
    for (const bytes of [`\ufeff${line}`, wide, Buffer.concat([Buffer.from("# plain\n"), wide])]) {
      door.put(".ssh/known_hosts", bytes);
      await expectAdmitted(door, { env: withPassword });
    }
    door.put(".ssh/known_hosts", `@cert-authority ${line}`);
    await expectTurnedAway(door, /only an authority.*ssh-keyscan/, { env: withPassword });
    expect(door.heard).toHaveLength(3);
  });
});

describe.runIf(REAL_SERVERS)("real servers", () => {
  test("a hashed host is known; an unknown or changed key is refused", async () => {
    const server = await openssh();
    execFileSync("ssh-keygen", ["-H", "-f", server.knownHosts], { stdio: "ignore" });
    await expectPublished(server, "first");
    writeFileSync(server.knownHosts, "");
    await expectRefused(server, /not in known_hosts.*SHA256:/, {}, expected.first);
    writeFileSync(server.knownHosts, `[${HOST}]:${server.port} ${keyIn(server.home, "old").public}`);
    await expectRefused(server, /has changed/, {}, expected.first);
  });

  test.each([
    "HOST KEY",
    "HOST OLD",
    "HOST OLD\nPLACE KEY",
    "HOST KEY\nPLACE OLD",
    "HOST KEY\nPLACE OTHER",
    "PLACE OLD\nPLACE KEY",
    "[HOST]:22 KEY",
    "[127.0.0.?]:* KEY",
    "*,!PLACE KEY",
    "PLACE,!* KEY",
    "  localhost,PLACE\tKEY\r",
    "PLACE KEY\n@revoked * KEY",
    "@revoked PLACE OLD\nHOST KEY",
    "@revoked HOST KEY\nPLACE KEY",
    "@cert-authority PLACE KEY",
    "@mistyped PLACE KEY",
    "PLACE ssh-rsa BLOB",
    "#PLACE KEY",
  ])("known_hosts with %j admits the host only if OpenSSH's own client does", async (lines) => {
    const server = await openssh();
    const words = {
      HOST,
      PLACE: `[${HOST}]:${server.port}`,
      KEY: server.hostKey.public.trim(),
      BLOB: server.hostKey.public.split(" ")[1],
      OLD: keyIn(server.home, "old", "ecdsa").public.trim(),
      OTHER: keyIn(server.home, "other").public.trim(),
    };
    writeFileSync(server.knownHosts, `${lines.replace(/[A-Z]{3,}/g, (word) => words[word])}\n`);
    const settings = `BatchMode=yes StrictHostKeyChecking=yes UpdateHostKeys=no GlobalKnownHostsFile=none UserKnownHostsFile=known_hosts PreferredAuthentications=none HostKeyAlgorithms=${words.KEY.split(" ")[0]}`;
    const flags = ["-F", "none", "-p", server.port, ...settings.split(" ").map((setting) => `-o${setting}`)];
    const { stderr } = spawnSync("ssh", [...flags, HOST], { cwd: server.home, encoding: "utf8" });
    expect(stderr).toMatch(/Permission denied|Host key verification failed/);
    const ours = await publish(server, "first", { more: ["--dry-run"] });
    expect(ours.stderr).toMatch(stderr.includes("Permission denied") ? /^$/ : /\[host-key\]/);
  });

  test("a server that will not say whether it has a file", async () => {
    const server = await openssh({ denies: "lstat,opendir" });
    await expectRefused(server, /will not tell/, {}, stock(server, { "index.html": "theirs" }));
  });

  test("a server that will neither rename onto a file nor remove one", async () => {
    const server = await openssh({ denies: "posix-rename,remove" });
    await expectPublished(server, "first");
    expect(await publish(server, "both")).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("[site-leftover]"),
    });
    expect(contentsOf(server.folder)).toMatchObject(expected.both);
  });

  test("a key with a passphrase, named or in ~/.ssh, beside a dead agent", async () => {
    const server = await openssh({ passphrase: PASSWORD });
    await expectRefused(server, /passphrase/);
    await expectPublished(server, "first", { env: withPassword });
    stock({ base: server.base, folder: join(server.home, ".ssh") }, { id_ed25519: readFileSync(server.key.path) });
    const env = { SSH_AUTH_SOCK: join(server.home, "gone") };
    await expectRefused(server, /id_ed25519 was not tried/, { flags: server.trust, env }, expected.first);
    await expectPublished(server, "both", { flags: server.trust, env: { ...env, ...withPassword } });
  });

  test.each([
    ["a key in the agent", openssh, {}],
    ["a key in the agent, then a password", () => proftpdSftp("publickey+password"), withPassword],
  ])("%s", async (_, startServer, more) => {
    const server = await startServer();
    const env = { SSH_AUTH_SOCK: join(server.home, "agent"), ...more };
    const agent = spawn("ssh-agent", ["-D", "-a", env.SSH_AUTH_SOCK], { stdio: "ignore" });
    onTestFinished(() => void agent.kill());
    await expect.poll(() => existsSync(env.SSH_AUTH_SOCK)).toBe(true);
    execFileSync("ssh-add", ["-q", server.key.path], { env: { ...process.env, ...env } });
    await expectPublished(server, "first", { flags: server.trust, env });
  });

  test.each(["ed25519", "rsa"])("a named %s key, then a password", async (type) => {
    const server = await proftpdSftp("publickey+password", type);
    await expectRefused(server, atOnce(/accepted the key/));
    await expectPublished(server, "first", { env: withPassword });
    await expectPublished(server, "both", { env: withPassword });
  });

  test("a password, from the variable or typed unseen and slowly at a terminal", async () => {
    const server = await proftpdSftp("password");
    await expectRefused(server, /\[login\]/, server.wrongLogin);
    await expectPublished(server, "first", { flags: server.trust, env: withPassword });
    const command = [process.execPath, CLI, "publish", "--to", server.url, ...server.trust, "--timeout", "2"]
      .map((word) => `'${word}'`)
      .join(" ");
    const terminal = spawn("script", ["-qec", command, "/dev/null"], {
      cwd: projects.both,
      env: { ...process.env, ...isolated(server) },
    });
    let screen = "";
    terminal.stdout.on("data", (chunk) => (screen += chunk));
    await expect.poll(() => screen, { timeout: 30_000 }).toContain("Password for lab@");
    await new Promise((resolve) => setTimeout(resolve, 2500));
    terminal.stdin.write(`${PASSWORD}\r`);
    await expect.poll(() => terminal.exitCode, { timeout: 30_000 }).toBe(0);
    expect(screen).toMatch(/sample-V2\.pdf \d+%/);
    expect(screen).not.toMatch(/s3cret|\[retry\]/);
    expect(contentsOf(server.folder)).toEqual(expected.both);
  });
});
