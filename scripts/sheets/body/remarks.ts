import { fail, type Place } from "../../diagnostics/diagnostic.ts";
import { isPlain } from "../../tables/kinds.ts";
import { isBlank, quoted, type SheetCell } from "../grid.ts";
import { type Column, UNIT_HINT } from "../header/header.ts";
import { spannerNature } from "../header/headings.ts";
import { splitMarks, splitNote } from "../marks.ts";
import { isTelling, wordingOf } from "../words/wording.ts";
import { YES } from "./cell-values.ts";
import type { Footnotes } from "./footnotes.ts";

/** Words about one row. */
export interface Remark {
  text: string;
  place: Place;
  /** What it does not say of the row's nature becomes the row's note. */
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

  /** Fails on a mark that no footnote explains. */
  follow(marks: readonly string[], cell: SheetCell, on?: string): void {
    for (const mark of marks) {
      const { text, place } = this.footnotes.of(mark, cell, this.block);
      this.all.push({ text, place, isNote: true, on: on ? [on] : undefined });
    }
  }

  /** For text in which what looks like a mark need not be one. */
  followKnown(marks: readonly string[], cell: SheetCell, on?: string): void {
    this.follow(
      marks.filter((mark) => this.footnotes.has(mark)),
      cell,
      on,
    );
  }

  /** The name in a cell such as "NAME (TOTDLY)". */
  takeFromName(cell: SheetCell): SheetCell {
    const [, name, words = ""] =
      /^(.+?) ?[([]([^()]+)[)\]]$/.exec(cell.text) ?? /^(\S+?)[,:]? (.+)$/.exec(cell.text) ?? [];
    const { kind, relative } = spannerNature(words) ?? {};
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
    if (/^unit[eé]?s?$/i.test(heading) && !/\b(ns|nsec|nanosecon)/i.test(cell.text))
      fail("ambiguous-number", `This row's unit is ${quoted(cell.text)}.`, UNIT_HINT, cell.place);
    const split = heading && !/note|remar|comment/i.test(heading) ? splitMarks : splitNote;
    if (!/\d\(/.test(cell.text)) this.followKnown(split(cell.text).marks, cell);
    if (isTelling(wordingOf(heading))) {
      if (YES.test(cell.text) && cell.text !== "1")
        this.all.push({ text: heading.replace("?", ""), place: column.heading.place });
    } else if (isPlain(column))
      this.all.push({ text: heading ? `${heading}: ${cell.text}` : cell.text, place: cell.place });
  }
}
