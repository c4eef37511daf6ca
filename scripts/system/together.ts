import { existsSync, mkdirSync, readFileSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fail } from "../diagnostics/diagnostic.ts";
import { patiently } from "./waiting.ts";

/** Starts the name of whatever is still being written. */
export const TEMPORARY = ".g1memo-";

// Starting from the time avoids the name of a leftover that could not be cleared.
let temporariesNamed = Date.now();

function move(from: string, to: string, shown = to): void {
  patiently(shown, () => renameSync(from, to));
}

/** Whether the file has exactly this content. No content stands for no file. */
function holds(path: string, data: string | Uint8Array | undefined): boolean {
  if (data === undefined || !existsSync(path)) return data === undefined && !existsSync(path);
  return readFileSync(path).equals(Buffer.from(data));
}

export function refuseChanged(path: string): never {
  return fail(
    "changed-meanwhile",
    `${path} was changed while this command ran, by an editor or another g1memo. Nothing was written.`,
    "That change is kept. Run the command again.",
  );
}

/** What `together` can change. */
export interface FileChanges {
  /** A file or a folder. It is out of the way at once, so that another spelling of its name can be written. */
  remove(path: string): void;
  write(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void;
  /** Writes a new folder under a temporary name and moves it in by one rename, so that it is whole or absent. */
  addFolder(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void;
}

class Transaction implements FileChanges {
  private readonly temporaries: string[] = [];
  private readonly waiting: (() => void)[] = [];
  private readonly undoings: (() => void)[] = [];

  remove(path: string): void {
    const aside = this.temporaryBeside(path);
    move(path, aside, path);
    this.undoings.push(() => move(aside, path));
  }

  write(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void {
    for (const [name, data] of files) {
      const path = join(folder, name);
      const old = existsSync(path) ? patiently(path, () => readFileSync(path)) : undefined;
      if (old?.equals(typeof data === "string" ? Buffer.from(data) : data)) continue;
      this.makeFolder(dirname(path));
      const staged = this.stage(path, data);
      this.waiting.push(() => {
        patiently(path, () => {
          // The program that this has waited for may have been saving the file.
          if (!holds(path, old)) refuseChanged(path);
          renameSync(staged, path);
        });
        this.undoings.push(() => {
          if (!patiently(path, () => holds(path, data))) return;
          if (old) move(this.stage(path, old), path);
          else patiently(path, () => rmSync(path));
        });
      });
    }
  }

  addFolder(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void {
    this.makeFolder(dirname(folder));
    const staged = this.temporaryBeside(folder);
    this.undoings.push(() => discard(staged));
    for (const [name, data] of files) {
      mkdirSync(dirname(join(staged, name)), { recursive: true });
      writeFileSync(join(staged, name), data);
    }
    this.waiting.push(() => {
      move(staged, folder);
      this.undoings.push(() => move(folder, staged));
    });
  }

  run<T>(plan: (changes: FileChanges) => T): T {
    try {
      const result = plan(this);
      for (const step of this.waiting) step();
      return result;
    } catch (cause) {
      try {
        for (const undo of this.undoings.toReversed()) undo();
      } catch {
        // Stopping leaves the first steps done, which their order allows for. The first fault is the one to report.
      }
      throw cause;
    } finally {
      for (const temporary of this.temporaries) if (existsSync(temporary)) discard(temporary);
    }
  }

  private makeFolder(folder: string): void {
    if (existsSync(folder)) return;
    if (dirname(folder) !== folder) this.makeFolder(dirname(folder));
    // Recursive, since another run may have made it meanwhile.
    mkdirSync(folder, { recursive: true });
    this.undoings.push(() => rmdirSync(folder));
  }

  private stage(path: string, data: string | Uint8Array): string {
    const staged = this.temporaryBeside(path);
    this.undoings.push(() => discard(staged));
    writeFileSync(staged, data);
    return staged;
  }

  private temporaryBeside(path: string): string {
    const temporary = join(dirname(path), `${TEMPORARY}${process.pid}-${temporariesNamed++}`);
    this.temporaries.push(temporary);
    return temporary;
  }
}

/** Deletes something temporary. One that has to stay is no reason to fail. */
export function discard(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // Its name marks it as litter.
  }
}

/**
 * Makes all of the changes or none. Each file is written beside its place, and they move in, in the order given, only once
 * all are written. If one cannot, the others are put back. It is synchronous so that Ctrl-C cannot fall between two files.
 */
export function together<T>(plan: (changes: FileChanges) => T): T {
  return new Transaction().run(plan);
}
