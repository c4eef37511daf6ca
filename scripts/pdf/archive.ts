import { type Zippable, zipSync } from "fflate";
import { AFRelationship, type PDFDocument, PDFStreamWriter } from "pdf-lib";
import type { Files } from "../content/model.ts";
import { compareText } from "../diagnostics/words.ts";
import { retitleBookmarks } from "./structure.ts";

/** What makes a print an archival file. */
export interface Archive {
  title: string;
  version: string;
  notice?: string;
  /** Stands for every date in the file, so that no clock enters it. */
  date?: string;
  attachments?: { cells: string; results: string; sources: Files };
}

const OBJECTS_PER_STREAM = 500;

function zipped(files: Files): Uint8Array {
  const sorted: Zippable = Object.fromEntries([...files].sort(([a], [b]) => compareText(a, b)));
  // Zip records local time, so a local date is what comes out alike in every time zone.
  return zipSync(sorted, { mtime: new Date(2000, 0, 1, 12) });
}

export async function archive(
  document: PDFDocument,
  headings: readonly string[],
  details: Archive,
): Promise<Uint8Array> {
  const { title, version, notice, attachments } = details;
  const date = new Date(`${details.date ?? "1970-01-01"}T00:00:00Z`);
  document.setTitle(`${title}, ${version}`, { showInWindowTitleBar: true });
  document.setSubject([`Version ${version}.`, notice].filter(Boolean).join(" "));
  document.setKeywords([version]);
  document.setCreator("g1memo");
  document.setLanguage("en");
  document.setCreationDate(date);
  document.setModificationDate(date);
  retitleBookmarks(document, headings);
  const attach = (
    name: string,
    data: Uint8Array,
    mimeType: string,
    description: string,
    afRelationship: AFRelationship,
  ) =>
    document.attach(data, name, { mimeType, description, afRelationship, creationDate: date, modificationDate: date });
  if (attachments) {
    const { cells, results, sources } = attachments;
    await attach(
      "cells.tsv",
      Buffer.from(cells),
      "text/tab-separated-values",
      "Every figure of every table",
      AFRelationship.Data,
    );
    await attach(
      "content.zip",
      zipped(sources),
      "application/zip",
      "The data and text that g1memo built this from",
      AFRelationship.Source,
    );
    await attach(
      "results.json",
      Buffer.from(results),
      "application/json",
      "Final values per trip and receiver",
      AFRelationship.Data,
    );
  }
  await document.flush();
  return PDFStreamWriter.forContext(
    document.context,
    Number.POSITIVE_INFINITY,
    true,
    OBJECTS_PER_STREAM,
  ).serializeToBuffer();
}
