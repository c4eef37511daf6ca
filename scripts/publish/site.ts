import { error, Failure } from "../diagnostics/diagnostic.ts";

/** Stands for the site's folder itself. */
export const SITE_FOLDER = ".";

/** One folder on a server or a disk. Its methods take plain file names within that folder. */
export interface Site {
  /** Returns the names that the server shows, which may not be all that it holds, or undefined without a folder. */
  list(): Promise<string[] | undefined>;
  /** Asks the server whether one file exists, and throws a Refusal if the server cannot tell. */
  has(name: string): Promise<boolean>;
  /** Makes the folder and those above it. `onMade` may pass each new folder's path to `readMode` and `setMode`. */
  create(onMade: (path: string) => Promise<void>): Promise<void>;
  read(name: string): Promise<Uint8Array>;
  write(name: string, bytes: Uint8Array, progress: (sent: number) => void): Promise<void>;
  /** Some servers refuse where `to` exists. Others replace it, even where `replaces` is false. */
  rename(from: string, to: string, replaces: boolean): Promise<void>;
  remove(name: string): Promise<void>;
  /** Returns the Unix permissions, if the server shows them. */
  readMode(name: string): Promise<number | undefined>;
  setMode(name: string, mode: number): Promise<void>;
  close(): void;
}

/** The server has refused for good, so trying again would not help. */
export class Refusal extends Failure {
  constructor(
    rule: "login" | "tls" | "certificate" | "host-key" | "site-refused" | "site-conflict",
    message: string,
    hint: string,
  ) {
    super([error(rule, undefined, message, hint)]);
  }
}

/** The server has refused for now, and the connection still works. */
export class SiteBusy extends Error {}

/** The server has no room for another client. */
export class TooManyClients extends Error {}

/** Returns the server's refusal instead of throwing it. A lost connection is still thrown. */
export async function catchRefusal<T>(work: Promise<T>): Promise<T | Refusal | SiteBusy> {
  try {
    return await work;
  } catch (cause) {
    if (cause instanceof Refusal || cause instanceof SiteBusy) return cause;
    throw cause;
  }
}

const HINTS = {
  "open the folder": "Check the target's path, and that this user may enter each folder on it.",
  "make the folder":
    "Check the target's path. If it is right, have the site's keeper make the folder, or open it to this user.",
  write: "Check that the folder is writable for this user, and that its disk has room.",
  read: "Ask the site's keeper to let this user read it: each upload is read back to check it.",
  rename: "Ask the site's keeper to let this user rename files, and replace those of this memorandum.",
  remove: "Ask the site's keeper to remove it.",
  "set the mode of": "Ask the site's keeper to set it.",
};

export type Action = keyof typeof HINTS;

export function siteRefusal(action: Action, name: string, answer: string): Refusal {
  return new Refusal("site-refused", `The site refused to ${action} ${name}: ${answer}`, HINTS[action]);
}

export function cannotTell(name: string, answer: string): Refusal {
  return new Refusal(
    "site-conflict",
    `The site will not tell whether it has ${name}: ${answer}`,
    "Nothing is written unseen. Ask the site's keeper to let this user see that name, or publish into another folder.",
  );
}

const CHUNK_BYTES = 32 * 1024;

/** Yields the bytes in pieces, so that an upload can report its progress. */
export function* splitIntoChunks(bytes: Uint8Array, progress: (sent: number) => void): Generator<Uint8Array> {
  for (let sent = 0; sent < bytes.length; sent += CHUNK_BYTES) {
    progress(sent);
    yield bytes.subarray(sent, sent + CHUNK_BYTES);
  }
}
