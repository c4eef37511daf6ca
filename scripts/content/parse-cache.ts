import type { Diagnostic } from "../diagnostics/diagnostic.ts";

/** The last tree of each file, as JSON so that no caller can alter it. A preview, or a comparison, reads most files again. */
const trees = new Map<string, { text: string; json: string }>();

/** Returns the kept tree, or parses the text. A parse that reports a problem is not kept, so it reports again. */
export function parseOnce<T>(path: string, text: string, diagnostics: readonly Diagnostic[], parser: () => T): T {
  const known = trees.get(path);
  if (known?.text === text) return JSON.parse(known.json);
  const reported = diagnostics.length;
  const tree = parser();
  if (diagnostics.length === reported) trees.set(path, { text, json: JSON.stringify(tree) });
  return tree;
}
