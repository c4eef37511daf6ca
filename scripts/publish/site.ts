import { error, Failure } from "../diagnostics/diagnostic.ts";

/** The name by which a site's own folder is asked about. */
export const THE_FOLDER = ".";

/** One folder on a server or a disk. Names are plain file names within it. */
export interface Site {
  /** The names that it shows, which may be few or none of those it holds. Nothing where the folder does not exist. */
  list(): Promise<string[] | undefined>;
  /** Asks about this one name, and refuses where the server cannot tell. */
  has(name: string): Promise<boolean>;
  /** Makes the folder and those above it. During `onMade`, its path serves as a name for the modes. */
  create(onMade: (path: string) => Promise<void>): Promise<void>;
  read(name: string): Promise<Uint8Array>;
  write(name: string, bytes: Uint8Array, progress: (sent: number) => void): Promise<void>;
  /** Some servers refuse where `to` exists. Others replace it, even where `replaces` is false. */
  rename(from: string, to: string, replaces: boolean): Promise<void>;
  remove(name: string): Promise<void>;
  /** The Unix permissions, where the server shows them. */
  modeOf(name: string): Promise<number | undefined>;
  setMode(name: string, mode: number): Promise<void>;
  close(): void;
}

/** The server's considered no, as against a fault that may pass. */
export class Refusal extends Failure {
  constructor(
    rule: "login" | "tls" | "certificate" | "host-key" | "site-refused" | "site-conflict",
    message: string,
    hint: string,
  ) {
    super([error(rule, undefined, message, hint)]);
  }
}

/** The server's "not now", over a connection that still works. */
export class Postponement extends Error {}

/** The server has no room for another client. */
export class Crowding extends Error {}

/** Lets `work` end in the server's no, and gives that. A lost connection is still thrown. */
export async function orDeclined<T>(work: Promise<T>): Promise<T | Refusal | Postponement> {
  try {
    return await work;
  } catch (cause) {
    if (cause instanceof Refusal || cause instanceof Postponement) return cause;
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

/** The bytes in pieces, so that progress can be told as they are taken. */
export function* chunksOf(bytes: Uint8Array, progress: (sent: number) => void): Generator<Uint8Array> {
  for (let sent = 0; sent < bytes.length; sent += CHUNK_BYTES) {
    progress(sent);
    yield bytes.subarray(sent, sent + CHUNK_BYTES);
  }
}
