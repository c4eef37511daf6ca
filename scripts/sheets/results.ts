import { findReceiver, type Network } from "../content/formats/network.ts";
import { KINDS, type Kind } from "../content/formats/vocabulary.ts";
import { choose, findIgnoringCase } from "../content/yaml/shape.ts";
import { attempt, type Diagnostic, error, notice, type Place } from "../diagnostics/diagnostic.ts";
import { dateReader } from "./dates.ts";
import { SPACED } from "./delimited.ts";
import { isBlank, refuseCell, type SheetCell, type SheetOptions } from "./grid.ts";
import type { Header } from "./header.ts";
import { type Naming, nameReceiver } from "./names.ts";
import { numberReader } from "./numbers.ts";

/** One row of a table of results. */
export interface SheetResult extends Naming {
  place: Place;
  date?: string;
  kind?: Kind;
  relative: boolean;
  entered?: string[];
  /** Digits by code, then REFDLY and CABDLY. */
  values: Map<string, string>;
  note?: string;
}

export interface Setting extends SheetOptions {
  codes: string[];
  network: Network;
  tripYear: number;
}

const YES = /^(yes|y|true|1|x|oui|vrai|relative)$/i;
const NO = /^(no|n|false|0|non|faux|none|\[\])$/i;
const SUMMARY_ROW =
  /^(mean|average|median|m[ée]diane|moy(enne)?|total|sum|min(imum)?|max(imum)?|rms|sigma|std|std ?dev|standard deviation|[ée]cart)\b/i;

function readFlag(cell: SheetCell): boolean {
  return (
    YES.test(cell.text) ||
    (!NO.test(cell.text) &&
      refuseCell(cell, "unknown-value", `"${cell.text}" is neither yes nor no.`, "Write yes, or leave it empty."))
  );
}

function readEntered(cell: SheetCell, measured: string[], codes: string[]): string[] {
  if (YES.test(cell.text) || /^all$/i.test(cell.text)) return measured;
  return NO.test(cell.text)
    ? []
    : cell.text
        .split(/[\s,;/+[\]]+/)
        .filter(Boolean)
        .map((code) => choose(code, codes, "a code", cell.place));
}

/** A cell that has slipped into another column would be a wrong figure. */
function checkWidth(row: SheetCell[], { cells, columns }: Header, separator: string): void {
  const stray = row.find(({ text }, index) => text && index >= cells.length);
  const split =
    separator === "," &&
    (row.length !== cells.length || /^\d+$/.test(row[columns.get("note") ?? -1]?.text ?? "")) &&
    row.find(({ text }, index) => /^\W?\d+$/.test(text) && /^\d+$/.test(row[index + 1]?.text ?? ""));
  if (split)
    refuseCell(
      split,
      "decimal-comma",
      "A decimal comma seems to have split this number in two.",
      "Save the table with semicolons or tabs between its cells.",
    );
  if (stray)
    refuseCell(
      stray,
      "table-syntax",
      `"${stray.text}" stands beyond the last column of the header.`,
      "Give its column a heading, or remove it.",
    );
  if (row[0] && SPACED.includes(separator) && row.length < cells.length) {
    refuseCell(
      row[0],
      "table-syntax",
      "This row has fewer cells than the header, and spaces cannot show which is empty.",
      "Write N/A in empty cells.",
    );
  }
}

export function readResults(
  header: Header,
  separator: string,
  setting: Setting,
  diagnostics: Diagnostic[],
): SheetResult[] {
  const { codes, network } = setting;
  const numeric = [...codes, "REFDLY", "CABDLY"];
  const cellOf = (row: SheetCell[], role: string): SheetCell | undefined => {
    const cell = row[header.columns.get(role) ?? -1];
    return isBlank(cell) ? undefined : cell;
  };
  const column = (role: string): SheetCell[] => header.body.flatMap((row) => cellOf(row, role) ?? []);
  const readNumber = numberReader(numeric.flatMap(column), setting.decimal);
  const readDate = dateReader(column("date"), setting.tripYear, setting.dateOrder);
  const laboratories = network.laboratories.map(({ name }) => name);
  const results: SheetResult[] = [];
  let labAbove: SheetCell | undefined;

  for (const row of header.body) {
    const filled = row.filter((cell) => !isBlank(cell) && !/^:?-+:?$|^[([]?ns[)\]]?$/.test(cell.text));
    const [first] = filled;
    const [name, lab] = [cellOf(row, "receiver"), cellOf(row, "lab")];
    if (!first || row.every(({ text }, index) => text === (header.cells[index]?.text ?? ""))) continue;
    const isHeading = filled.length === 1 && findIgnoringCase(first.text.replace(/ ?:$/, ""), laboratories);
    if (header.columns.has("lab")) labAbove = isHeading ? { ...first, text: isHeading } : (lab ?? labAbove);
    if (isHeading) continue;
    const hasFigures =
      filled.some((cell) => cell !== name && /^\W? ?[\d.,]+$/.test(cell.text)) ||
      codes.some((code) => cellOf(row, code)) ||
      (findReceiver(network, first.text.split(" ")[0] ?? "") && /\d[.,]\d/.test(first.text));
    if (!hasFigures || SUMMARY_ROW.test(name?.text ?? first.text)) {
      diagnostics.push(
        notice("skipped-row", first.place, `The row of "${first.text}" holds no receiver's results, and is left out.`),
      );
      continue;
    }
    const read = <T>(role: string, reader: (cell: SheetCell) => T): T | undefined =>
      attempt(diagnostics, () => {
        const cell = cellOf(row, role);
        if (cell?.fault)
          refuseCell(
            cell,
            "table-syntax",
            `This cell has no value: ${cell.fault}.`,
            "Correct it in the spreadsheet, and save again.",
          );
        return cell && reader(cell);
      });
    if (!attempt(diagnostics, () => checkWidth(row, header, separator) ?? true)) continue;
    if (separator && numeric.some((role) => (header.columns.get(role) ?? -1) >= row.length)) {
      diagnostics.push(
        notice(
          "short-row",
          first.place,
          "This row ends before the header does. Check that no cell is missing in its middle.",
        ),
      );
    }
    if (!name)
      diagnostics.push(
        error("empty-value", first.place, "This row has figures but names no receiver.", "Name it, or remove the row."),
      );
    const naming = read("receiver", (cell) => nameReceiver(cell, lab, labAbove, network));
    const values = new Map(
      numeric
        .map((role) => [role, read(role, readNumber)])
        .filter((pair): pair is [string, string] => pair[1] !== undefined),
    );
    const entered = read("entered", (cell) =>
      readEntered(
        cell,
        codes.filter((code) => values.has(code)),
        codes,
      ),
    );
    const relative = read("relative", readFlag) ?? Boolean(entered?.length);
    const [date, kind] = [
      read("date", readDate),
      read("kind", ({ text, place }) => choose(text, KINDS, "a kind of delay", place)),
    ];
    if (naming && results.some(({ receiver }) => receiver === naming.receiver)) {
      diagnostics.push(
        error("duplicate-receiver", name?.place, `${naming.receiver} already has a row.`, "Keep one of the two."),
      );
    } else if (naming) {
      results.push({
        ...naming,
        place: first.place,
        date,
        kind,
        relative,
        entered: relative || entered?.length ? entered : undefined,
        values,
        note: cellOf(row, "note")?.text,
      });
    }
  }
  return results;
}
