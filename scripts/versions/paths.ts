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
