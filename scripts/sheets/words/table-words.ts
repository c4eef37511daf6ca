import { type Diagnostic, error, notice } from "../../diagnostics/diagnostic.ts";
import { isPlain } from "../../tables/kinds.ts";
import type { Line } from "../body/lines.ts";
import { quoted } from "../grid.ts";
import { UNIT_HINT } from "../header/header.ts";
import type { Words } from "./claims.ts";
import { openWordErrors } from "./open-words.ts";
import type { Context } from "./row-words.ts";
import { rowsMeant } from "./scope.ts";
import { plainNature, type Statement, saysAll, statementOf } from "./statements.ts";
import { isTelling, sentencesOf } from "./wording.ts";

type Said = { statement: Statement; line: Line };

const OTHER_UNIT = /(?:\b(?:in|en|units?:?) |[([])(ps|[µμu]s|(?:pico|micro)?seconds?|met(?:re|er)s?)\b/i;

function unitErrors({ statement: { sentence }, line }: Said): Diagnostic[] {
  const unit = OTHER_UNIT.exec(sentence)?.[1];
  const isOfValues =
    /dly|delay|value|result|unit|^\W*(in )?\w+\W*$/i.test(sentence) &&
    !/\bns\b|nanosecond|[ui]ncert|sigma/i.test(sentence);
  const message = `${quoted(sentence)} gives the unit as ${unit}.`;
  return unit && isOfValues ? [error("ambiguous-number", line.place, message, UNIT_HINT)] : [];
}

/** A table's own headings and titles may say INTDLY where other words say otherwise of every row. */
function rivalOf(all: readonly Said[], { drafts }: Context): Words | undefined {
  const said = all.find(({ statement }) => statement.kinds.join() === "INTDLY" && !statement.relative);
  const column = drafts.flatMap(({ columns }) => columns).find((each) => each.kind === "INTDLY" && isPlain(each));
  if (said) return { text: said.statement.sentence, place: said.line.place };
  return column && { text: `INTDLY ${column.role}`, place: column.heading.place };
}

function leftOut({ mark, label = "", place }: Line): Diagnostic {
  const message = mark
    ? `No row carries the mark ${mark}, so this footnote is left out.`
    : `The row of ${quoted(label)} holds no receiver's results, and is left out.`;
  return notice("skipped-row", place, message);
}

/** Applies what titles, the sheet's name and lines below say of the rows' nature. `lines` lacks the footnotes in use. */
export function readTableWords(lines: readonly Line[], context: Context): void {
  const { drafts, network, codes, claims, diagnostics } = context;
  const held = codes.filter((code) => drafts.some(({ values }) => values.has(code)));
  const all = lines.flatMap((line) =>
    sentencesOf(line.text).map((sentence) => ({ statement: statementOf(sentence, network, codes), line })),
  );
  const rival = rivalOf(all, context);
  const marked = new Set(drafts.flatMap((draft) => [claims.kindOf(draft), claims.relativeOf(draft)]));
  const [open, read]: [Said[], Set<Line>] = [[], new Set()];

  for (const said of all) {
    const { statement, line } = said;
    const nature = plainNature(statement, held, line.position === "above" || /^Table(au)? /.test(line.text));
    const isNamed = statement.receivers.length + statement.laboratories.length > 0;
    if (!isTelling(statement) && !(nature && statement.receivers.length > 0)) continue;
    read.add(line);
    // Below a table in which some rows are marked so, the same word may only explain the mark.
    const isLegend = !isNamed && line.position !== "above" && !saysAll(statement) && marked.has(nature?.kind ?? true);
    const rows = nature && !isLegend ? rowsMeant(statement, line, lines, drafts, network) : undefined;
    if (!rows) open.push(said);
    const isOfAll = statement.receivers.length === 0 && rows?.length === drafts.length;
    for (const draft of rows ?? []) {
      if (rival && isOfAll && nature?.kind && !claims.kindOf(draft)) claims.add(draft, { kind: "INTDLY" }, rival);
      claims.add(draft, nature ?? {}, { text: statement.sentence, place: line.place });
    }
  }
  diagnostics.push(
    ...all.flatMap(unitErrors),
    ...open.flatMap(({ statement, line }) => openWordErrors(statement, line, context)),
    ...lines.filter((line) => line.label && !read.has(line)).map(leftOut),
  );
}
