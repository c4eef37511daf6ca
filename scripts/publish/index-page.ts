import { siteView } from "../laboratories/site-view.ts";
import type { Templates } from "../render/templates.ts";
import { CELLS, CHANGES, CHECKSUMS, PAGE, RESULTS, SNAPSHOT, WORKBOOK } from "../versions/release-files.ts";
import { openSnapshot, parseResults } from "../versions/snapshot.ts";
import type { SiteNames } from "./names.ts";
import { listCompanions, type SiteRelease } from "./survey.ts";

const LABELS = { [PAGE]: "HTML", [WORKBOOK]: "Workbook", [CHANGES]: CHANGES, [CELLS]: CELLS, [RESULTS]: RESULTS };

/** Reads the values from the site, so that every publisher writes the same page. An earlier g1memo put none there. */
function readLatestValues([latest, before]: SiteRelease[], names: SiteNames): object | undefined {
  const files = latest && listCompanions(latest, names);
  if (!latest || !files?.has(SNAPSHOT)) return undefined;
  const older =
    before &&
    parseResults(before.manifest.version, new TextDecoder().decode(listCompanions(before, names).get(RESULTS)));
  return siteView(openSnapshot(latest.manifest.version, files), older);
}

/** `checksums` is the name that they have on this site. */
export function renderIndexPage(
  newestFirst: SiteRelease[],
  names: SiteNames,
  checksums: string,
  templates: Templates,
): Buffer {
  const versions = newestFirst.map(({ manifest, files }) => ({
    ...manifest,
    pdf: names.pdf(manifest.version),
    files: Object.entries(LABELS)
      .map(([name, label]) => ({ label, name: names.companion(manifest.version, name) }))
      .filter(({ name }) => files.has(name)),
  }));
  const { signature, latest } = names;
  const page = templates
    .render("site-index.hbs", {
      ...versions[0],
      signature,
      latest,
      checksums,
      versions,
      values: readLatestValues(newestFirst, names),
    })
    // A user's template may link to the plain name, which in a shared folder is someone else's file.
    .replaceAll(`href="${CHECKSUMS}"`, `href="${checksums}"`);
  // A user's template may have dropped it, and the next run would take the index for someone else's.
  return Buffer.from(page.includes(signature) ? page : `${page}${signature}\n`);
}
