import { attempt, type Diagnostic } from "../diagnostics/diagnostic.ts";
import { decodeText } from "./decode.ts";
import type { Files } from "./model.ts";
import { resolveImages } from "./narrative/images.ts";
import { type Narrative, parseNarrative } from "./narrative/parse.ts";
import { parseYaml, type Tree } from "./yaml/tree.ts";

/** Opens the content's files, and keeps what it found and which files it used. */
export class Reader {
  readonly diagnostics: Diagnostic[] = [];
  readonly texts = new Map<string, string>();
  readonly used = new Set<string>();
  readonly files: Files;

  constructor(files: Files) {
    this.files = files;
  }

  yaml(path: string | undefined): Tree | undefined {
    return path === undefined ? undefined : attempt(this.diagnostics, () => parseYaml(path, this.text(path)));
  }

  markdown(path: string | undefined): Narrative | undefined {
    if (path === undefined) return undefined;
    const narrative = attempt(this.diagnostics, () => parseNarrative(path, this.text(path), this.diagnostics));
    if (narrative) for (const image of resolveImages(narrative, this.files, this.diagnostics)) this.used.add(image);
    return narrative;
  }

  private text(path: string): string {
    const text = decodeText(path, this.files.get(path) ?? new Uint8Array(), this.diagnostics);
    this.texts.set(path, text);
    this.used.add(path);
    return text;
  }
}
