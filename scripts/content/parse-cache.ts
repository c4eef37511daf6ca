import type { Diagnostic } from "../diagnostics/diagnostic.ts";

/** Parsing is a third of a build, and an edit touches one file. Trees are kept as JSON, so no caller can alter them. */
export class ParseCache {
  private readonly entries: Map<string, { text: string; json: string }>;

  constructor(stored: ReturnType<ParseCache["toJSON"]> = []) {
    this.entries = new Map(stored);
  }

  /** Returns the kept tree, or parses the text. A parse that reports a problem is not kept, so it reports again. */
  parse<T>(path: string, text: string, diagnostics: readonly Diagnostic[], parser: () => T): T {
    const known = this.entries.get(path);
    if (known?.text === text) return JSON.parse(known.json);
    const reported = diagnostics.length;
    const tree = parser();
    if (diagnostics.length === reported) this.entries.set(path, { text, json: JSON.stringify(tree) });
    return tree;
  }

  toJSON(): [string, { text: string; json: string }][] {
    return [...this.entries];
  }
}
