import { error, Failure } from "../diagnostics/diagnostic.ts";

/** One folder on a server or a disk. Names are plain file names within it. */
export interface Site {
  /** Its names, or nothing where the folder does not exist. */
  list(): Promise<Set<string> | undefined>;
  create(): Promise<void>;
  read(name: string): Promise<Uint8Array>;
  write(name: string, bytes: Uint8Array, progress: (sent: number) => void): Promise<void>;
  /** Some servers refuse where `to` exists. */
  rename(from: string, to: string): Promise<void>;
  remove(name: string): Promise<void>;
  close(): void;
}

/** The server's considered no, as against a fault that may pass. */
export class Refusal extends Failure {
  constructor(rule: "login" | "certificate" | "host-key" | "site-refused", message: string, hint: string) {
    super([error(rule, undefined, message, hint)]);
  }
}

export function siteRefusal(answer: string): Refusal {
  return new Refusal(
    "site-refused",
    `The site refused: ${answer}`,
    "Check that the folder is writable for this user, and that its disk has room.",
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
