import { readFileSync } from "node:fs";
import type { AnyAuthMethod } from "ssh2";
import { fail } from "../diagnostics/diagnostic.ts";
import { askPassword, type Login, storedLogin } from "./credentials.ts";
import { folderSite } from "./folder-site.ts";
import { Refusal, type Site } from "./site.ts";
import type { Server, Target } from "./target.ts";

export interface ConnectionOptions {
  /** In seconds. */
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
  private sshLogins?: AnyAuthMethod[];

  constructor(target: Target, options: ConnectionOptions) {
    this.target = target;
    this.options = options;
    this.login = target.protocol === "folder" ? {} : storedLogin(target);
  }

  /** Servers may quote what they were sent. */
  conceal(text: string): string {
    return this.login.password ? text.replaceAll(this.login.password, "***") : text;
  }

  async open(): Promise<Site> {
    const { target } = this;
    if (target.protocol === "folder") return folderSite(target.folder);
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
    const ca = options.ca ? readFileSync(options.ca) : undefined;
    return (await import("./ftp-site.ts")).ftpSite(server, login, {
      timeoutMs: options.timeout * 1000,
      implicitTls: options.implicitTls,
      ca,
    });
  }

  private async openSftp(server: Server): Promise<Site> {
    const [{ sftpSite }, { readKnownHosts, sshLogins }] = await Promise.all([
      import("./sftp-site.ts"),
      import("./ssh-logins.ts"),
    ]);
    const { timeout, identity, knownHosts } = this.options;
    this.sshLogins ??= await sshLogins(this.login, identity);
    try {
      return await sftpSite(server, {
        timeoutMs: timeout * 1000,
        knownHosts: readKnownHosts(knownHosts),
        logins: this.sshLogins,
      });
    } catch (cause) {
      // By now the host is known to be the right one, and no key has opened it.
      const mayAsk =
        cause instanceof Refusal && cause.diagnostics[0]?.rule === "login" && !identity && !this.login.password;
      if (!mayAsk || !(await this.ask(server))) throw cause;
      this.sshLogins = undefined;
      return this.openSftp(server);
    }
  }
}
