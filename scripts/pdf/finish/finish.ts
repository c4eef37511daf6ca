import { distinct } from "../../common/lists.ts";
import { type Attachments, attach } from "./attachments.ts";
import { type PageContent, readContents } from "./content.ts";
import type { Description } from "./describe.ts";
import { compressStream, findReference, findReferences, latin1, type PdfFile } from "./file.ts";
import { mendTags } from "./mend-tags.ts";
import { type Metadata, writeMetadata } from "./metadata.ts";
import { describeLinks, retitleBookmarks } from "./navigation.ts";
import { isTag, listTags, ROLE_MAP, type Tag, takeTags, writeTags } from "./tags.ts";

/** A font's map ends each line with a glyph's Unicode value. These patterns find forbidden and private values. */
const NO_CHARACTER = /(?<=> )<(?:0000|FEFF|FFFE)>$/gm;
const PRIVATE_CHARACTER = /> <(?:E...|F[0-8]..|DB[89A-F].....)>$/m;
/** The glyph numbered zero is the box that stands for a missing one. Type 3 fonts have shorter numbers. */
const BOX = /<(?:\w{4})*?0000\w*> Tj/;
const TYPE_3_BOX = /<(?:\w\w)*?00\w*> Tj/;

function findObjects(file: PdfFile, entry: string): number[] {
  return [...file.objects].flatMap(([number, { text }]) => (text.includes(entry) ? number : []));
}

/**
 * The pieces of a tall bracket or root are no characters, so Chromium maps them to zero, which the standards forbid.
 * They get Unicode's own sign for that; the formula's description says what they mean. Returns what cannot be mended.
 */
function mendFonts(file: PdfFile, contents: readonly PageContent[]): string[] {
  const faults: string[] = [];
  for (const font of findObjects(file, "\n/ToUnicode ")) {
    const number = findReference(file.text(font), "ToUnicode") ?? 0;
    const map = file.data(number);
    const mended = map.replace(NO_CHARACTER, "<FFFD>");
    if (mended !== map) file.set(number, compressStream("", latin1(mended)));
    if (PRIVATE_CHARACTER.test(map)) faults.push("a character is one of Unicode's private ones");
  }
  const forms = findObjects(file, "/Subtype /Form").map((form) => file.data(form));
  const drawings = [...forms, ...contents.map(({ stream }) => stream)];
  const type3 = new Set(findObjects(file, "/Subtype /Type3"));
  const hasBox = (drawing: string): boolean =>
    BOX.test(drawing) ||
    (type3.size > 0 &&
      drawing.split("\n/F").some((run) => type3.has(Number.parseInt(run, 10)) && TYPE_3_BOX.test(run)));
  if (drawings.some(hasBox)) faults.push("a character is printed as a box");
  return faults;
}

// Only the tags that a validator has confirmed to meet PDF/A-3a and PDF/UA-1 are accepted.

const ROLES = new Set([
  ...Object.keys(ROLE_MAP),
  ..."Document Part Art Sect Div NonStruct BlockQuote P H1 H2 H3 H4 H5 H6".split(" "),
  ..."Span Link Code Note Figure Formula Caption TOC TOCI L LI Lbl LBody Table TR TH TD".split(" "),
]);
/** Each of these tags may hold only the tags listed for it. Those in NEED_OWN_PARENT may stand nowhere else. */
const ONLY_KIDS: Record<string, string[]> = {
  L: ["LI"],
  LI: ["Lbl", "LBody"],
  TOC: ["TOCI"],
  Table: ["Caption", "TR"],
  TR: ["TH", "TD"],
};
const NEED_OWN_PARENT = new Set(["LI", "LBody", "TOCI", "TR", "TH", "TD"]);

function isMisplaced({ role, kids }: Tag): boolean {
  const allowed = ONLY_KIDS[role];
  if (allowed) return kids.some((kid) => !isTag(kid) || !allowed.includes(kid.role));
  return kids.some((kid) => isTag(kid) && NEED_OWN_PARENT.has(kid.role));
}

function findTagFaults(file: PdfFile, top: Tag, contents: readonly PageContent[]): string[] {
  const tags = listTags(top);
  const levels = tags.flatMap(({ role }) => (/^H\d$/.test(role) ? Number(role[1]) : []));
  const links = new Set(tags.flatMap(({ kids }) => kids.flatMap((kid) => ("annotation" in kid ? kid.annotation : []))));
  const annotations = contents.flatMap(({ page }) => findReferences(file.text(page), "Annots"));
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

export interface Details extends Metadata {
  attachments?: Attachments;
  /** What is known before the print to break PDF/A-3a or PDF/UA-1. */
  faults?: string[];
}

/**
 * Makes an archival, accessible file of Chromium's print.
 * Returns the reasons why it declares neither PDF/A-3a nor PDF/UA-1. With none, it declares both.
 */
export function finishPdf(file: PdfFile, description: Description, details: Details): string[] {
  const contents = readContents(file);
  const faults = [...(details.faults ?? []), ...mendFonts(file, contents)];
  const top = takeTags(file, contents, faults);
  if (description.undescribedImages > 0) faults.push("an image has no description");
  if (top) {
    faults.push(...mendTags(top, description), ...findTagFaults(file, top, contents));
    writeTags(file, top, contents);
  } else faults.push("the browser wrote no tags");
  retitleBookmarks(file, description.headings);
  describeLinks(file, description.links);
  if (details.attachments) attach(file, details.attachments, details.date);
  writeMetadata(file, details, faults.length === 0);
  return distinct(faults);
}
