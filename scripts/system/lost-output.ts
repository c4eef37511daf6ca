import { writeFileSync } from "node:fs";
import { Socket } from "node:net";
import type { Writable } from "node:stream";
import { error } from "../diagnostics/diagnostic.ts";
import { printDiagnostics } from "./terminal.ts";

/** What a write gives once a reader, such as `head`, has seen enough. That is no fault. */
const READER_GONE = ["EPIPE", "ECONNRESET", "EOF"];

/** Node drops the rest of a text, with no error, if a file takes only its start. Writing on brings out the error. */
function writeWhole(stream: Writable & { fd: number }): void {
  stream._write = (chunk, _, done) => {
    try {
      writeFileSync(stream.fd, chunk);
    } catch (cause) {
      return done(cause as Error);
    }
    done();
  };
}

/** Lets every command finish its job whatever becomes of its output, and then fails it if any was lost. */
export function watchOutput(): void {
  let loss: Error | undefined;
  for (const stream of [process.stdout, process.stderr]) {
    // Pipes and terminals are sockets.
    if (!(stream instanceof Socket)) writeWhole(stream);
    stream.on("error", (cause: NodeJS.ErrnoException) => {
      if (!READER_GONE.includes(cause.code ?? "")) loss ??= cause;
    });
  }
  process.on("exit", (code) => {
    if (!loss) return;
    const hint = "The command itself ran to its end. Free some disk space, or send its output elsewhere.";
    printDiagnostics([error("system", undefined, `The output is not whole: ${loss.message}.`, hint)]);
    process.exitCode = code || 1;
  });
}
