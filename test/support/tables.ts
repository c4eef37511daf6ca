import { Failure } from "../../scripts/diagnostics/diagnostic.ts";
import { readTable as readRequest } from "../../scripts/import/read-table.ts";
import { compile } from "../../scripts/pipeline/compile.ts";

import { brief, v31 } from "./project.ts";

const shipped = compile(v31).content;

/** Reads a table as if the record had no values, so that only its layout and its words count. */
export async function readTable(table, { content = shipped, year = 2020, ...options } = {}) {
  const request = { table: { name: "t.csv", bytes: Buffer.from(table) }, ...options };
  const { results, notices } = await readRequest(request, {
    content,
    trip: "1001-2020",
    year,
    record: () => ({ given: [] }),
  });
  return { results, notices: notices.filter(({ rule }) => rule !== "assumed") };
}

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
