import { type Zippable, zipSync } from "fflate";
import { compareText } from "../../common/lists.ts";
import type { Files } from "../../content/model.ts";
import { compressStream, formatReferences, type PdfFile, type PdfObject, pdfDate, pdfString } from "./file.ts";
import { NO_DATE } from "./metadata.ts";

export interface Attachments {
  cells: string;
  results: string;
  sources: Files;
}

export interface Attached {
  name: string;
  description: string;
  relationship: "Data" | "Source";
  embedded: Promise<PdfObject>;
}

function zipFiles(files: Files): Uint8Array {
  const sorted: Zippable = Object.fromEntries([...files].sort(([a], [b]) => compareText(a, b)));
  // Zip records local time, so a local date is what comes out alike in every time zone.
  // The PDF compresses the whole, which is both quicker and smaller than file by file.
  return zipSync(sorted, { level: 0, mtime: new Date(2000, 0, 1, 12) });
}

/** Packs the attachments in the order of their names, as a PDF lists them. */
export function packAttachments({ cells, results, sources }: Attachments, date = NO_DATE): Attached[] {
  const embed = (type: string, data: Uint8Array): Promise<PdfObject> => {
    const details = `/Size ${data.length} /CreationDate ${pdfDate(date)} /ModDate ${pdfDate(date)}`;
    return compressStream(`/Type /EmbeddedFile /Subtype /${type.replace("/", "#2F")} /Params <<${details}>> `, data);
  };
  return [
    {
      name: "cells.tsv",
      description: "Every figure of every table",
      relationship: "Data",
      embedded: embed("text/tab-separated-values", Buffer.from(cells)),
    },
    {
      name: "content.zip",
      description: "The data and text that g1memo built this from",
      relationship: "Source",
      embedded: embed("application/zip", zipFiles(sources)),
    },
    {
      name: "results.json",
      description: "Final values per trip and receiver",
      relationship: "Data",
      embedded: embed("application/json", Buffer.from(results)),
    },
  ];
}

export function attach(file: PdfFile, attached: readonly Attached[]): void {
  if (attached.length === 0) return;
  const numbers = attached.map(({ name, description, relationship, embedded }) => {
    const stream = `${file.add(embedded)} 0 R`;
    const names = `/F ${pdfString(name)} /UF ${pdfString(name)} /Desc ${pdfString(description)}`;
    return file.add(`<</Type /Filespec ${names} /AFRelationship /${relationship} /EF <</F ${stream} /UF ${stream}>>>>`);
  });
  const index = attached.map(({ name }, at) => `${pdfString(name)} ${numbers[at]} 0 R`).join(" ");
  file.extend(file.root, `/Names <</EmbeddedFiles <</Names [${index}]>>>>\n/AF ${formatReferences(numbers)}`);
}
