import { readFileSync } from "node:fs";
import { type Diagnostic, fail } from "../diagnostics/diagnostic.ts";
import { typedPath } from "../system/typed-path.ts";
import { askPassword, type Login, readStoredLogin } from "./credentials.ts";
import { openFolderSite } from "./folder-site.ts";
import type { PassiveMode } from "./ftp/transfers.ts";
import { readKnownHosts } from "./sftp/known-hosts.ts";
import type { SshLogins } from "./sftp/login.ts";
import type { Site } from "./site.ts";
import type { Server, Target } from "./target.ts";

export interface ConnectionOptions {
  /** A silent server is waited for this many seconds. */
  timeout: number;
  implicitTls?: boolean;
  ca?: string;
  identity?: string;
  knownHosts?: string;
}

/** Opens the site as often as needed, and asks for a password at most once. */
export class Connector {
  private readonly target: Target;
  private readonly options: ConnectionOptions;
  private readonly login: Login;
  private readonly passiveMode: PassiveMode = { command: "EPSV", proven: false };
  private sshLogins?: SshLogins;

  constructor(target: Target, options: ConnectionOptions, onNotice: (notice: Diagnostic) => void) {
    this.target = target;
    this.options = options;
    const notices: Diagnostic[] = [];
    this.login = target.protocol === "folder" ? {} : readStoredLogin(target, notices);
    for (const notice of notices) onNotice(notice);
  }

  /** Hides the passwords in a message, since servers may quote what they were sent. */
  conceal(text: string): string {
    const secrets = [this.login.password, this.login.otherPassword];
    return secrets.reduce<string>((shown, secret) => (secret ? shown.replaceAll(secret, "***") : shown), text);
  }

  async open(): Promise<Site> {
    const { target } = this;
    if (target.protocol === "folder") return openFolderSite(target.folder);
    return target.protocol === "sftp" ? this.openSftp(target) : this.openFtp(target);
  }

  private async ask({ host }: Server): Promise<string | undefined> {
    this.login.password = await askPassword(`Password for ${this.login.user ? `${this.login.user}@` : ""}${host}: `);
    return this.login.password;
  }

  private async openFtp(server: Server): Promise<Site> {
    const { login, options } = this;
    if (login.password && !login.user)
      fail(
        "login",
        "There is a password, but no user.",
        `Put the user in the target: ${server.protocol}://USER@${server.host}/…`,
      );
    if (login.user && !/^(anonymous|ftp)$/.test(login.user) && !login.password && !(await this.ask(server))) {
      fail(
        "login",
        `There is no password for ${login.user}@${server.host}.`,
        "Set G1MEMO_PASSWORD, add it to ~/.netrc, or run this in a terminal.",
      );
    }
    if (/[\r\n]/.test(login.password ?? ""))
      fail("login", "The password has a line break in it.", "Set it again without one.");
    const ca = options.ca ? readFileSync(typedPath(options.ca)) : undefined;
    const { openFtpSite } = await import("./ftp/site.ts");
    const settings = { timeoutMs: options.timeout * 1000, implicitTls: options.implicitTls, ca };
    return openFtpSite(server, login, settings, this.passiveMode);
  }

  private async openSftp(server: Server): Promise<Site> {
    const { openSftpSite } = await import("./sftp/site.ts");
    const { SshLogins } = await import("./sftp/login.ts");
    const identity = this.options.identity && typedPath(this.options.identity);
    const knownHosts = this.options.knownHosts && typedPath(this.options.knownHosts);
    const timeoutMs = this.options.timeout * 1000;
    this.sshLogins ??= await SshLogins.gather(this.login, server.host, identity || undefined, timeoutMs);
    return openSftpSite(server, { timeoutMs, knownHosts: readKnownHosts(knownHosts), logins: this.sshLogins });
  }
}
