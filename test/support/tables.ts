import { Failure } from "../../scripts/diagnostics/diagnostic.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { readSheet } from "../../scripts/sheets/read-sheet.ts";
import { brief, v31 } from "./project.ts";

const { network, signals } = compile(v31).content;
export const setting = {
  network,
  codes: signals.codes.map(({ name }) => name),
  constellations: new Map(signals.codes.map(({ name, constellation }) => [name, constellation])),
  tripYear: 2020,
};

export const readTable = (table, options = {}) => readSheet("t.csv", Buffer.from(table), { ...setting, ...options });

export function summary({ reportedAs, date, kind, relative, values, note }) {
  const figures = [...values].map((pair) => pair.join("="));
  return [reportedAs, date, kind !== "INTDLY" && kind, relative && "offset", ...figures, note]
    .filter(Boolean)
    .join(" ");
}

export const rowsOf = async (table, options) => (await readTable(table, options)).results.map(summary);

/** The rows, or else the errors, and all that was said. */
export async function outcome(table, options) {
  const said = (diagnostics) =>
    diagnostics.map((each) => `${brief(each)} ${each.message} ${each.hint ?? ""}`).join("\n");
  try {
    const { results, notices } = await readTable(table, options);
    return { rows: results.map(summary), said: said(notices) };
  } catch (cause) {
    if (!(cause instanceof Failure)) throw cause;
    return {
      errors: cause.diagnostics.filter(({ severity }) => severity === "error").map(brief),
      said: said(cause.diagnostics),
    };
  }
}
