/** The object that a key of a dictionary refers to. */
export function referenceIn(text: string, key: string): number | undefined {
  const number = new RegExp(`/${key} (\\d+) 0 R`).exec(text)?.[1];
  return number === undefined ? undefined : Number(number);
}

/** The objects in the array under a key. */
export function referencesIn(text: string, key: string): number[] {
  const array = new RegExp(`/${key} \\[([^\\]]*)\\]`).exec(text)?.[1] ?? "";
  return [...array.matchAll(/(\d+) 0 R/g)].map(([, number]) => Number(number));
}

export function references(numbers: readonly number[]): string {
  return `[${numbers.map((number) => `${number} 0 R`).join(" ")}]`;
}

/** Matches a string as Chromium writes it. */
export const STRING = String.raw`(?:\((?:\\.|[^\\)])*\)|<[\dA-F]*>)`;

export function pdfString(text: string): string {
  if (/^[ -~]*$/.test(text)) return `(${text.replace(/[\\()]/g, "\\$&")})`;
  return `<FEFF${Buffer.from(text, "utf16le").swap16().toString("hex").toUpperCase()}>`;
}

/** The text of a name, without its slash. */
export function nameText(name: string): string {
  const bytes = name.replace(/#([\dA-F]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1").toString();
}

export function pdfDate(day: string): string {
  return `(D:${day.replaceAll("-", "")}000000Z)`;
}
