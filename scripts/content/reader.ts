import { attempt, type Diagnostic } from "../diagnostics/diagnostic.ts";
import { refuseBadCheckout, refuseConflict, refuseLfsPointer } from "./checkout.ts";
import { decodeText } from "./decode.ts";
import type { Files } from "./model.ts";
import { type Narrative, parseNarrative, resolveImages } from "./narrative/parse.ts";
import { parseOnce } from "./parse-cache.ts";
import { parseYaml, type Tree } from "./yaml/tree.ts";

/** Opens the content's files, and keeps what it found and which files it used. */
export class Reader {
  readonly diagnostics: Diagnostic[] = [];
  readonly texts = new Map<string, string>();
  readonly used = new Set<string>();
  readonly files: Files;
  lostText = false;

  constructor(files: Files) {
    this.files = files;
  }

  yaml(path: string | undefined): Tree | undefined {
    return path === undefined ? undefined : this.parseFile(path, (text) => parseYaml(path, text));
  }

  markdown(path: string | undefined): Narrative | undefined {
    const narrative =
      path === undefined ? undefined : this.parseFile(path, (text) => parseNarrative(path, text, this.diagnostics));
    if (narrative) for (const image of resolveImages(narrative, this.files, this.diagnostics)) this.image(image);
    else if (path !== undefined) this.lostText = true;
    return narrative;
  }

  image(path: string): void {
    this.used.add(path);
    attempt(this.diagnostics, () => refuseBadCheckout(path, this.files.get(path) ?? new Uint8Array()));
  }

  private parseFile<T>(path: string, parser: (text: string) => T): T | undefined {
    return attempt(this.diagnostics, () => {
      const text = this.text(path);
      return parseOnce(path, text, this.diagnostics, () => parser(text));
    });
  }

  private text(path: string): string {
    const bytes = this.files.get(path) ?? new Uint8Array();
    const text = decodeText(path, bytes, this.diagnostics);
    this.texts.set(path, text);
    this.used.add(path);
    refuseLfsPointer(path, bytes);
    refuseConflict(path, text);
    return text;
  }
}
