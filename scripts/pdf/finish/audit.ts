// What keeps a file from meeting PDF/A-3a or PDF/UA-1. Only what a validator has confirmed passes.
import type { PageContent } from "./content.ts";
import type { PdfFile } from "./file.ts";
import { referencesIn } from "./syntax.ts";
import { isTag, type Tag, tagsIn } from "./tags.ts";
import { ROLE_MAP } from "./write-tags.ts";

const ROLES = new Set([
  ...Object.keys(ROLE_MAP),
  ..."Document Part Art Sect Div NonStruct BlockQuote P H1 H2 H3 H4 H5 H6 Span Link Code Note Figure Formula".split(
    " ",
  ),
  ..."Caption TOC TOCI L LI Lbl LBody Table TR TH TD".split(" "),
]);
/** These tags hold nothing else, and those that they hold stand nowhere else. */
const ONLY_KIDS: Record<string, string[]> = {
  L: ["LI"],
  LI: ["Lbl", "LBody"],
  TOC: ["TOCI"],
  Table: ["Caption", "TR"],
  TR: ["TH", "TD"],
};
const BOUND = new Set(["LI", "LBody", "TOCI", "TR", "TH", "TD"]);

function isMisplaced({ role, kids }: Tag): boolean {
  const allowed = ONLY_KIDS[role];
  return kids.some((kid) => (allowed ? !isTag(kid) || !allowed.includes(kid.role) : isTag(kid) && BOUND.has(kid.role)));
}

export function tagFaults(file: PdfFile, top: Tag, contents: readonly PageContent[]): string[] {
  const tags = tagsIn(top);
  const levels = tags.flatMap(({ role }) => (/^H\d$/.test(role) ? Number(role[1]) : []));
  const links = new Set(tags.flatMap(({ kids }) => kids.flatMap((kid) => ("annotation" in kid ? kid.annotation : []))));
  const annotations = contents.flatMap(({ page }) => referencesIn(file.text(page), "Annots"));
  const faults = {
    "a heading skips a level": levels.some((level, at) => level > (levels[at - 1] ?? 0) + 1),
    "an image has no description": tags.some(({ role, alt }) => role === "Figure" && (!alt || alt === "()")),
    "a link is hidden from screen readers": annotations.some((annotation) => !links.has(annotation)),
    "a template has markup whose tags are not known to conform": tags.some(
      (tag) => !ROLES.has(tag.role) || isMisplaced(tag),
    ),
  };
  return Object.entries(faults).flatMap(([fault, found]) => (found ? fault : []));
}
