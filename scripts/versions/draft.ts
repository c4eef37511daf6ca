import { compareText, groupBy } from "../common/lists.ts";
import { formatCount } from "../common/text.ts";
import { type Content, type Files, listNarratives } from "../content/model.ts";
import { type Diagnostic, notice } from "../diagnostics/diagnostic.ts";
import { tableLabel } from "../document/labels.ts";
import { listBlocks, type Memorandum } from "../document/model.ts";
import { sha256 } from "../system/files.ts";
import { listInputs } from "./inputs.ts";
import { CELLS } from "./release-files.ts";
import type { Manifest } from "./releases.ts";
import { openSnapshot } from "./snapshot.ts";

/**
 * Returns a digest of the data, words and figures that ignores the layout of the YAML and the wrapping of Markdown.
 * Releases store it, so what goes into it is part of the release format.
 */
export function computeContentDigest(content: Content, cells: string): string {
  const inputs = listInputs(content).map(({ trip, study, receiver, key, value }) =>
    JSON.stringify([trip, study, receiver, key, value]),
  );
  const names = content.trips.flatMap(({ id, legs }) =>
    legs.flatMap(({ leg, receivers }) =>
      receivers.map(({ typedName }) => JSON.stringify([id, leg, typedName.toLowerCase()])),
    ),
  );
  const prose = listNarratives(content).map(([role, { text }]) => {
    const paragraphs = text
      .replace(/<!--.*?-->/gs, "")
      .trim()
      .split(/\n\s*\n/);
    return JSON.stringify([role, paragraphs.map((paragraph) => paragraph.trim().replace(/[ \t\n]+/g, " "))]);
  });
  return sha256([...[...inputs, ...names, ...prose].sort(compareText), cells].join("\n"));
}

/** Returns the released figures that now differ or are gone. Tables, rows and columns are matched by id. */
function listCorrectedFigures(released: Memorandum, memorandum: Memorandum): { where: string; change: string }[] {
  const tables = new Map(listBlocks(memorandum, "table").map(({ table }) => [table.id, table]));
  return listBlocks(released, "table").flatMap(({ number, table }) =>
    table.rows.flatMap(({ key, cells }) => {
      const now = tables.get(table.id)?.rows.find((row) => row.key === key)?.cells;
      return Object.entries(cells)
        .filter(([column, { text }]) => now?.[column]?.text !== text)
        .map(([column, { text }]) => ({
          where: `${tableLabel(number)}, row ${key}`,
          change: `${column} ${text} → ${now?.[column]?.text ?? "dropped"}`,
        }));
    }),
  );
}

/**
 * Tells whether a build is this release: the same content, and every figure that the release printed.
 * A later g1memo may print more cells, or put rows in another order. `frozen` are the release's files.
 */
export function matchRelease(
  { version, digest }: Manifest,
  frozen: Files,
  build: { content: Content; memorandum: Memorandum; cells: string },
): { isSame: boolean; notices: Diagnostic[] } {
  const releasedCells = new TextDecoder().decode(frozen.get(CELLS));
  if (computeContentDigest(build.content, releasedCells) !== digest) return { isSame: false, notices: [] };
  const corrected =
    releasedCells === build.cells
      ? []
      : listCorrectedFigures(openSnapshot(version, frozen).memorandum, build.memorandum);
  if (corrected.length === 0) return { isSame: true, notices: [] };
  const message = [
    `The content is that of ${version}, but this g1memo corrects ${formatCount(corrected.length, "figure")} of it, so the build is a draft:`,
    ...[...groupBy(corrected, ({ where }) => where)].map(
      ([where, own]) => `  ${where}: ${own.map(({ change }) => change).join("; ")}`,
    ),
  ];
  const hint = `The frozen ${version} stays as it is. The next version carries the correction: g1memo release VERSION --summary "what is new"`;
  return { isSame: false, notices: [notice("figure-corrected", undefined, message.join("\n"), hint)] };
}
