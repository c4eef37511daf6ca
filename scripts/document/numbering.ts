import { groupBy } from "../diagnostics/words.ts";
import { IN_FORCE_ID, IN_FORCE_NUMBER } from "../tables/in-force.ts";
import { partLetter, plainText, slug } from "./labels.ts";
import type { DraftSection } from "./outline.ts";

function numberSections(sections: readonly DraftSection[], firstPart: number): void {
  let [parts, subsections, annexes] = [firstPart, 0, 0];
  const anchors = new Set<string>();
  for (const section of sections) {
    const { series, depth } = section;
    if (depth === 1) subsections = 0;
    if (series === "part" && depth === 1) section.number = partLetter(parts++);
    if (series === "part" && depth === 2) section.number = `${partLetter(parts - 1)}.${++subsections}`;
    if (series === "annex" && depth === 1) section.number = `Annex ${++annexes}`;
    const base = `section-${slug(section.number ?? plainText(section.title)).slice(0, 40)}`;
    section.anchor = base;
    for (let count = 2; anchors.has(section.anchor); count++) section.anchor = `${base}-${count}`;
    anchors.add(section.anchor);
  }
}

/** Rule 13. Tables ahead of a part's first section count as its section 0. */
function numberTables(sections: readonly DraftSection[]): void {
  let base = "0";
  const tables = sections.flatMap(({ series, depth, number, blocks }) => {
    if (series === "supplement") base = "S";
    else if (series === "none") base = "0";
    else if (number) base = series === "part" && depth === 1 ? `${number}.0` : number;
    // Interim values come later than their annex, whose number must not change for them.
    const suffix = (id: string): string => (series === "annex" && id.endsWith("/interim") ? "a" : "");
    const baseOf = (id: string): string => (id === IN_FORCE_ID ? IN_FORCE_NUMBER : base + suffix(id));
    return blocks.flatMap((block) => (block.type === "table" ? [{ base: baseOf(block.table.id), block }] : []));
  });
  for (const [prefix, group] of groupBy(tables, (table) => table.base)) {
    group.forEach(({ block }, index) => {
      // Without a dot, so that they never meet those of a part S.
      if (prefix === "S") block.number = `S${index + 1}`;
      else block.number = group.length > 1 ? `${prefix}.${index + 1}` : prefix;
    });
  }
}

/** `firstPart` is 0 where there is a part A on the method, so that the trips always start at B. */
export function number(sections: readonly DraftSection[], firstPart: number): void {
  numberSections(sections, firstPart);
  numberTables(sections);
  let figures = 0;
  for (const block of sections.flatMap(({ blocks }) => blocks))
    if (block.type === "figure") block.number = String(++figures);
}
