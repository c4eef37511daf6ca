import type { Templates } from "../render/templates.ts";
import { CHECKSUMS, MANIFEST } from "../versions/paths.ts";
import type { Manifest } from "../versions/releases.ts";
import { COMPANIONS, type SiteNames } from "./names.ts";

/** `checksums` is the name that they have on this site. */
export function indexPage(newestFirst: Manifest[], names: SiteNames, checksums: string, templates: Templates): Buffer {
  const labels = COMPANIONS.filter((name) => name !== MANIFEST);
  const versions = newestFirst.map((manifest) => ({
    ...manifest,
    pdf: names.pdf(manifest.version),
    files: labels.map((label) => ({ label, name: names.companion(manifest.version, label) })),
  }));
  const { signature, latest } = names;
  const page = templates
    .render("site-index.hbs", { ...newestFirst[0], signature, latest, checksums, versions })
    // A user's template may link to the plain name, which in a shared folder is someone else's file.
    .replaceAll(`href="${CHECKSUMS}"`, `href="${checksums}"`);
  // A user's template may have dropped it, and the next run would take the index for someone else's.
  return Buffer.from(page.includes(signature) ? page : `${page}${signature}\n`);
}
