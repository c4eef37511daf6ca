import { distinct } from "../common/lists.ts";
import { locateOffset } from "../content/decode.ts";
import { type Diagnostic, type Place, warning } from "../diagnostics/diagnostic.ts";
import type { Templates } from "./templates.ts";

const MOST_REPORTED = 50;

/** Lists the characters that the fonts lack. These are drawn with whatever font the machine has, or as a box. */
export function findMissingGlyphs(html: string, templates: Templates): string[] {
  const ranges: [number, number][] = JSON.parse(templates.assets.text("fonts/coverage.json"));
  return distinct(html.match(/[^\p{ASCII}\p{Cf}\p{Variation_Selector}]/gu) ?? []).filter((character) => {
    const point = character.codePointAt(0) ?? 0;
    return !ranges.some(([first, last]) => point >= first && point <= last);
  });
}

export function checkGlyphs(html: string, templates: Templates, texts: ReadonlyMap<string, string>): Diagnostic[] {
  const missing = findMissingGlyphs(html, templates);
  return missing.slice(0, MOST_REPORTED).flatMap((character) => {
    const code = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
    const message = `The shipped fonts have no "${character}" (U+${code}), so it may print differently on another machine.`;
    const hint = 'Use another character. To keep it, add to memo.yaml: settled: { missing-glyph: "the reason" }';
    const places: (Place | undefined)[] = [...texts].flatMap(([file, text]) =>
      text.includes(character) ? [locateOffset(file, text, text.indexOf(character))] : [],
    );
    return (places.length > 0 ? places : [undefined]).map((place) => warning("missing-glyph", place, message, hint));
  });
}
