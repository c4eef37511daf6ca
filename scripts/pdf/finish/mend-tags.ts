import type { DescribedRow, Description } from "./describe.ts";
import { pdfString } from "./file.ts";
import { isTag, type Leaf, listTags, type Tag } from "./tags.ts";

/** A header that is printed again on the next page is read only once. */
function keepFirstPage(row: Tag): void {
  const tags = listTags(row);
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
 * page's own table. Returns false where the two do not agree.
 */
function mendTable(table: Tag, described: readonly DescribedRow[]): boolean {
  const listRows = (tag: Tag): Tag[] =>
    tag.kids.filter(isTag).flatMap((kid) => (kid.role === "TR" ? kid : listRows(kid)));
  const tagged = listRows(table);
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

/** Mends the tables and returns the faults that remain. The browser is blamed only if the page's tables are sound. */
function mendTables(tagged: readonly Tag[], described: readonly DescribedRow[][]): string[] {
  // Every table is tried, even after one has failed.
  const agree =
    tagged.length === described.length && tagged.map((tag, at) => mendTable(tag, described[at] ?? [])).every(Boolean);
  if (!described.every(isRectangular)) return ["a table has rows of different lengths"];
  if (agree) return [];
  const hasHeader = (rows: readonly DescribedRow[]): boolean =>
    rows.some(({ cells }) => cells.some(({ heading }) => heading));
  return [
    described.every(hasHeader) ? "the browser did not tag a table as the page has it" : "a table has no header cells",
  ];
}

/** Each of the LABELS gives its tag this role or these attributes. */
const LABELLED: Record<string, Partial<Tag>> = {
  "x-caption": { role: "Caption" },
  "x-code": { role: "Code" },
  "x-contents": { role: "TOC" },
  "x-formula": { role: "Formula" },
  "x-note": { role: "Note" },
  "x-numbered": { attributes: "/O /List /ListNumbering /Decimal" },
  "x-struck": { attributes: "/O /Layout /TextDecorationType /LineThrough" },
  "x-inserted": { attributes: "/O /Layout /TextDecorationType /Underline" },
};

function hasRole(kid: Tag | Leaf | undefined, role: string): kid is Tag {
  return kid !== undefined && isTag(kid) && kid.role === role;
}

function listLeaves(tag: Tag): Leaf[] {
  return tag.kids.flatMap((kid) => (isTag(kid) ? listLeaves(kid) : kid));
}

function mendKids(tag: Tag): void {
  if (tag.role === "TOC") for (const kid of tag.kids) if (hasRole(kid, "LI")) kid.role = "TOCI";
  if (tag.role === "LI") {
    const label = hasRole(tag.kids[0], "Lbl") ? tag.kids.splice(0, 1) : [];
    tag.kids = [...label, { role: "LBody", kids: tag.kids }];
  }
  if (tag.role === "Figure" || tag.role === "Formula") tag.kids = listLeaves(tag);
  if (tag.kids.every((kid) => "stretch" in kid) || tag.role === "TR") return;
  tag.kids = tag.kids.flatMap((kid, at) => {
    const next = tag.kids[at + 1];
    if (hasRole(kid, "Caption") && hasRole(next, "Table")) {
      next.kids.unshift(kid);
      return [];
    }
    return "annotation" in kid && tag.role !== "Link" ? { role: "Link", kids: [kid] } : kid;
  });
}

/** Makes Chromium's tags say what the page says, and returns the faults that could not be mended. */
export function mendTags(top: Tag, { formulas, tables }: Description): string[] {
  for (const tag of listTags(top)) if (tag.label) Object.assign(tag, LABELLED[tag.label]);
  const mend = (tag: Tag): void => {
    mendKids(tag);
    for (const kid of tag.kids) if (isTag(kid)) mend(kid);
  };
  mend(top);

  const tags = listTags(top);
  for (const tag of tags)
    if (tag.role === "Formula") tag.alt = pdfString(formulas[`${tag.label}-${tag.index}`] || "Formula");
  const filled = tables.filter((rows) => rows.some(({ cells }) => cells.some(({ empty }) => !empty)));
  const tagged = tags.filter(({ role }) => role === "Table");
  return mendTables(tagged, filled);
}
