import { quoted, refuseCell, type SheetCell } from "../grid.ts";
import { splitMarks } from "../marks.ts";
import { withoutUncertainty } from "../numbers.ts";
import type { Footnotes } from "./footnotes.ts";

/** A value's cell, taken apart. */
export interface Figure {
  text: string;
  marks: string[];
  hasUncertainty?: boolean;
}

const BRACKETED = /^([^(]*\d)( ?)\((\d\d?)\)( ?ns)?(.*)$/;

/** The (3) of 55.4(3) may be an uncertainty or a footnote mark. The rest of the table has to tell which. */
export function figureSplitter(
  figures: readonly SheetCell[],
  otherMarks: ReadonlySet<string>,
  footnotes: Footnotes,
): (cell: SheetCell) => Figure {
  const bracketed = figures.flatMap(({ text }) => {
    const [, , space, digits] = BRACKETED.exec(text) ?? [];
    return digits ? [{ space, digits }] : [];
  });
  return (cell) => {
    const [, value, space, digits, , after = ""] = BRACKETED.exec(cell.text) ?? [];
    if (value && digits && !/±|\+\/-/.test(value)) {
      const isHabit = bracketed.some((other) => other.space === space && !footnotes.has(other.digits));
      if (footnotes.has(digits) && (isHabit || (!space && otherMarks.has(digits)))) {
        const message = `${quoted(cell.text)} is ambiguous: (${digits}) may be an uncertainty or a footnote mark.`;
        refuseCell(cell, "ambiguous-number", message, `Write an uncertainty with ±, and a mark as [${digits}].`);
      }
      const isEverywhere = bracketed.length > 1 && bracketed.length === figures.length;
      const differ = bracketed.some((other) => other.digits !== digits);
      const rest = splitMarks(after);
      if (!footnotes.has(digits) && !rest.text.trim() && (!space || (isEverywhere && differ)))
        return { text: value, marks: rest.marks, hasUncertainty: true };
    }
    const { text, marks } = splitMarks(cell.text);
    const alone = withoutUncertainty(text);
    return { text: alone ?? text, marks, hasUncertainty: alone !== undefined };
  };
}
