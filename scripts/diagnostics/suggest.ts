import { formatList } from "../common/text.ts";

// Cyrillic and Greek capitals that print like Latin ones, and letters that are mistaken for digits.
const LOOKALIKES = "АВЕКМНОРСТУХΑΒΕΖΗΙΚΜΝΟΡΤΥΧOIL";
const LOOKS_LIKE = "ABEKMH0PCTYXABEZH1KMN0PTYX011";

function foldLookalikes(name: string): string {
  const capitals = name.slice(0, 80).toUpperCase();
  const letters = [...capitals.replace(/[\s_-]/g, "")];
  return letters.map((letter) => LOOKS_LIKE[LOOKALIKES.indexOf(letter)] ?? letter).join("");
}

/** Counts the edits that turn one word into the other. A swap of two neighbouring letters counts as one. */
function countEdits(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  const at = (i: number, j: number): number => rows[i]?.[j] ?? Number.POSITIVE_INFINITY;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : Number.POSITIVE_INFINITY;
      row.push(Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, at(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]), swap));
    }
  }
  return at(a.length, b.length);
}

/** Returns the known names that print like `name`, such as one with a zero for a letter O. */
export function findLookalikes(name: string, known: Iterable<string>): string[] {
  return [...known].filter((candidate) => foldLookalikes(candidate) === foldLookalikes(name));
}

/** Returns the hint "Did you mean …?", or undefined if no known name is close. */
export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  const scored = [...known].map((candidate) => ({
    candidate,
    edits: countEdits(foldLookalikes(name), foldLookalikes(candidate)),
  }));
  const best = Math.min(name.length > 5 ? 2 : 1, ...scored.map(({ edits }) => edits));
  const close = scored.filter(({ edits }) => edits === best).map(({ candidate }) => candidate);
  return close.length > 0 ? `Did you mean ${formatList(close.slice(0, 3), "or")}?` : undefined;
}

/** Returns a hint that gives the closest known name, or else all of them. */
export function suggestChoices(name: string, known: Iterable<string>): string {
  const choices = [...known];
  return didYouMean(name, choices) ?? (choices.length ? `Use one of: ${choices.join(", ")}.` : "There are none.");
}
