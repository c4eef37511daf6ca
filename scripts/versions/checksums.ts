import { compareText } from "../diagnostics/words.ts";

/** The form that `sha256sum -c` reads, from file name to digest. */
export function formatChecksums(digests: ReadonlyMap<string, string>): string {
  const sorted = [...digests].sort(([a], [b]) => compareText(a, b));
  return sorted.map(([name, digest]) => `${digest}  ${name}\n`).join("");
}

export function parseChecksums(text: string): Map<string, string> {
  const lines = [...text.matchAll(/^([0-9a-f]{64}) [ *](.+?)\r?$/gm)];
  return new Map(lines.map(([, digest = "", name = ""]) => [name, digest]));
}
