import { distinct } from "../../diagnostics/words.ts";
import { type Attached, attach } from "./attachments.ts";
import { tagFaults } from "./audit.ts";
import { readContents } from "./content.ts";
import type { Description } from "./describe.ts";
import type { PdfFile } from "./file.ts";
import { mendFonts } from "./fonts.ts";
import { mendTags } from "./mend-tags.ts";
import { type Metadata, writeMetadata } from "./metadata.ts";
import { describeLinks, retitleBookmarks } from "./navigation.ts";
import { takeTags } from "./tags.ts";
import { writeTags } from "./write-tags.ts";

export interface Finished {
  bytes: Uint8Array;
  /** Why the file declares neither PDF/A-3a nor PDF/UA-1. With none, it declares both. */
  faults: string[];
}

/** Makes an archival, accessible file of Chromium's print. */
export async function finish(
  file: PdfFile,
  description: Description,
  details: Metadata & { attached: Attached[]; faults?: string[] },
): Promise<Finished> {
  const contents = readContents(file);
  const faults = [...(details.faults ?? []), ...mendFonts(file, contents)];
  const top = takeTags(file, contents, faults);
  if (description.undescribedImages > 0) faults.push("an image has no description");
  if (top) {
    faults.push(...mendTags(top, description), ...tagFaults(file, top, contents));
    writeTags(file, top, contents);
  } else faults.push("the browser wrote no tags");
  retitleBookmarks(file, description.headings);
  describeLinks(file, description.links);
  attach(file, details.attached);
  writeMetadata(file, details, faults.length === 0);
  return { bytes: await file.write(), faults: distinct(faults) };
}
