import { KINDS } from "../../content/formats/vocabulary.ts";
import { choose } from "../../content/yaml/shape.ts";
import { type Diagnostic, notice } from "../../diagnostics/diagnostic.ts";
import { isBlank, refuseCell, type SheetCell } from "../grid.ts";
import { type Nature, spannerNature } from "../header/headings.ts";

export const YES = /^(yes|y|true|1|x|oui|vrai|relative|[✓✔])$/i;
const NO = /^(no|n|false|0|non|faux|none|\[\])$/i;

export function readFlag(cell: SheetCell): boolean {
  return (
    YES.test(cell.text) ||
    (!NO.test(cell.text) &&
      refuseCell(cell, "unknown-value", `"${cell.text}" is neither yes nor no.`, "Write yes, or leave it empty."))
  );
}

export function readEntered(cell: SheetCell, measured: string[], codes: string[]): string[] {
  if (YES.test(cell.text) || /^all$/i.test(cell.text)) return measured;
  return NO.test(cell.text)
    ? []
    : cell.text
        .split(/[\s,;/+[\]]+/)
        .filter(Boolean)
        .map((code) => choose(code, codes, "a code", cell.place));
}

export function readKind({ text, place }: SheetCell): Nature {
  const { kind, relative } = spannerNature(text) ?? {};
  return kind || relative
    ? { kind: kind ?? "INTDLY", relative }
    : { kind: choose(text, KINDS, "a kind of delay", place) };
}

/** The cell, unless it is empty. It fails where a spreadsheet has no value to show. */
export function usable(cell: SheetCell | undefined, diagnostics: Diagnostic[]): SheetCell | undefined {
  if (cell?.text.toUpperCase() === "#N/A")
    diagnostics.push(notice("cell-format", cell.place, "This cell holds the error #N/A, and is read as empty."));
  if (!cell || isBlank(cell)) return undefined;
  if (cell.fault) refuseCell(cell, "table-syntax", cell.fault.message, cell.fault.hint);
  if (/^(#[A-ZÀ-Ý][A-ZÀ-Ý/0_]+[!?]|#{3,}|Err ?:\d+)$/.test(cell.text))
    refuseCell(
      cell,
      "table-syntax",
      `This cell holds the error ${cell.text}.`,
      "Correct it in the spreadsheet, and save again.",
    );
  if (cell.caution) diagnostics.push(notice("cell-format", cell.place, cell.caution));
  return cell;
}
