import { dropEmpty } from "../common/lists.ts";
import { capitalise } from "../common/text.ts";
import type { Nature } from "../content/formats/shared-keys.ts";
import type { Cell, Column } from "./model.ts";

export const OFFSET = "offset";

export const KIND_COLUMN: Column = { key: "kind", label: "Kind", holds: "words" };

export function isPlain({ kind = "INTDLY", relative }: Partial<Nature>): boolean {
  return kind === "INTDLY" && !relative;
}

/** Names a kind for readers: INTDLY, TOTDLY, offset, TOTDLY offset and so on. */
export function describeKind({ kind, relative }: Nature): string {
  return !relative ? kind : kind === "INTDLY" ? OFFSET : `${kind} ${OFFSET}`;
}

/**
 * Once one row of a table is not a plain INTDLY, every row says what it is.
 * `legend` is for tables that are read on their own.
 */
export function planKindColumn(natures: readonly Nature[]): {
  columns: Column[];
  cell(nature: Nature): Cell | undefined;
  legend: string[];
} {
  if (natures.every(isPlain)) return { columns: [], cell: () => undefined, legend: [] };
  const meanings = dropEmpty([
    natures.some(({ kind }) => kind === "TOTDLY") && "TOTDLY is a total delay",
    natures.some(({ kind }) => kind === "SYSDLY") && "SYSDLY is a system delay",
    natures.some(({ relative }) => relative) && "an offset is a change from the values entered in the receiver",
  ]);
  return {
    columns: [KIND_COLUMN],
    cell: (nature) => ({ text: describeKind(nature), words: true, stressed: !isPlain(nature) || undefined }),
    legend: [`${capitalise(meanings.join("; "))}.`],
  };
}
