import type { DescribedRow } from "./describe.ts";
import { isTag, type Tag, tagsIn } from "./tags.ts";

/** A header that is printed again on the next page is read only once. */
function keepFirstPage(row: Tag): void {
  const tags = tagsIn(row);
  const [first] = tags.flatMap(({ kids }) => kids.flatMap((kid) => (isTag(kid) ? [] : kid.page)));
  for (const tag of tags) tag.kids = tag.kids.filter((kid) => isTag(kid) || "annotation" in kid || kid.page === first);
}

function isRectangular(rows: readonly DescribedRow[]): boolean {
  const widths = rows.map(() => 0);
  rows.forEach(({ cells }, at) => {
    for (const cell of cells)
      for (let row = at; row < at + cell.rows; row++) widths[row] = (widths[row] ?? 0) + cell.columns;
  });
  return widths.every((width) => width === widths[0]);
}

/**
 * Chromium drops the empty cells, which moves each value behind one under the wrong column. They are put back from the
 * page's own table. Gives false where the two do not agree.
 */
function mendTable(table: Tag, described: readonly DescribedRow[]): boolean {
  const rowsIn = (tag: Tag): Tag[] => tag.kids.filter(isTag).flatMap((kid) => (kid.role === "TR" ? kid : rowsIn(kid)));
  const tagged = rowsIn(table);
  const rows: Tag[] = [];
  for (const { head, cells } of described) {
    const filled = cells.filter(({ empty }) => !empty).length;
    const row = filled > 0 ? tagged.shift() : { role: "TR", kids: [] };
    const kept = row?.kids.filter(isTag) ?? [];
    if (!row || kept.length !== filled || row.kids.length !== filled) return false;
    if (head) keepFirstPage(row);
    row.kids = cells.map(({ heading, empty, columns, rows: down }) => {
      const cell: Tag = (empty ? undefined : kept.shift()) ?? { role: "TD", kids: [] };
      if (heading && !empty) Object.assign(cell, { role: "TH", scope: cell.scope ?? (head ? "/Column" : "/Row") });
      cell.attributes = (columns > 1 ? `/ColSpan ${columns}` : "") + (down > 1 ? `/RowSpan ${down}` : "");
      return cell;
    });
    rows.push(row);
  }
  if (tagged.length > 0) return false;
  table.kids = [...table.kids.filter((kid) => isTag(kid) && kid.role === "Caption"), ...rows];
  return true;
}

/** Gives what could not be mended. The browser is blamed only where the page's own tables are sound. */
export function mendTables(tagged: readonly Tag[], described: readonly DescribedRow[][]): string[] {
  const agree = tagged.length === described.length && tagged.every((tag, at) => mendTable(tag, described[at] ?? []));
  if (!described.every(isRectangular)) return ["a table has rows of different lengths"];
  if (agree) return [];
  const hasHeader = (rows: readonly DescribedRow[]): boolean =>
    rows.some(({ cells }) => cells.some(({ heading }) => heading));
  return [
    described.every(hasHeader) ? "the browser did not tag a table as the page has it" : "a table has no header cells",
  ];
}
