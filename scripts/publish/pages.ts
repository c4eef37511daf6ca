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
import { readText, type SiteRelease } from "./survey.ts";

const LABELS = {
  [PAGE]: "Memorandum (web page)",
  [WORKBOOK]: "Values (Excel workbook)",
  [RESULTS]: "Final values (JSON)",
  [CELLS]: "Every figure (TSV)",
};

interface Pages {
  index: Buffer;
  /** Each version's page of changes, by its name on the site. */
  changes: Map<string, Buffer>;
}

/** The first g1memo put no snapshot on the site. */
function readMemorandum({ manifest, files }: SiteRelease): Memorandum | undefined {
  return attempt([], () => openSnapshot(manifest.version, files).memorandum);
}

function readLatestValues([latest, before]: SiteRelease[]): object | undefined {
  if (!latest?.files.has(SNAPSHOT)) return undefined;
  const older = before && parseResults(before.manifest.version, readText(before, RESULTS));
  return siteView(openSnapshot(latest.manifest.version, latest.files), older);
}

function makeVersionView({ manifest, files }: SiteRelease, names: SiteNames) {
  const { version } = manifest;
  const companions = Object.entries(LABELS)
    .filter(([name]) => files.has(name))
    .map(([name, label]) => ({ label, name: names.companion(version, name) }));
  const changes = names.changesPage(version);
  return {
    ...manifest,
    pdf: names.pdf(version),
    changes,
    files: [{ label: "What changed", name: changes }, ...companions],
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
  const memoranda = newestFirst.map(readMemorandum);
  const changes = newestFirst.map((release, at): [string, Buffer] => {
    const { version } = release.manifest;
    const [newer, older] = memoranda.slice(at);
    const report = readReport(readText(release, CHANGES));
    const view = {
      ...versions[at],
      formulaStyles: readFormulaStyles(),
      corrections: newer && listBlocks(newer, "history")[0]?.entries.at(-1)?.corrections,
      report: templates.render("changes.hbs", makeReportView(report, newer, older, names.companion(version, PAGE))),
    };
    return [names.changesPage(version), render("site-changes.hbs", view)];
  });
  const values = readLatestValues(newestFirst);
  return { index: render("site-index.hbs", { ...versions[0], versions, values }), changes: new Map(changes) };
}
