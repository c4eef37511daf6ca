// Each starts one FTP server on loopback, with the settings that its own manual gives for the options:
// tls, readOnly, fullDisk, umask, noChmod, hides (true, or "wholly"), maxClients.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { daemon, HOST, handOver, PASSWORD, UNPACKED, UNPRIVILEGED } from "./common.ts";

const yes = (flag) => (flag ? "YES" : "NO");
const hashedPassword = () => execFileSync("openssl", ["passwd", "-6", PASSWORD], { encoding: "utf8" }).trim();
const account = () => `lab:${hashedPassword()}:${UNPRIVILEGED.uid}:${UNPRIVILEGED.gid}`;

export async function startFtpSrv({ home, root }, port, options) {
  const settings = { port, root, password: PASSWORD, user: UNPRIVILEGED, ...options };
  const command = [process.execPath, join(import.meta.dirname, "ftp-srv.cjs"), JSON.stringify(settings)];
  await daemon(command, port, { cwd: home, fullDisk: options.fullDisk });
}

export async function startVsftpd({ home, root }, port, options) {
  const { tls, readOnly, fullDisk, umask = "022", hides, maxClients = 0 } = options;
  writeFileSync(join(home, "passwords"), `${PASSWORD}\n`);
  const settings = `listen=YES listen_address=${HOST} listen_port=${port} run_as_launching_user=YES seccomp_sandbox=NO isolate=NO isolate_network=NO
    anonymous_enable=YES ftp_username=nobody secure_email_list_enable=YES email_password_file=${join(home, "passwords").replace(/ /g, "\0")} anon_root=${root.replace(/ /g, "\0")}
    anon_world_readable_only=NO write_enable=${yes(!readOnly)} anon_upload_enable=YES anon_mkdir_write_enable=YES anon_other_write_enable=YES anon_umask=${umask} delay_failed_login=0
    max_clients=${maxClients} ${hides ? "hide_file={*.html,*.tsv,*.json}" : ""} ${hides === "wholly" ? "deny_file=*.html" : ""}
    ${tls ? `ssl_enable=YES allow_anon_ssl=YES force_anon_logins_ssl=YES force_anon_data_ssl=YES require_ssl_reuse=YES rsa_cert_file=server.pem rsa_private_key_file=server.key implicit_ssl=${yes(tls === "implicit")}` : ""}`;
  writeFileSync(join(home, "vsftpd.conf"), `${settings.trim().replace(/\s+/g, "\n").replace(/\0/g, " ")}\n`);
  handOver(home);
  await daemon([`${UNPACKED}/sbin/vsftpd`, join(home, "vsftpd.conf")], port, {
    cwd: home,
    fullDisk,
    user: UNPRIVILEGED,
  });
}

/** `more` is added to its settings. */
export async function startProftpd({ home, root }, port, options) {
  const { tls, readOnly, fullDisk, umask = "022", noChmod, hides, maxClients, more = "" } = options;
  const limit = (commands, rule) => `<Limit ${commands}>\n${rule}\n</Limit>`;
  writeFileSync(join(home, "passwords"), `${account()}::${root}:/bin/sh\n`, { mode: 0o600 });
  const settings = [
    `ServerType standalone\nDefaultAddress ${HOST}\nSocketBindTight on\nUseIPv6 off\nPort ${port}\nUseReverseDNS off`,
    `User nobody\nGroup nogroup\nPidFile "${home}/pid"\nScoreboardFile "${home}/scoreboard"\nDelayTable none\nWtmpLog off`,
    `AuthOrder mod_auth_file.c\nAuthUserFile "${home}/passwords"\nRequireValidShell off\nDefaultRoot ~\nControlsEngine off`,
    `ModulePath ${UNPACKED}/lib/proftpd\nAllowOverwrite on\nUmask ${umask}`,
    maxClients && `MaxClients ${maxClients}`,
    tls && `LoadModule mod_tls.c\nTLSEngine on\nTLSRequired on\nTLSProtocol TLSv1.2 TLSv1.3`,
    tls && `TLSRSACertificateFile "${home}/server.pem"\nTLSRSACertificateKeyFile "${home}/server.key"`,
    tls === "implicit" && "TLSOptions UseImplicitSSL",
    more,
    "<Directory />",
    hides && "HideFiles (html|tsv|json)$",
    hides === "wholly" && limit("ALL", "IgnoreHidden on"),
    readOnly && limit("WRITE", "DenyAll"),
    noChmod && limit("SITE_CHMOD", "DenyAll"),
    "</Directory>",
  ];
  writeFileSync(join(home, "proftpd.conf"), `${settings.filter(Boolean).join("\n")}\n`);
  await daemon([`${UNPACKED}/sbin/proftpd`, "-n", "-c", join(home, "proftpd.conf")], port, { cwd: home, fullDisk });
}

/** It hides names by cutting the listing short. */
export async function startPureFtpd({ home, root }, port, options) {
  const { tls, fullDisk, umask = "022", noChmod, hides, maxClients = 50 } = options;
  writeFileSync(join(home, "passwords"), `${account()}::${root}/./::::::::::::\n`);
  execFileSync(`${UNPACKED}/bin/pure-pw`, ["mkdb", "passwords.pdb", "-f", "passwords"], { cwd: home });
  if (tls)
    writeFileSync(
      join(home, "both.pem"),
      ["key", "pem"].map((end) => readFileSync(join(home, `server.${end}`))).join("\n"),
    );
  const flags = [
    ...[
      "-S",
      `${HOST},${port}`,
      "-l",
      `puredb:${home}/passwords.pdb`,
      "-g",
      join(home, "pid"),
      "-f",
      "none",
      "-E",
      "-H",
    ],
    ...["-U", `${(Number.parseInt(umask, 8) | 0o111).toString(8)}:${umask}`, "-c", String(maxClients)],
    ...(tls ? ["-Y", "3", "-2", join(home, "both.pem")] : []),
    ...(noChmod ? ["-R"] : []),
    ...(hides ? ["-L", "1:1"] : []),
  ];
  await daemon([`${UNPACKED}/sbin/pure-ftpd`, ...flags], port, { cwd: home, fullDisk });
}
