import { distinct, groupBy } from "../../common/lists.ts";
import { type Cell, quoteShort, refuseCell } from "../read/grid.ts";
import type { Line } from "./lines.ts";

/** The footnotes around a table, and which of them a mark has led to. */
export class Footnotes {
  readonly used = new Set<Line>();

  private readonly byMark: Map<string | undefined, Line[]>;

  constructor(lines: readonly Line[]) {
    this.byMark = groupBy(lines, ({ mark }) => mark);
  }

  has(mark: string): boolean {
    return mark !== "" && this.byMark.has(mark);
  }

  /** Returns the footnote with this mark. Where several tables have one, the nearest below counts. */
  find(mark: string, cell: Cell, block: number): Line {
    const all = this.byMark.get(mark) ?? [];
    const nearest = (all.find((line) => line.block >= block) ?? all.at(-1))?.block;
    const found = all.filter((line) => line.block === nearest);
    if (!found[0]) {
      const message = `${quoteShort(cell.text)} has the footnote mark ${mark}, but no footnote explains it, so what it means is ambiguous.`;
      const hint = `Add the footnote below the table, as "(${mark}) Its text.", or remove the mark.`;
      refuseCell(cell, "unknown-footnote", message, hint.replace(/\(([^\w]+)\)/, "$1"));
    }
    if (distinct(found.map(({ text }) => text)).length > 1) {
      const message = `The mark ${mark} is ambiguous: lines ${found.map(({ place }) => place.line).join(" and ")} both explain it.`;
      refuseCell(cell, "unknown-footnote", message, "Give each footnote its own mark.");
    }
    for (const line of found) this.used.add(line);
    return found[0];
  }
}
