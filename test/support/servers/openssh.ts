import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { folderWith } from "../project.ts";
import { daemon, freePort, HOST, placeIn, serverFolders, shared, UNPACKED } from "./common.ts";
import { startProftpd } from "./ftp-programs.ts";

export function keyIn(home, name, type = "ed25519", passphrase = "") {
  execFileSync("ssh-keygen", ["-q", "-t", type, "-a", "1", "-N", passphrase, "-f", join(home, name)]);
  return { path: join(home, name), public: readFileSync(join(home, `${name}.pub`), "utf8") };
}

function described({ root, port, hostKey, key }, user, path) {
  const [home, place] = [folderWith(), placeIn(root)];
  const knownHosts = join(home, "known_hosts");
  writeFileSync(knownHosts, `[${HOST}]:${port} ${hostKey.public}`);
  const trust = ["--known-hosts", knownHosts];
  return {
    ...{ ...place, home, port, hostKey, key, knownHosts, trust },
    url: `sftp://${user}@${HOST}:${port}${encodeURI(path(place))}`,
    env: {},
    flags: [...trust, "--identity", key.path],
    wrongLogin: { flags: trust, env: { G1MEMO_PASSWORD: "wrong-one" } },
  };
}

const sshd = shared(async ({ readOnly, fullDisk, passphrase, umask = "022", noChmod, denies }) => {
  const { home, root } = serverFolders();
  const port = await freePort();
  // The known key is not of the kind that a client would ask for first.
  const [hostKey, otherHostKey, key] = [
    keyIn(home, "host", "ecdsa"),
    keyIn(home, "host2"),
    keyIn(home, "user", "ed25519", passphrase),
  ];
  const faultFile = join(home, "fault.json");
  const limit = fullDisk ? "trap '' XFSZ; ulimit -f 8; " : "";
  const denied = noChmod ? "setstat,fsetstat" : denies;
  const flags = `-u ${umask}${readOnly ? " -R" : ""}${denied ? ` -P ${denied}` : ""}`;
  const server = `"${process.execPath}" "${join(import.meta.dirname, "sftp-relay.cjs")}" "${faultFile}" ${flags}`;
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
  await daemon([`${UNPACKED}/sbin/sshd`, "-D", "-e", "-f", join(home, "sshd_config")], port, { cwd: home });
  return { root, port, hostKey, key, faultFile };
});

/** It admits one key made for the test, and offers SFTP alone. `denies` names requests that it refuses. */
export async function openssh(options = {}) {
  const program = await sshd(options);
  const setFault = (fault, faults = 0) => writeFileSync(program.faultFile, JSON.stringify({ fault, faults }));
  setFault();
  return { ...described(program, userInfo().username, ({ folder }) => folder), setFault };
}

/** sshd checks passwords against the system's accounts, so the cases with one use ProFTPD's SFTP, which has its own. */
export async function proftpdSftp(methods, keyType = "ecdsa") {
  const folders = serverFolders();
  const { home, root } = folders;
  const [port, hostKey, key] = [await freePort(), keyIn(home, "host", "ecdsa"), keyIn(home, "user", keyType)];
  writeFileSync(join(home, "keys"), execFileSync("ssh-keygen", ["-e", "-f", key.path]));
  const more = `LoadModule mod_sftp.c\nSFTPEngine on\nSFTPHostKey "${hostKey.path}"\nSFTPDHParamFile ${UNPACKED}/../etc/proftpd/dhparams.pem
    SFTPAuthorizedUserKeys "file:${home}/keys"\nSFTPAuthMethods ${methods}`;
  await startProftpd(folders, port, { more });
  return described({ root, port, hostKey, key }, "lab", ({ path }) => `/~/${path}`);
}
