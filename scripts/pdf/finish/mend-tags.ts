import type { Description } from "./describe.ts";
import { mendTables } from "./mend-tables.ts";
import { pdfString } from "./syntax.ts";
import { isTag, type Leaf, type Tag, tagsIn } from "./tags.ts";

/** What each of the LABELS makes of a tag. */
const LABELLED: Record<string, Partial<Tag>> = {
  "x-caption": { role: "Caption" },
  "x-code": { role: "Code" },
  "x-contents": { role: "TOC" },
  "x-formula": { role: "Formula" },
  "x-note": { role: "Note" },
  "x-numbered": { attributes: "/O /List /ListNumbering /Decimal" },
  "x-struck": { attributes: "/O /Layout /TextDecorationType /LineThrough" },
  "x-inserted": { attributes: "/O /Layout /TextDecorationType /Underline" },
};

function has(kid: Tag | Leaf | undefined, role: string): kid is Tag {
  return kid !== undefined && isTag(kid) && kid.role === role;
}

function leavesOf(tag: Tag): Leaf[] {
  return tag.kids.flatMap((kid) => (isTag(kid) ? leavesOf(kid) : kid));
}

function mendKids(tag: Tag): void {
  if (tag.role === "TOC") for (const kid of tag.kids) if (has(kid, "LI")) kid.role = "TOCI";
  if (tag.role === "LI") {
    const label = has(tag.kids[0], "Lbl") ? tag.kids.splice(0, 1) : [];
    tag.kids = [...label, { role: "LBody", kids: tag.kids }];
  }
  if (tag.role === "Figure" || tag.role === "Formula") tag.kids = leavesOf(tag);
  if (tag.kids.every((kid) => "stretch" in kid) || tag.role === "TR") return;
  tag.kids = tag.kids.flatMap((kid, at) => {
    const next = tag.kids[at + 1];
    if (has(kid, "Caption") && has(next, "Table")) {
      next.kids.unshift(kid);
      return [];
    }
    return "annotation" in kid && tag.role !== "Link" ? { role: "Link", kids: [kid] } : kid;
  });
}

/** Makes Chromium's tags say what the page does. Gives what could not be mended. */
export function mendTags(top: Tag, { formulas, tables }: Description): string[] {
  for (const tag of tagsIn(top)) if (tag.label) Object.assign(tag, LABELLED[tag.label]);
  const mend = (tag: Tag): void => {
    mendKids(tag);
    for (const kid of tag.kids) if (isTag(kid)) mend(kid);
  };
  mend(top);

  const tags = tagsIn(top);
  for (const tag of tags)
    if (tag.role === "Formula") tag.alt = pdfString(formulas[`${tag.label}-${tag.index}`] || "Formula");
  const filled = tables.filter((rows) => rows.some(({ cells }) => cells.some(({ empty }) => !empty)));
  return mendTables(
    tags.filter(({ role }) => role === "Table"),
    filled,
  );
}
