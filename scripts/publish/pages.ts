// Makes the site's pages from the files that the site holds, so that every publisher writes the same ones.
import { attempt } from "../diagnostics/diagnostic.ts";
import { listBlocks, type Memorandum } from "../document/model.ts";
import { siteView } from "../laboratories/site-view.ts";
import { readFormulaStyles } from "../render/assets.ts";
import type { Templates } from "../render/templates.ts";
import { makeReportView, readReport } from "../versions/compare/report-view.ts";
import { CELLS, CHANGES, CHECKSUMS, PAGE, RESULTS, SNAPSHOT, WORKBOOK } from "../versions/release-files.ts";
import { openSnapshot, parseResults } from "../versions/snapshot.ts";
import type { Catalogue, SiteNames } from "./names.ts";
import { listCompanions, type SiteRelease } from "./survey.ts";

const LABELS = {
  [PAGE]: "Memorandum (web page)",
  [WORKBOOK]: "Values (Excel workbook)",
  [RESULTS]: "Final values (JSON)",
  [CELLS]: "Every figure (TSV)",
};

export interface Pages {
  index: Buffer;
  /** Each version's page of changes, by its name on the site. */
  changes: Map<string, Buffer>;
}

function readText(release: SiteRelease, name: string, names: SiteNames): string {
  return new TextDecoder().decode(listCompanions(release, names).get(name));
}

/** The first g1memo put no snapshot on the site. */
function readMemorandum(release: SiteRelease, names: SiteNames): Memorandum | undefined {
  return attempt([], () => openSnapshot(release.manifest.version, listCompanions(release, names)).memorandum);
}

function readLatestValues([latest, before]: SiteRelease[], names: SiteNames): object | undefined {
  const files = latest && listCompanions(latest, names);
  if (!latest || !files?.has(SNAPSHOT)) return undefined;
  const older = before && parseResults(before.manifest.version, readText(before, RESULTS, names));
  return siteView(openSnapshot(latest.manifest.version, files), older);
}

function makeVersionView({ manifest, files }: SiteRelease, names: SiteNames) {
  const { version } = manifest;
  const companions = Object.entries(LABELS).map(([name, label]) => ({ label, name: names.companion(version, name) }));
  const changes = names.changesPage(version);
  return {
    ...manifest,
    pdf: names.pdf(version),
    changes,
    files: [{ label: "What changed", name: changes }, ...companions.filter(({ name }) => files.has(name))],
  };
}

export function renderPages(
  newestFirst: SiteRelease[],
  names: SiteNames,
  { checksums, index }: Catalogue,
  templates: Templates,
): Pages {
  const { signature, latest } = names;
  const render = (template: string, view: object): Buffer => {
    const page = templates
      .render(template, { ...view, signature, latest, checksums, index, styles: templates.assets.text("site.css") })
      // A user's template may link to the plain name, which in a shared folder is someone else's file.
      .replaceAll(`href="${CHECKSUMS}"`, `href="${checksums}"`);
    // A user's template may have dropped it, and the next run would take the page for someone else's.
    return Buffer.from(page.includes(signature) ? page : `${page}${signature}\n`);
  };
  const versions = newestFirst.map((release) => makeVersionView(release, names));
  const memoranda = newestFirst.map((release) => readMemorandum(release, names));
  const changes = newestFirst.map((release, at): [string, Buffer] => {
    const { version } = release.manifest;
    const [newer, older] = memoranda.slice(at);
    const report = readReport(readText(release, CHANGES, names));
    const view = {
      ...versions[at],
      formulaStyles: readFormulaStyles(),
      corrections: newer && listBlocks(newer, "history")[0]?.entries.at(-1)?.corrections,
      report: templates.render("changes.hbs", makeReportView(report, newer, older, names.companion(version, PAGE))),
    };
    return [names.changesPage(version), render("site-changes.hbs", view)];
  });
  const values = readLatestValues(newestFirst, names);
  return { index: render("site-index.hbs", { ...versions[0], versions, values }), changes: new Map(changes) };
}
