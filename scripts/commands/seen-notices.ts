import { join } from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { counted, distinct, listed } from "../diagnostics/words.ts";
import { cacheFolder } from "../system/cache.ts";
import { readIfPresent, writeTogether } from "../system/files.ts";
import { sha256 } from "../system/hash.ts";
import { print, printDiagnostics, remark } from "../system/terminal.ts";

function keyOf({ rule, place, message }: Diagnostic): string {
  return sha256(JSON.stringify([rule, place?.file, message]));
}

/**
 * Prints a command's diagnostics, then its result. A notice on the content prints whole the first time, and afterwards
 * only in a closing line. The cache remembers which were shown, so without it they simply print again.
 */
export function printOutcome(root: string, diagnostics: readonly Diagnostic[], result: string, isKept = true): void {
  const name = `notices/${sha256(root)}`;
  const notices = diagnostics.filter(
    ({ severity, place }) => severity === "notice" && place?.file.startsWith("content/"),
  );
  const known = readIfPresent(join(cacheFolder(), name))?.toString() ?? "";
  const seen = notices.filter((notice) => known.includes(keyOf(notice)));
  printDiagnostics(diagnostics.filter((diagnostic) => !seen.includes(diagnostic)));
  print(result);
  if (seen.length > 0) {
    const rules = listed(distinct(seen.map(({ rule }) => rule)));
    remark(
      `${counted(seen.length, "earlier notice")} (${rules}) still ${seen.length > 1 ? "stand" : "stands"}: see g1memo check.`,
    );
  }
  const keys = notices.map(keyOf).join("\n");
  try {
    if (isKept && keys !== known) writeTogether(cacheFolder(), new Map([[name, keys]]));
  } catch {
    // They print again next time.
  }
}
