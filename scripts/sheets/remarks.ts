import { distinct } from "../common/lists.ts";
import type { Place } from "../diagnostics/diagnostic.ts";
import { isPlain } from "../tables/kinds.ts";
import type { Line } from "./body.ts";
import { isBlank, quoteShort, refuseCell, type SheetCell } from "./grid.ts";
import type { Column } from "./header.ts";
import { readSpanner } from "./headings.ts";
import { splitMarks, splitNote } from "./marks.ts";
import { readWording, saysOtherKind } from "./wording.ts";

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

  /** Returns the footnote with this mark. Where several tables have one, the nearest below counts. */
  find(mark: string, cell: SheetCell, block: number): Line {
    const all = this.lines.filter((line) => line.mark === mark);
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

export const YES = /^(yes|y|true|1|x|oui|vrai|relative|[✓✔])$/i;

/** Words about one row. */
export interface Remark {
  text: string;
  place: Place;
  /** Whatever the remark says besides the kind of delay becomes the row's note. */
  isNote?: boolean;
  /** The values that carry its mark. */
  on?: string[];
}

/** Gathers the words about one row, from its cells and from the footnotes that they lead to. */
export class Remarks {
  readonly all: Remark[] = [];

  private readonly footnotes: Footnotes;
  private readonly block: number;

  constructor(footnotes: Footnotes, block: number) {
    this.footnotes = footnotes;
    this.block = block;
  }

  /** Adds the footnotes of these marks, and fails on a mark that has none. */
  follow(marks: readonly string[], cell: SheetCell, on?: string): void {
    for (const mark of marks) {
      const { text, place } = this.footnotes.find(mark, cell, this.block);
      this.all.push({ text, place, isNote: true, on: on ? [on] : undefined });
    }
  }

  /** Adds the footnotes of those marks that have one. The others may be plain text. */
  followKnown(marks: readonly string[], cell: SheetCell, on?: string): void {
    this.follow(
      marks.filter((mark) => this.footnotes.has(mark)),
      cell,
      on,
    );
  }

  /** Returns the name in a cell such as "NAME (TOTDLY)", and keeps the rest as a remark. */
  takeFromName(cell: SheetCell): SheetCell {
    const [, name, words = ""] =
      /^(.+?) ?[([]([^()]+)[)\]]$/.exec(cell.text) ?? /^(\S+?)[,:]? (.+)$/.exec(cell.text) ?? [];
    const { kind, relative } = readSpanner(words) ?? {};
    if (!name || !(kind || relative)) return cell;
    this.all.push({ text: words, place: cell.place });
    return { ...cell, text: name };
  }

  addNote(cell: SheetCell): void {
    const { text, marks } = splitNote(cell.text);
    const isLetter = /^[a-z]$/i.test(cell.text) && !this.footnotes.has(cell.text);
    if (!text && !isLetter) this.follow(marks, cell);
    else {
      this.all.push({ text: cell.text, place: cell.place, isNote: true });
      this.followKnown(splitMarks(text).marks, cell);
    }
  }

  /** A column that is not used may still say what the row is: under "Type", or with a yes under "TOTDLY". */
  addUnused(cell: SheetCell, column: Column): void {
    const heading = column.heading.text;
    if (isBlank(cell)) return;
    const split = heading && !/note|remar|comment/i.test(heading) ? splitMarks : splitNote;
    if (!/\d\(/.test(cell.text)) this.followKnown(split(cell.text).marks, cell);
    if (saysOtherKind(readWording(heading))) {
      if (YES.test(cell.text) && cell.text !== "1")
        this.all.push({ text: heading.replace("?", ""), place: column.heading.place });
    } else if (isPlain(column))
      this.all.push({ text: heading ? `${heading}: ${cell.text}` : cell.text, place: cell.place });
  }
}
