import { compareText } from "../common/lists.ts";

export const RELEASES = "out/releases";
export const MANIFEST = "release.json";
export const RESULTS = "results.json";
export const CELLS = "cells.tsv";
export const PAGE = "memo.html";
export const WORKBOOK = "values.xlsx";
export const SNAPSHOT = "snapshot.json";
export const CHANGES = "changes.md";
export const CHECKSUMS = "SHA256SUMS";

export function pdfName(id: string, version: string, draft: boolean): string {
  return `${id}-${version}${draft ? "-draft" : ""}.pdf`;
}

/** Writes digests, given by file name, in the form that `sha256sum -c` reads. */
export function formatChecksums(digests: ReadonlyMap<string, string>): string {
  const sorted = [...digests].sort(([a], [b]) => compareText(a, b));
  return sorted.map(([name, digest]) => `${digest}  ${name}\n`).join("");
}

export function parseChecksums(text: string): Map<string, string> {
  const lines = [...text.matchAll(/^([0-9a-f]{64}) [ *](.+?)\r?$/gm)];
  return new Map(lines.map(([, digest = "", name = ""]) => [name, digest]));
}
