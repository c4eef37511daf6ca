import { type Diagnostic, error } from "../../diagnostics/diagnostic.ts";
import { systemLabel } from "../../laboratories/cggtts/labels.ts";
import type { Line } from "../body/lines.ts";
import { quoted } from "../grid.ts";
import type { Column } from "../header/header.ts";
import type { Words } from "./claims.ts";
import { CONSTELLATION, wordsOf } from "./wording.ts";

function namedIn(text: string): string[] {
  return wordsOf(text).flatMap((word) => {
    const name = CONSTELLATION.exec(word)?.[1];
    return name && !/^gnss$/i.test(name) ? [systemLabel(name)] : [];
  });
}

/** GLONASS has a P1 too, and it is not that of GPS. `constellations` gives each code's own. */
export function foreignCodes(
  columns: readonly Column[],
  lines: readonly Line[],
  constellations: ReadonlyMap<string, string>,
): Diagnostic[] {
  const ofCodes = columns.flatMap((column) => {
    const own = constellations.get(column.role ?? "");
    return own ? [{ column, own }] : [];
  });
  const refusal = ({ text, place }: Words, code = "", own = ""): Diagnostic =>
    error(
      "ambiguous-column",
      place,
      `${quoted(text)} names another constellation, but ${code} is a code of ${own}.`,
      "Remove its columns, or head them with the names that signals.yaml gives its codes.",
    );
  // Galileo's codes have names of their own, and "GPS" may stand over a whole table.
  const isForeign = ({ text }: Words, owns: string[]): boolean =>
    namedIn(text).some((name) => !["GPS", "GAL"].includes(name)) &&
    !owns.some((own) => namedIn(text).includes(systemLabel(own)));
  const owns = ofCodes.map(({ own }) => own);
  const [first] = ofCodes;
  return [
    ...lines
      .filter((line) => line.position === "above" && isForeign(line, owns))
      .map((line) => refusal(line, first?.column.role, first?.own)),
    ...ofCodes.flatMap(({ column, own }) =>
      [column.heading, ...column.spanners]
        .filter((cell) => isForeign(cell, [own]))
        .map((cell) => refusal(cell, column.role, own)),
    ),
  ];
}
