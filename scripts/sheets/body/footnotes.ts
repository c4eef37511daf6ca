import { distinct } from "../../diagnostics/words.ts";
import { quoted, refuseCell, type SheetCell } from "../grid.ts";
import type { Line } from "./lines.ts";

/** The footnotes around a table, and which of them a mark has led to. */
export class Footnotes {
  readonly used = new Set<Line>();

  private readonly lines: readonly Line[];

  constructor(lines: readonly Line[]) {
    this.lines = lines.filter(({ mark }) => mark);
  }

  has(mark: string): boolean {
    return this.lines.some((line) => line.mark === mark);
  }

  /** Where tables follow one another, each with its footnotes, the nearest below count. */
  of(mark: string, cell: SheetCell, block: number): Line {
    const all = this.lines.filter((line) => line.mark === mark);
    const nearest = (all.find((line) => line.block >= block) ?? all.at(-1))?.block;
    const found = all.filter((line) => line.block === nearest);
    if (!found[0]) {
      const message = `${quoted(cell.text)} has the footnote mark ${mark}, but no footnote explains it, so what it means is ambiguous.`;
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
