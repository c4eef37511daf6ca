import { listed } from "../common/text.ts";

// Cyrillic and Greek capitals that print like Latin ones, and letters taken for digits.
const LOOKALIKES = "АВЕКМНОРСТУХΑΒΕΖΗΙΚΜΝΟΡΤΥΧOIL";
const LOOKS_LIKE = "ABEKMH0PCTYXABEZH1KMN0PTYX011";

function skeleton(name: string): string {
  const letters = [
    ...name
      .slice(0, 80)
      .toUpperCase()
      .replace(/[\s_-]/g, ""),
  ];
  return letters.map((letter) => LOOKS_LIKE[LOOKALIKES.indexOf(letter)] ?? letter).join("");
}

/** Edits between two words, a swap of neighbours counting as one. */
function distance(a: string, b: string): number {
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

/** Known names that print like `name`, such as one with a zero for a letter O. */
export function lookalikes(name: string, known: Iterable<string>): string[] {
  return [...known].filter((candidate) => skeleton(candidate) === skeleton(name));
}

/** "Did you mean …?", or nothing where no known name is close. */
export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  const scored = [...known].map((candidate) => ({ candidate, edits: distance(skeleton(name), skeleton(candidate)) }));
  const best = Math.min(name.length > 5 ? 2 : 1, ...scored.map(({ edits }) => edits));
  const close = scored.filter(({ edits }) => edits === best).map(({ candidate }) => candidate);
  return close.length > 0 ? `Did you mean ${listed(close.slice(0, 3), "or")}?` : undefined;
}

/** The closest name, or else all the choices. */
export function choicesHint(name: string, known: Iterable<string>): string {
  const choices = [...known];
  return didYouMean(name, choices) ?? (choices.length ? `Use one of: ${choices.join(", ")}.` : "There are none.");
}
