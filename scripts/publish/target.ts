import { resolve } from "node:path";
import { holdsPassword } from "../content/formats/memo.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { typedPath } from "../system/typed-path.ts";

export interface Server {
  protocol: "ftp" | "ftps" | "sftp";
  host: string;
  port?: number;
  user?: string;
  /** The path is absolute, or starts at the login folder. */
  folder: string;
}

export type Target = Server | { protocol: "folder"; folder: string };

const FORMS = "Write ftp://USER@HOST/FOLDER, ftps://…, sftp://…, or the path of a folder.";

/** Paths follow curl: an FTP path starts at the login folder, an SFTP path at the root unless it starts with /~/. */
export function parseTarget(text: string, base: string): Target {
  const refuse = (): never => fail("bad-target", "The publishing target is not understood.", FORMS);
  if (holdsPassword(text))
    fail(
      "password-in-content",
      "The target holds a password.",
      "Remove it. Use G1MEMO_PASSWORD, .netrc or the prompt.",
    );
  if (!text.trim() || /\p{Cc}/u.test(text)) refuse();
  // A mistyped address must not become a local folder. One letter and a colon is a Windows drive.
  if (!/^[^/\\]{2,}:|^s?ftps?[./]/i.test(text)) return { protocol: "folder", folder: resolve(base, typedPath(text)) };
  try {
    const { protocol, hostname, port, username, password, pathname, search, hash } = new URL(text);
    const scheme = (["ftp", "ftps", "sftp"] as const).find((each) => `${each}:` === protocol);
    const path = decodeURIComponent(pathname);
    const user = decodeURIComponent(username);
    if (!scheme || !hostname || password || search || hash || !text.includes("://") || /\p{Cc}/u.test(path + user))
      return refuse();
    const folder = scheme === "sftp" ? path.replace(/^\/~(\/|$)/, "") : path.slice(1);
    return {
      protocol: scheme,
      host: hostname.replace(/^\[|\]$/g, ""),
      port: port ? Number(port) : undefined,
      user: user || undefined,
      folder: folder.replace(/(?<=.)\/+$/, ""),
    };
  } catch {
    return refuse();
  }
}
