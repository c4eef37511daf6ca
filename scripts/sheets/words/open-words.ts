import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { Line } from "../body/lines.ts";
import { unclear } from "./claims.ts";
import type { Context } from "./row-words.ts";
import type { Statement } from "./statements.ts";
import { wordsOf } from "./wording.ts";

function settlesKind({ kinds, defines, sentence }: Statement, { drafts, columns, claims }: Context): boolean {
  const isHeaded = drafts.every((draft) => draft.columns.every(({ kind }) => kind));
  const figures = wordsOf(sentence).filter((word) => /\d/.test(word));
  // As in "the total delay in P3 is given for reference", beside a column of those.
  const isAboutColumn = (kind: string): boolean =>
    columns
      .filter((column) => column.kind === kind)
      .some(({ role, heading }) => (role && isHeaded) || wordsOf(heading.text).some((word) => figures.includes(word)));
  const others = kinds.filter((kind) => kind !== "INTDLY");
  return (
    drafts.every((draft) => claims.kindOf(draft)) ||
    (defines && isHeaded) ||
    (others.length > 0 &&
      others.every((kind) => isAboutColumn(kind) || drafts.some(({ stated }) => stated.kind === kind)))
  );
}

function settlesRelative({ sentence, defines }: Statement, { drafts, columns, claims }: Context): boolean {
  const kindTells = defines || /\bKind\b/.test(sentence) || drafts.some(({ stated }) => stated.relative);
  return (
    columns.some(({ role }) => role === "relative") ||
    (kindTells && drafts.every(({ stated }) => stated.kind)) ||
    drafts.every((draft) => claims.relativeOf(draft) !== undefined)
  );
}

/** Words that do not say which rows they mean are an error, unless the table says it by itself. */
export function openWordErrors(statement: Statement, line: Line, context: Context): Diagnostic[] {
  const { kinds, relative, vague, sentence } = statement;
  const words = { text: sentence, place: line.place };
  const doubt = line.mark ? `no row carries its mark, ${line.mark}` : "it does not say plainly which rows it means";
  if ((vague === "kind" || kinds.some((kind) => kind !== "INTDLY")) && !settlesKind(statement, context))
    return [unclear(words, "kind", doubt)];
  return (relative || vague === "relative") && !settlesRelative(statement, context)
    ? [unclear(words, "relative", doubt)]
    : [];
}
