import type { Files } from "../content/model.ts";
import type { ParseCache } from "../content/parse-cache.ts";
import { attempt, type Diagnostic, Failure, hasErrors } from "../diagnostics/diagnostic.ts";
import { arrange } from "../diagnostics/format.ts";
import type { Project } from "../project/load.ts";
import type { Assets } from "../render/assets.ts";
import { renderCells } from "../render/cells.ts";
import { imagesOf } from "../render/figure-files.ts";
import { missingGlyphs } from "../render/glyphs.ts";
import { type Page, renderHtml } from "../render/html.ts";
import { Templates } from "../render/templates.ts";
import { storedResults } from "../versions/corrections.ts";
import { matchRelease } from "../versions/draft.ts";
import { readFrozen } from "../versions/frozen.ts";
import { pastRewritten } from "../versions/past-network.ts";
import { pdfName } from "../versions/paths.ts";
import { readManifests } from "../versions/releases.ts";
import { type Compilation, compile } from "./compile.ts";

/** The memorandum, checked and rendered up to the point of printing. */
export interface Edition extends Compilation {
  templates: Templates;
  page: Page;
  cells: string;
  /** Whether its version is frozen, with this very content. */
  isReleased: boolean;
  draft: boolean;
  pdfName: string;
}

/** The files of each release that is whole, by its version. */
function readReleases({ root, files }: Project, diagnostics: Diagnostic[]): Map<string, Files> {
  const frozen = new Map<string, Files>();
  // `compile` reports a manifest that cannot be read.
  for (const { version } of attempt([], () => readManifests(files)) ?? [])
    attempt(diagnostics, () => frozen.set(version, readFrozen(root, version)));
  return frozen;
}

/** Holds a build against the release of its own version, and against the latest. */
function checkAgainstReleases(
  compilation: Compilation,
  cells: string,
  frozen: Map<string, Files>,
  { files }: Project,
  diagnostics: Diagnostic[],
): { isReleased: boolean } {
  const { content, memorandum, releases } = compilation;
  const [own, latest] = [releases.find(({ version }) => version === memorandum.version), releases.at(-1)];
  const [ownFiles, latestFiles] = [own && frozen.get(own.version), latest && frozen.get(latest.version)];
  const match = own && ownFiles && matchRelease(own, ownFiles, { content, memorandum, cells });
  diagnostics.push(...(match?.notices ?? []));
  if (latest && latestFiles)
    diagnostics.push(...pastRewritten(content, latestFiles, () => storedResults(files, latest.version)));
  return { isReleased: Boolean(match?.isSame) };
}

/** Runs every check. `releasing` drops the draft mark ahead of the freeze. */
export function renderEdition(
  project: Project,
  assets: Assets,
  { releasing, cache }: { releasing?: boolean; cache?: ParseCache } = {},
): Edition {
  const diagnostics: Diagnostic[] = [];
  const frozen = readReleases(project, diagnostics);
  const compilation = attempt(diagnostics, () => compile(project.files, cache));
  if (!compilation) throw new Failure(diagnostics);
  const { content, memorandum, texts } = compilation;
  const cells = renderCells(memorandum);
  const { isReleased } = checkAgainstReleases(compilation, cells, frozen, project, diagnostics);
  const draft = !releasing && !isReleased;
  const templates = new Templates(assets);
  const page = attempt(diagnostics, () =>
    renderHtml(memorandum, { templates, figures: imagesOf(content.sources), draft }, diagnostics),
  );
  if (page && !content.memo.settled?.["missing-glyph"]) diagnostics.push(...missingGlyphs(page.bare, templates, texts));
  const arranged = arrange([...compilation.diagnostics, ...diagnostics], texts);
  if (!page || hasErrors(arranged)) throw new Failure(arranged);
  return {
    ...compilation,
    diagnostics: arranged,
    templates,
    page,
    cells,
    isReleased,
    draft,
    pdfName: pdfName(memorandum.id, memorandum.version, draft),
  };
}
