export function formatList(items: readonly string[], conjunction = "and"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

export function formatCount(count: number, singular: string, plural = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Adds a full stop, unless the text already ends a sentence. */
export function endSentence(text: string): string {
  return /[.!?…]["”)]?$/.test(text) ? text : `${text}.`;
}

export function findIgnoringCase<T extends string>(text: string, names: Iterable<T>): T | undefined {
  const wanted = text.toLowerCase();
  return [...names].find((name) => name.toLowerCase() === wanted);
}

export function equalsIgnoringCase(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** Escapes text for an XML element. Control characters become spaces, since XML cannot hold them even escaped. */
export function escapeXml(text: string): string {
  return text.replace(/[\p{Cc}\ufffe\uffff]/gu, " ").replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** Returns the letters of a part or a column, counting from 0: A, B, … Z, AA, AB and so on. */
export function toLetters(index: number): string {
  return (index >= 26 ? toLetters(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
}
