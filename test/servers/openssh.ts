import { execFileSync, spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import ssh2 from "ssh2";
import { onTestFinished } from "vitest";
import { daemon, freePort, HOST, listening, PASSWORD, serverFolders } from "./common.ts";

export function keyIn(home, name, type = "ed25519", passphrase = "") {
  execFileSync("ssh-keygen", ["-q", "-t", type, "-N", passphrase, "-f", join(home, name)]);
  return { path: join(home, name), public: readFileSync(join(home, `${name}.pub`), "utf8") };
}

function described(folders, port, hostKey, user) {
  const knownHosts = join(folders.home, "known_hosts");
  writeFileSync(knownHosts, `[${HOST}]:${port} ${hostKey.public}`);
  const folder = join(folders.root, "pub lic/memo");
  return { ...folders, folder, port, knownHosts, url: `sftp://${user}@${HOST}:${port}${encodeURI(folder)}` };
}

/** It admits one key made for the test, and offers SFTP alone. */
export async function openssh({ readOnly, fullDisk, passphrase } = {}) {
  const folders = serverFolders();
  const { home } = folders;
  const port = await freePort();
  // The known key is not of the kind that a client would ask for first.
  const [hostKey, otherHostKey, key] = [
    keyIn(home, "host", "ecdsa"),
    keyIn(home, "host2"),
    keyIn(home, "user", "ed25519", passphrase),
  ];
  const faultFile = join(home, "fault.json");
  const setFault = (fault, faults = 0) => writeFileSync(faultFile, JSON.stringify({ fault, faults }));
  setFault();
  const limit = fullDisk ? "trap '' XFSZ; ulimit -f 8; " : "";
  const server = `"${process.execPath}" "${join(import.meta.dirname, "sftp-relay.cjs")}" "${faultFile}"${readOnly ? " -R" : ""}`;
  const settings = [
    `ListenAddress ${HOST}:${port}`,
    `HostKey "${hostKey.path}"`,
    `HostKey "${otherHostKey.path}"`,
    `AuthorizedKeysFile "${key.path}.pub"`,
    ..."PidFile none,StrictModes no,UsePAM no,PasswordAuthentication no,KbdInteractiveAuthentication no,DisableForwarding yes,Subsystem sftp internal-sftp".split(
      ",",
    ),
    `ForceCommand ${limit}exec ${server}`,
  ];
  writeFileSync(join(home, "sshd_config"), `${settings.join("\n")}\n`);
  await daemon(["/usr/sbin/sshd", "-D", "-e", "-f", join(home, "sshd_config")], port, { cwd: home });
  const details = described(folders, port, hostKey, userInfo().username);
  const trust = ["--known-hosts", details.knownHosts];
  return {
    ...details,
    key,
    setFault,
    trust,
    env: {},
    flags: [...trust, "--identity", key.path],
    wrongLogin: { flags: trust, env: { G1MEMO_PASSWORD: "wrong-one" } },
  };
}

/** sshd checks passwords against the system's accounts, so this case puts OpenSSH's sftp-server behind ssh2's login. */
export async function passwordSftp() {
  const folders = serverFolders();
  const hostKey = keyIn(folders.home, "host");
  const server = new ssh2.Server({ hostKeys: [readFileSync(hostKey.path)] }, (client) => {
    client.on("error", () => undefined);
    client.on("authentication", (login) =>
      login.method === "password" && login.password === PASSWORD ? login.accept() : login.reject(["password"]),
    );
    client.on("session", (accept) =>
      accept().on("subsystem", (open) => {
        const [channel, program] = [open(), spawn("/usr/lib/openssh/sftp-server")];
        channel.pipe(program.stdin);
        program.stdout.pipe(channel);
        client.on("close", () => program.kill());
      }),
    );
  });
  onTestFinished(() => void server.close());
  const details = described(folders, await listening(server), hostKey, "lab");
  return { ...details, flags: ["--known-hosts", details.knownHosts], env: { G1MEMO_PASSWORD: PASSWORD } };
}
