import { type Zippable, zipSync } from "fflate";
import { compareText } from "../../common/lists.ts";
import type { Files } from "../../content/model.ts";
import { compressStream, formatReferences, type PdfFile, pdfDate, pdfString } from "./file.ts";
import { NO_DATE } from "./metadata.ts";

export interface Attachments {
  cells: string;
  results: string;
  sources: Files;
}

function zipFiles(files: Files): Uint8Array {
  const sorted: Zippable = Object.fromEntries([...files].sort(([a], [b]) => compareText(a, b)));
  // Zip records local time, so a local date is what comes out alike in every time zone.
  // The PDF compresses the whole, which is both quicker and smaller than file by file.
  return zipSync(sorted, { level: 0, mtime: new Date(2000, 0, 1, 12) });
}

export function attach(file: PdfFile, { cells, results, sources }: Attachments, date = NO_DATE): void {
  const index: string[] = [];
  const embed = (
    name: string,
    type: string,
    role: "Data" | "Source",
    description: string,
    data: Uint8Array,
  ): number => {
    const details = `/Size ${data.length} /CreationDate ${pdfDate(date)} /ModDate ${pdfDate(date)}`;
    const entries = `/Type /EmbeddedFile /Subtype /${type.replace("/", "#2F")} /Params <<${details}>> `;
    const stream = `${file.add(compressStream(entries, data))} 0 R`;
    const names = `/F ${pdfString(name)} /UF ${pdfString(name)} /Desc ${pdfString(description)}`;
    const number = file.add(`<</Type /Filespec ${names} /AFRelationship /${role} /EF <</F ${stream} /UF ${stream}>>>>`);
    index.push(`${pdfString(name)} ${number} 0 R`);
    return number;
  };
  // A PDF lists its attachments in the order of their names.
  const numbers = [
    embed("cells.tsv", "text/tab-separated-values", "Data", "Every figure of every table", Buffer.from(cells)),
    embed(
      "content.zip",
      "application/zip",
      "Source",
      "The data and text that g1memo built this from",
      zipFiles(sources),
    ),
    embed("results.json", "application/json", "Data", "Final values per trip and receiver", Buffer.from(results)),
  ];
  file.extend(file.root, `/Names <</EmbeddedFiles <</Names [${index.join(" ")}]>>>>\n/AF ${formatReferences(numbers)}`);
}
