import { Unzip, UnzipInflate } from "fflate";
import { formatBytes, LIMITS } from "../../content/limits.ts";
import { fail, startOf } from "../../diagnostics/diagnostic.ts";

/** The files inside a zip, by path. */
export type Parts = Record<string, Uint8Array>;

const CHUNK_BYTES = 4096;

/** Unpacks a little at a time, since the sizes that a zip declares need not be true. */
export function unpack(file: string, bytes: Uint8Array): Parts {
  const parts = new Map<string, Uint8Array[]>();
  let size = 0;
  const unzip = new Unzip((entry) => {
    const chunks: Uint8Array[] = [];
    parts.set(entry.name, chunks);
    entry.ondata = (cause, chunk) => {
      if (cause) throw cause;
      chunks.push(chunk);
      size += chunk.length;
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  for (let offset = 0; offset < bytes.length; offset += CHUNK_BYTES) {
    unzip.push(bytes.subarray(offset, offset + CHUNK_BYTES), offset + CHUNK_BYTES >= bytes.length);
    if (size <= LIMITS.unpackedWorkbookBytes && parts.size <= LIMITS.files) continue;
    const message = `Unpacked, this workbook is over the limit of ${formatBytes(LIMITS.unpackedWorkbookBytes)} or ${LIMITS.files} parts.`;
    fail("limit", message, "Copy the table of results into a workbook of its own.", startOf(file));
  }
  return Object.fromEntries([...parts].map(([name, chunks]) => [name, Buffer.concat(chunks)]));
}
