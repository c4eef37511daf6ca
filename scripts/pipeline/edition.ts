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
import { digestOf } from "../versions/digest.ts";
import { readFrozen } from "../versions/frozen.ts";
import { pdfName } from "../versions/paths.ts";
import { readManifests } from "../versions/releases.ts";
import { type Compilation, compile } from "./compile.ts";

/** The memorandum, checked and rendered up to the point of printing. */
export interface Edition extends Compilation {
  templates: Templates;
  page: Page;
  cells: string;
  digest: string;
  draft: boolean;
  pdfName: string;
}

function frozenProblems({ root, files }: Project): Diagnostic[] {
  const problems: Diagnostic[] = [];
  // `compile` reports a manifest that cannot be read.
  for (const { version } of attempt([], () => readManifests(files)) ?? [])
    attempt(problems, () => readFrozen(root, version));
  return problems;
}

/** Runs every check. `releasing` drops the draft mark ahead of the freeze. */
export function renderEdition(
  project: Project,
  assets: Assets,
  { releasing, cache }: { releasing?: boolean; cache?: ParseCache } = {},
): Edition {
  const diagnostics = frozenProblems(project);
  const compilation = attempt(diagnostics, () => compile(project.files, cache));
  if (!compilation) throw new Failure(diagnostics);
  const { content, memorandum, releases, texts } = compilation;
  const cells = renderCells(memorandum);
  const digest = digestOf(content, cells);
  const draft = !releasing && releases.find(({ version }) => version === memorandum.version)?.digest !== digest;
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
    digest,
    draft,
    pdfName: pdfName(memorandum.id, memorandum.version, draft),
  };
}
