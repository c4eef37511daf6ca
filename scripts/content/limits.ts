/** Far above real use. They keep a wrong or damaged file from stalling the program. */
export const LIMITS = {
  textBytes: 256 * 1024,
  markdownBytes: 512 * 1024,
  fileBytes: 10 * 1024 * 1024,
  files: 5000,
  nesting: 20,
  yamlValues: 100_000,
  paragraphCharacters: 10_000,
  paragraphMarks: 400,
  /** A file may cost as much as this many paragraphs at the limit of marks. Each costs its marks squared. */
  densestParagraphs: 50,
  markdownLines: 20_000,
  markdownBlocks: 5000,
  markdownMarks: 50_000,
  tableCells: 50_000,
  digits: 20,
  exponent: 12,
  unpackedWorkbookBytes: 20 * 1024 * 1024,
  sheetRows: 2000,
  cellCharacters: 1000,
  sheetHeaders: 100,
  sheetColumns: 200,
  /** The cells of all sheets together. */
  workbookCells: 200_000,
} as const;

export function formatBytes(bytes: number): string {
  if (bytes >= 1024 * 1024) return `${Math.round(bytes / 104_857.6) / 10} MB`;
  return bytes >= 1024 ? `${Math.round(bytes / 1024)} KB` : `${bytes} bytes`;
}
