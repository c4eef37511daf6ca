import { fail } from "../../diagnostics/diagnostic.ts";
import { LIMITS } from "../limits.ts";

const TOO_DEEP = new RegExp(
  `^(?:[ \\t]*(?:>|[-+*][ \\t]|\\d{1,9}[.)][ \\t])){${LIMITS.nesting + 1}}|^[ \\t]{${LIMITS.nesting * 4},}[-+*>\\d]`,
);
const ITEM = /^([ \t>]*)(?:[-+*]|(\d{1,9})([.)]))[ \t\u00a0]+\S/;
const TABLE_RULE = /^[ \t>]*\|? *:?-+:? *(?:\| *:?-+:? *)*\|? *$/;

function getLinePrefix(line: string): string {
  return /^[ \t>]*/.exec(line)?.[0] ?? "";
}

function countCells(line: string): number {
  return line
    .slice(getLinePrefix(line).length)
    .trimEnd()
    .replace(/^\||\\.|\|$/g, "")
    .split("|").length;
}

/** Follows a run of lines, and tells which of them surely start an item of a list or a row of a table. */
class LineRun {
  /** The number of columns of the table that the run is in, or 0 outside a table. */
  cells = 0;

  private readonly numbered = new Set<string>();
  private previous: string | undefined;

  startsItem(line: string): boolean {
    const previous = this.previous;
    this.previous = line;
    const [item, prefix, number, sign] = ITEM.exec(line) ?? [];
    const sameLevel = previous !== undefined && getLinePrefix(line) === getLinePrefix(previous);
    if (this.cells > 0 && sameLevel && /^[ \t>]*(?:\||[^-+*#`~_=<[\s>].*\|)/.test(line) && !item) return true;
    const isRule =
      sameLevel && line.includes("|") && TABLE_RULE.test(line) && countCells(line) === countCells(previous);
    this.cells = isRule && !ITEM.test(previous) && !item ? countCells(line) : 0;
    if (!item) {
      const isHeading = /^[ \t>]*#{1,6} /.test(line);
      const isLinkDefinition = /^ {0,3}\[[^\]]{1,200}\]: /.test(line);
      const mayDefineLink = previous === undefined || /^\W*[#[]/.test(previous);
      return this.cells > 0 || isHeading || (isLinkDefinition && mayDefineLink);
    }
    // Only the number 1 can start a list in the middle of a paragraph.
    if (number && (number === "1" || previous === undefined)) this.numbered.add(`${prefix}${sign}`);
    return !number || [0, 1, 2, 3].some((pad) => this.numbered.has(`${" ".repeat(pad)}${prefix}${sign}`));
  }
}

/** Empties the lines of fenced code. A fence is trusted only at the margin, and with no indented one before it. */
function blankFencedCode(lines: readonly string[]): string[] {
  let [open, isSure] = ["", true];
  return lines.map((line) => {
    const [, indent, fence = "", rest = ""] = /^([ \t]*)(`{3,}|~{3,})(.*)$/.exec(line) ?? [];
    const wasOpen = Boolean(open);
    isSure &&= !indent;
    if (!isSure || (open && fence.startsWith(open) && !rest.trim())) open = "";
    else if (!open && !rest.includes("`")) open = fence;
    return open || (wasOpen && isSure) ? "" : line;
  });
}

/** Fails on a file that would stall the parser, whose time grows with the square of marks, nesting and blocks. */
export function checkMarkdownSize(file: string, text: string): void {
  const refuse = (line: number, message: string, hint: string): never =>
    fail("limit", message, hint, { file, line, column: 1 });
  const refuseSize = (line: number, limit: string): never =>
    refuse(
      line,
      `Here this file passes the limit of ${limit}.`,
      "Move some of it to a document of its own, and link to that.",
    );
  const lines = text.split("\n");
  const totals = { blocks: 0, cells: 0, marks: 0, effort: 0 };
  let [run, paragraph] = [new LineRun(), { line: 1, characters: 0, marks: 0, signs: 0 }];
  for (const [index, line] of blankFencedCode(lines).entries()) {
    const number = index + 1;
    if (number > LIMITS.markdownLines) refuseSize(number, `${LIMITS.markdownLines} lines`);
    if (TOO_DEEP.test(line))
      refuse(number, `This is nested deeper than the limit of ${LIMITS.nesting} levels.`, "Flatten it.");
    if (/^[ \t>]*$/.test(line)) {
      [run, paragraph] = [new LineRun(), { line: number + 1, characters: 0, marks: 0, signs: 0 }];
      continue;
    }
    if (line.length <= LIMITS.paragraphCharacters && run.startsItem(line))
      paragraph = { line: number, characters: 0, marks: 0, signs: 0 };
    const [marks = 0, signs = 0] = [/[[*_~]/g, /[[*_~`<]/g].map((pattern) => line.match(pattern)?.length);
    const containers =
      /^(?:[ \t]*(?:>|[-+*](?=\s|$)|\d{1,9}[.)](?=\s|$)))*/.exec(line)?.[0].match(/[>+*.)-]/g)?.length ?? 0;
    totals.blocks += Math.max(containers, Number(paragraph.characters === 0));
    totals.cells += run.cells && Math.max(run.cells, countCells(line));
    totals.marks += signs;
    totals.effort += (paragraph.signs + signs) ** 2 - paragraph.signs ** 2;
    paragraph.characters += line.length + 1;
    paragraph.marks += marks;
    paragraph.signs += signs;
    if (paragraph.characters > LIMITS.paragraphCharacters + 1 || paragraph.marks > LIMITS.paragraphMarks) {
      const message = `This paragraph is over the limit of ${LIMITS.paragraphCharacters} characters or ${LIMITS.paragraphMarks} marks.`;
      refuse(paragraph.line, message, "Split it with empty lines.");
    }
    if (totals.blocks > LIMITS.markdownBlocks)
      refuseSize(number, `${LIMITS.markdownBlocks} paragraphs, items and rows`);
    if (totals.cells > LIMITS.tableCells) refuseSize(number, `${LIMITS.tableCells} cells`);
    if (totals.marks > LIMITS.markdownMarks || totals.effort > LIMITS.densestParagraphs * LIMITS.paragraphMarks ** 2)
      refuseSize(number, `${LIMITS.markdownMarks} marks, or fewer where they are dense`);
  }
}
