import { execFileSync, spawn } from "node:child_process";
import { existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { namesIn } from "../scripts/system/files.ts";
import { certificateIn, HOST, PASSWORD, REAL_SERVERS } from "./servers/common.ts";
import { ftpSrv, vsftpd } from "./servers/ftp.ts";
import { keyIn, openssh, passwordSftp } from "./servers/openssh.ts";
import { CLI, contentsOf, folderWith, start, succeed } from "./support/project.ts";
import { releasedProjects } from "./support/releases.ts";

let projects;
/** What a site holds after V1, and after V2. */
const expected = {};

beforeAll(async () => {
  projects = await releasedProjects();
  for (const name of ["first", "both"]) {
    const site = folderWith();
    await succeed(projects[name], ["publish", "--to", site]);
    expected[name] = contentsOf(site);
  }
});

/** The user's own keys, agent and .netrc stay out of it. */
const isolated = (server) => ({ HOME: server.home, NETRC: "", SSH_AUTH_SOCK: "", G1MEMO_PASSWORD: "" });

function begin(server, project, { flags = server.flags, env = server.env, more = [] } = {}) {
  return start(projects[project], ["publish", "--to", server.url, ...flags, ...more], { ...isolated(server), ...env });
}

async function publish(server, project, options) {
  const result = await begin(server, project, options).ended;
  expect(result.stdout + result.stderr).not.toMatch(/s3cret|wrong-one|\n +at /);
  return result;
}

async function expectPublished(server, project, options) {
  const result = await publish(server, project, options);
  expect(result.code, result.stderr).toBe(0);
  expect(contentsOf(server.folder)).toEqual(expected[project]);
  return result;
}

const readerSees = ({ folder }) =>
  Object.fromEntries(Object.entries(contentsOf(folder)).filter(([name]) => !name.endsWith(".tmp")));

async function expectRefused(server, words, options, intact = {}) {
  expect(await publish(server, "both", options)).toMatchObject({ code: 1, stderr: expect.stringMatching(words) });
  expect(readerSees(server)).toEqual(intact);
}

const FTP_SERVERS = Object.entries({ "ftp-srv": ftpSrv, ...(REAL_SERVERS && { vsftpd }) });

describe.each([...FTP_SERVERS, ...(REAL_SERVERS ? [["OpenSSH", openssh]] : [])])("%s", (_, startServer) => {
  test("a missing folder with a space is made, a later version added, and nothing uploaded twice", async () => {
    const server = await startServer();
    await expectPublished(server, "first");
    await expectPublished(server, "both");
    expect((await expectPublished(server, "both")).stdout).toMatch(/^Nothing to upload/);
    expect((await publish(server, "second", { more: ["--verify"] })).code).toBe(0);
    expect(statSync(join(server.folder, "index.html")).mode & 0o777).toBe(0o644);
  });

  test.each(["cut", "truncate"])(
    "a passing %s in mid-upload is retried; a lasting one is given up with nothing damaged",
    async (fault) => {
      const server = await startServer();
      server.setFault(fault, 1);
      expect((await expectPublished(server, "first")).stderr).toContain("[retry]");
      server.setFault(fault, 99);
      await expectRefused(server, /failed 3 times/, {}, expected.first);
      server.setFault();
      await expectPublished(server, "both");
    },
  );

  test("a stalled server is given up", async () => {
    const server = await startServer();
    await expectPublished(server, "first");
    server.setFault("stall");
    await expectRefused(server, /failed 3 times: (Timeout|no answer)/, { more: ["--timeout", "1.5"] }, expected.first);
  });

  test("after a kill, the next run finishes and clears the leftovers", async () => {
    const server = await startServer();
    server.setFault("stall");
    const { child, ended } = begin(server, "both");
    await expect.poll(() => namesIn(server.folder), { timeout: 30_000 }).toHaveLength(1);
    child.kill("SIGKILL");
    await ended;
    server.setFault();
    expect((await expectPublished(server, "both")).stdout).toContain("Removed g1memo-partial-");
  });

  test("a full disk", async () => expectRefused(await startServer({ fullDisk: true }), /free space|has room/));

  test("a read-only folder", async () => expectRefused(await startServer({ readOnly: true }), /\[site-refused\]/));

  test("a wrong password is tried once", async () => {
    const server = await startServer();
    await expectRefused(server, /^(?!.*retry).*\[login\]/s, server.wrongLogin);
  });
});

describe.each(FTP_SERVERS)("%s, as FTP", (_, startServer) => {
  test.each(["nat", "no-overwrite"])("a server of the %s kind", async (kind) => {
    const server = await startServer();
    server.setFault(kind);
    await expectPublished(server, "first");
    await expectPublished(server, "both");
  });

  test("the password may come from .netrc, and plain FTP warns", async () => {
    const server = await startServer();
    writeFileSync(join(server.home, ".netrc"), `machine ${HOST} password ${PASSWORD}\n`);
    expect((await expectPublished(server, "first", { env: {} })).stderr).toContain("sends the password unencrypted");
  });

  test.each(["explicit", "implicit"])("%s TLS, with a private authority and not without", async (tls) => {
    const server = await startServer({ tls });
    const other = await certificateIn(server.home, "other");
    await expectRefused(server, /\[certificate\]/, { flags: server.flags.slice(2) });
    await expectRefused(server, /\[certificate\]/, { flags: server.flags.with(1, other.path) });
    expect((await expectPublished(server, "both")).stderr).toBe("");
  });

  test("a certificate for another host", async () =>
    expectRefused(await startServer({ tls: "explicit", certifiedFor: "127.0.0.2" }), /\[certificate\]/));
});

describe.runIf(REAL_SERVERS)("SFTP", () => {
  test("a hashed host is known; an unknown or changed key is refused", async () => {
    const server = await openssh();
    execFileSync("ssh-keygen", ["-H", "-f", server.knownHosts], { stdio: "ignore" });
    await expectPublished(server, "first");
    writeFileSync(server.knownHosts, "");
    await expectRefused(server, /not in known_hosts.*SHA256:/, {}, expected.first);
    writeFileSync(server.knownHosts, `[${HOST}]:${server.port} ${keyIn(server.home, "old").public}`);
    await expectRefused(server, /has changed/, {}, expected.first);
  });

  test("a key with a passphrase", async () => {
    const server = await openssh({ passphrase: PASSWORD });
    await expectRefused(server, /passphrase/);
    await expectPublished(server, "first", { env: { G1MEMO_PASSWORD: PASSWORD } });
  });

  test("a key in the agent", async () => {
    const server = await openssh();
    const env = { SSH_AUTH_SOCK: join(server.home, "agent") };
    const agent = spawn("ssh-agent", ["-D", "-a", env.SSH_AUTH_SOCK], { stdio: "ignore" });
    onTestFinished(() => void agent.kill());
    await expect.poll(() => existsSync(env.SSH_AUTH_SOCK)).toBe(true);
    execFileSync("ssh-add", ["-q", server.key.path], { env: { ...process.env, ...env } });
    await expectPublished(server, "first", { flags: server.trust, env });
  });

  test("a password, from the variable or typed unseen at a terminal", async () => {
    const server = await passwordSftp();
    await expectRefused(server, /\[login\]/, { env: { G1MEMO_PASSWORD: "wrong-one" } });
    await expectPublished(server, "first");
    const command = [process.execPath, CLI, "publish", "--to", server.url, ...server.flags]
      .map((word) => `'${word}'`)
      .join(" ");
    const terminal = spawn("script", ["-qec", command, "/dev/null"], {
      cwd: projects.both,
      env: { ...process.env, ...isolated(server) },
    });
    let screen = "";
    terminal.stdout.on("data", (chunk) => (screen += chunk));
    await expect.poll(() => screen, { timeout: 30_000 }).toContain("Password for lab@");
    terminal.stdin.write(`${PASSWORD}\r`);
    await expect.poll(() => terminal.exitCode, { timeout: 30_000 }).toBe(0);
    expect(screen).toMatch(/sample-V2\.pdf \d+%/);
    expect(screen).not.toContain(PASSWORD);
    expect(contentsOf(server.folder)).toEqual(expected.both);
  });
});
