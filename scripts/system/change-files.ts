import { existsSync, mkdirSync, readFileSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fail } from "../diagnostics/diagnostic.ts";
import { retryWhileBusy } from "./waiting.ts";

/** The name of every temporary file and folder starts with this. */
export const TEMPORARY = ".g1memo-";

// Starting from the time avoids the name of a leftover that could not be cleared.
let temporariesNamed = Date.now();

function move(from: string, to: string, shown = to): void {
  retryWhileBusy(shown, () => renameSync(from, to));
}

/** Tells whether a file has exactly this content, where undefined stands for no file. */
function hasContent(path: string, data: string | Uint8Array | undefined): boolean {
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

export interface FileChanges {
  /** Removes a file or a folder. It is moved aside at once, so that another spelling of its name can be written. */
  remove(path: string): void;
  write(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void;
  /** Writes a new folder under a temporary name and moves it in by one rename, so that it is whole or absent. */
  addFolder(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void;
}

class Transaction implements FileChanges {
  private readonly temporaries: string[] = [];
  private readonly moves: (() => void)[] = [];
  private readonly undoSteps: (() => void)[] = [];

  remove(path: string): void {
    const aside = this.nameTemporary(path);
    move(path, aside, path);
    this.undoSteps.push(() => move(aside, path));
  }

  write(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void {
    for (const [name, data] of files) {
      const path = join(folder, name);
      const old = existsSync(path) ? retryWhileBusy(path, () => readFileSync(path)) : undefined;
      if (old?.equals(typeof data === "string" ? Buffer.from(data) : data)) continue;
      this.makeFolder(dirname(path));
      const staged = this.stage(path, data);
      this.moves.push(() => {
        retryWhileBusy(path, () => {
          // The program that this has waited for may have been saving the file.
          if (!hasContent(path, old)) refuseChanged(path);
          renameSync(staged, path);
        });
        this.undoSteps.push(() => {
          if (!retryWhileBusy(path, () => hasContent(path, data))) return;
          if (old) move(this.stage(path, old), path);
          else retryWhileBusy(path, () => rmSync(path));
        });
      });
    }
  }

  addFolder(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void {
    this.makeFolder(dirname(folder));
    const staged = this.nameTemporary(folder);
    this.undoSteps.push(() => discard(staged));
    for (const [name, data] of files) {
      mkdirSync(dirname(join(staged, name)), { recursive: true });
      writeFileSync(join(staged, name), data);
    }
    this.moves.push(() => {
      move(staged, folder);
      this.undoSteps.push(() => move(folder, staged));
    });
  }

  run<T>(plan: (changes: FileChanges) => T): T {
    try {
      const result = plan(this);
      for (const step of this.moves) step();
      return result;
    } catch (cause) {
      try {
        for (const undo of this.undoSteps.toReversed()) undo();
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
    // The recursive form does not fail if another run has made the folder meanwhile.
    mkdirSync(folder, { recursive: true });
    this.undoSteps.push(() => rmdirSync(folder));
  }

  private stage(path: string, data: string | Uint8Array): string {
    const staged = this.nameTemporary(path);
    this.undoSteps.push(() => discard(staged));
    writeFileSync(staged, data);
    return staged;
  }

  private nameTemporary(path: string): string {
    const temporary = join(dirname(path), `${TEMPORARY}${process.pid}-${temporariesNamed++}`);
    this.temporaries.push(temporary);
    return temporary;
  }
}

/** Deletes a temporary file or folder, and does not fail if it cannot. */
export function discard(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // Its name marks it as temporary, so it does no harm.
  }
}

/**
 * Makes all of the changes or none. The files are first written under temporary names, then renamed in the order given.
 * If one fails, the others are put back. It is synchronous so that Ctrl-C cannot fall between two files.
 */
export function changeTogether<T>(plan: (changes: FileChanges) => T): T {
  return new Transaction().run(plan);
}
