import { attempt, type Diagnostic, Failure, hasErrors } from "../diagnostics/diagnostic.ts";
import { arrangeDiagnostics } from "../diagnostics/format.ts";
import type { Project } from "../project/load.ts";
import type { Assets } from "../render/assets.ts";
import { collectImages } from "../render/figure-files.ts";
import { checkGlyphs } from "../render/glyphs.ts";
import { type Page, renderHtml } from "../render/html.ts";
import { Templates } from "../render/templates.ts";
import { pdfName } from "../versions/release-files.ts";
import { type CheckedCompilation, compileAgainstReleases } from "./compile.ts";

/** The memorandum, checked and rendered up to the point of printing. */
export interface Edition extends CheckedCompilation {
  templates: Templates;
  page: Page;
  draft: boolean;
  pdfName: string;
}

/** Runs every check and renders the page. `releasing` drops the draft mark before the version is frozen. */
export function renderEdition(project: Project, assets: Assets, { releasing = false } = {}): Edition {
  const diagnostics: Diagnostic[] = [];
  const compilation = compileAgainstReleases(project, diagnostics);
  const { content, memorandum, texts, isReleased } = compilation;
  const draft = !releasing && !isReleased;
  const templates = new Templates(assets);
  const page = attempt(diagnostics, () =>
    renderHtml(memorandum, { templates, figures: collectImages(content.sources), draft }, diagnostics),
  );
  if (page && !content.memo.settled?.["missing-glyph"]) diagnostics.push(...checkGlyphs(page.bare, templates, texts));
  const arranged = arrangeDiagnostics([...compilation.diagnostics, ...diagnostics], texts);
  if (!page || hasErrors(arranged)) throw new Failure(arranged);
  return {
    ...compilation,
    diagnostics: arranged,
    templates,
    page,
    draft,
    pdfName: pdfName(memorandum.id, memorandum.version, draft),
  };
}
