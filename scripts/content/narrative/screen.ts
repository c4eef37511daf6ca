import { fail } from "../../diagnostics/diagnostic.ts";
import { LIMITS } from "../limits.ts";

const DEEP = new RegExp(
  `^(?:[ \\t]*(?:>|[-+*][ \\t]|\\d{1,9}[.)][ \\t])){${LIMITS.nesting + 1}}|^[ \\t]{${LIMITS.nesting * 4},}[-+*>\\d]`,
);
const ITEM = /^([ \t>]*)(?:[-+*]|(\d{1,9})([.)]))[ \t\u00a0]+\S/;
const RULE = /^[ \t>]*\|? *:?-+:? *(?:\| *:?-+:? *)*\|? *$/;

function prefixOf(line: string): string {
  return /^[ \t>]*/.exec(line)?.[0] ?? "";
}

function cellsIn(line: string): number {
  return line
    .slice(prefixOf(line).length)
    .trimEnd()
    .replace(/^\||\\.|\|$/g, "")
    .split("|").length;
}

/** Follows a run of lines, and tells which of them surely start an item of a list or a row of a table. */
class Run {
  /** The width of the table that it is in. */
  cells = 0;

  private readonly numbered = new Set<string>();
  private previous: string | undefined;

  startsItem(line: string): boolean {
    const previous = this.previous;
    this.previous = line;
    const [item, prefix, number, sign] = ITEM.exec(line) ?? [];
    const sameLevel = previous !== undefined && prefixOf(line) === prefixOf(previous);
    if (this.cells > 0 && sameLevel && /^[ \t>]*(?:\||[^-+*#`~_=<[\s>].*\|)/.test(line) && !item) return true;
    const isRule = sameLevel && line.includes("|") && RULE.test(line) && cellsIn(line) === cellsIn(previous);
    this.cells = isRule && !ITEM.test(previous) && !item ? cellsIn(line) : 0;
    if (!item)
      return (
        this.cells > 0 ||
        (/^[ \t>]*#{1,6} |^ {0,3}\[[^\]]{1,200}\]: /.test(line) &&
          (previous === undefined || /^\W*[#[]/.test(previous) || /^[ \t>]*#/.test(line)))
      );
    // Only the number 1 can start a list in the middle of a paragraph.
    if (number && (number === "1" || previous === undefined)) this.numbered.add(`${prefix}${sign}`);
    return !number || [0, 1, 2, 3].some((pad) => this.numbered.has(`${" ".repeat(pad)}${prefix}${sign}`));
  }
}

/** Markdown parsers slow down with the square of a paragraph's marks, of its nesting, and of a file's lists and quotes. */
export function screen(file: string, text: string): void {
  const totals = { items: 0, cells: 0, effort: 0 };
  let [run, paragraph] = [new Run(), { line: 1, characters: 0, marks: 0 }];
  for (const [index, line] of text.split("\n").entries()) {
    const refuse = (message: string, hint: string, at = index + 1): never =>
      fail("limit", message, hint, { file, line: at, column: 1 });
    if (DEEP.test(line)) refuse(`This is nested deeper than the limit of ${LIMITS.nesting} levels.`, "Flatten it.");
    const isEmpty = /^[ \t>]*$/.test(line);
    const isItem = !isEmpty && line.length <= LIMITS.paragraphCharacters && run.startsItem(line);
    if (isEmpty) run = new Run();
    if (isEmpty || isItem) paragraph = { line: index + (isEmpty ? 2 : 1), characters: 0, marks: 0 };
    if (isEmpty) continue;
    const marks = line.match(/[[*_~]/g)?.length ?? 0;
    totals.items += Number(isItem || (paragraph.characters === 0 && prefixOf(line).includes(">")));
    totals.cells += run.cells && Math.max(run.cells, cellsIn(line));
    totals.effort += (paragraph.marks + marks) ** 2 - paragraph.marks ** 2;
    paragraph.characters += line.length + 1;
    paragraph.marks += marks;
    if (paragraph.characters > LIMITS.paragraphCharacters + 1 || paragraph.marks > LIMITS.paragraphMarks) {
      const message = `This paragraph is over the limit of ${LIMITS.paragraphCharacters} characters or ${LIMITS.paragraphMarks} marks.`;
      refuse(message, "Split it with empty lines.", paragraph.line);
    }
    if (totals.items > LIMITS.listItems || totals.cells > LIMITS.tableCells) {
      const message = `Here this file passes the limit of ${LIMITS.listItems} items, rows and quotes, or ${LIMITS.tableCells} cells.`;
      refuse(message, "Move long lists to a document of their own, and link to it.");
    }
    if (totals.effort > LIMITS.densestParagraphs * LIMITS.paragraphMarks ** 2)
      refuse(
        "Here this file passes the limit on paragraphs that are dense with [ * _ ~.",
        "Split them with empty lines.",
      );
  }
}
