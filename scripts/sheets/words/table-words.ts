import { findReceiver } from "../../content/formats/network.ts";
import { error, notice } from "../../diagnostics/diagnostic.ts";
import type { Line } from "../body/lines.ts";
import type { Draft } from "../body/rows.ts";
import { quoted } from "../grid.ts";
import { isPlain } from "../header/header.ts";
import { unclear, type Words } from "./claims.ts";
import type { Context } from "./row-words.ts";
import { plainNature, type Statement, statementOf } from "./statements.ts";
import { isFiller, isTelling, sentencesOf, wordsOf } from "./wording.ts";

const EXCEPTION = /\b(except\w*|unless|otherwise|apart from|save for|sauf|hormis)\b/i;
const OTHER_UNIT = /(?:\b(?:in|en|units?:?) |[([])(ps|[µμu]s|(?:pico|micro)?seconds?)\b/i;

function saysAll({ rest }: Statement): boolean {
  return rest.some((word) => /^(all|every|each|tous|toutes)$/.test(word));
}

/** The rows that a plain sentence is about, where that is beyond doubt. */
function rowsMeant(statement: Statement, line: Line, lines: readonly Line[], context: Context): Draft[] | undefined {
  const { drafts, network } = context;
  const { receivers, laboratories, rest } = statement;
  const homeOf = ({ receiver, newAt }: Draft): string =>
    newAt ?? findReceiver(network, receiver)?.laboratory.name ?? "";
  const named = drafts.filter(({ receiver }) => receivers.includes(receiver));
  const housed = drafts.filter((draft) => laboratories.includes(homeOf(draft)));
  if (receivers.length > 0) {
    // A name that a receiver shares with its laboratory may mean either.
    const isShared = housed.some((draft) => !named.includes(draft) && receivers.includes(homeOf(draft)));
    return named.length === receivers.length && !isShared && rest.every(isFiller) ? named : undefined;
  }
  if (lines.some(({ text }) => EXCEPTION.test(text))) return undefined;
  const isOrganiser = (name: string): boolean =>
    network.laboratories.some((each) => each.name === name && !each.region);
  if (laboratories.length > 0 && housed.length < drafts.length) {
    const others = drafts.filter((draft) => !housed.includes(draft));
    // A leg's table holds the organiser's receivers too, so the name of a region in its title picks out no rows.
    if (line.position === "above" && !rest.every(isFiller))
      return laboratories.every(isOrganiser) || (housed.length > 0 && others.map(homeOf).every(isOrganiser))
        ? [...drafts]
        : undefined;
    const picksOut = line.position !== "above" || rest.some((word) => /^(is|are|for|est|sont|pour)$/.test(word));
    return picksOut && housed.length > 0 ? housed : undefined;
  }
  if (statement.defines) return undefined;
  const isWhole = !line.mark && (line.position !== "among" || drafts.length === 1);
  return isWhole ||
    (saysAll(statement) && line.position !== "among") ||
    (saysAll(statement) && !rest.includes("below") && line.block >= 0 && isLast(line, drafts))
    ? [...drafts]
    : undefined;
}

function isLast({ place }: Line, drafts: readonly Draft[]): boolean {
  return drafts.every((draft) => draft.place.line < place.line);
}

/** Words that do not say which rows they mean are let be where the table says it by itself. */
function checkOpenWords(statement: Statement, words: Words, line: Line, context: Context): void {
  const { drafts, columns, claims, diagnostics } = context;
  const has = (wanted: string): boolean => columns.some(({ role }) => role === wanted);
  const kinds = statement.kinds.filter((kind) => kind !== "INTDLY");
  const isHeaded = drafts.every((draft) => draft.columns.every(({ kind }) => kind));
  const mentioned = wordsOf(words.text);
  const isAboutColumn = (kind: string): boolean =>
    columns.some(
      (column) =>
        column.kind === kind &&
        (column.role
          ? isHeaded
          : wordsOf(column.heading.text).some((word) => /\d/.test(word) && mentioned.includes(word))),
    );
  const kindIsSettled =
    drafts.every((draft) => claims.kindOf(draft)) ||
    (statement.defines && isHeaded) ||
    (kinds.length > 0 &&
      kinds.every((kind) => isAboutColumn(kind) || drafts.some(({ stated }) => stated.kind === kind)));
  const kindTells =
    drafts.every(({ stated }) => stated.kind) &&
    (mentioned.includes("Kind") || drafts.some(({ stated }) => stated.relative));
  const relativeIsSettled =
    has("relative") || kindTells || drafts.every((draft) => claims.relativeOf(draft) !== undefined);
  const doubt = line.mark ? `no row carries its mark, ${line.mark}` : "it does not say plainly which rows it means";
  if ((kinds.length > 0 || statement.vague === "kind") && !kindIsSettled)
    diagnostics.push(unclear(words, "kind", doubt));
  else if ((statement.relative || statement.vague === "relative") && !relativeIsSettled)
    diagnostics.push(unclear(words, "relative", doubt));
}

/** A table's own headings and titles may say INTDLY where other words say otherwise of every row. */
function rivalOf(lines: readonly Line[], context: Context): Words | undefined {
  const { drafts, network, codes } = context;
  const column = drafts.flatMap((draft) => draft.columns).find((each) => each.kind === "INTDLY" && isPlain(each));
  const sentences = lines.flatMap(({ text, place }) =>
    sentencesOf(text).map((sentence) => ({ text: sentence, place })),
  );
  const isRival = ({ text }: Words): boolean => statementOf(text, network, codes).kinds.join() === "INTDLY";
  return sentences.find(isRival) ?? (column && { text: `INTDLY ${column.role}`, place: column.heading.place });
}

/** Applies what titles, the sheet's name and lines below say of the rows' nature. `lines` lacks the footnotes in use. */
export function readTableWords(lines: readonly Line[], context: Context): void {
  const { drafts, network, codes, claims, diagnostics } = context;
  const held = codes.filter((code) => drafts.some(({ values }) => values.has(code)));
  const open: [Statement, Words, Line][] = [];
  const ownRows = {
    kinds: drafts.map((draft) => claims.kindOf(draft)),
    relative: drafts.some((draft) => claims.relativeOf(draft)),
  };
  for (const line of lines) {
    const { place } = line;
    let isRead = false;
    for (const sentence of sentencesOf(line.text)) {
      const [statement, words] = [statementOf(sentence, network, codes), { text: sentence, place }];
      const unit = OTHER_UNIT.exec(sentence)?.[1];
      if (
        unit &&
        !/\bns\b|nanosecond|uncert|incert|sigma/i.test(sentence) &&
        /dly|delay|value|result|unit|^\W*(in )?\w+\W*$/i.test(sentence)
      )
        diagnostics.push(
          error(
            "ambiguous-number",
            place,
            `${quoted(sentence)} gives the unit as ${unit}.`,
            "Give the values in ns, and say so.",
          ),
        );
      const nature = plainNature(statement, held, line.position === "above");
      const isNamed = statement.receivers.length > 0;
      if (!isTelling(statement) && !(nature && isNamed)) continue;
      isRead = true;
      // Below a table in which some rows are marked so, the same word explains the mark.
      const isLegend =
        !isNamed &&
        statement.laboratories.length === 0 &&
        line.position !== "above" &&
        !saysAll(statement) &&
        (drafts.every(({ stated }) => stated.kind) ||
          (nature?.relative && ownRows.relative) ||
          (nature?.kind && nature.kind !== "INTDLY" && ownRows.kinds.includes(nature.kind)));
      const explainsKind =
        isLegend &&
        (statement.defines ||
          /\bKind\b/.test(line.text) ||
          ownRows.relative ||
          ownRows.kinds.some((kind) => kind && kind !== "INTDLY"));
      const rows = nature && !explainsKind ? rowsMeant(statement, line, lines, context) : undefined;
      if (!nature || !rows) {
        if (isTelling(statement)) open.push([statement, words, line]);
        continue;
      }
      const rival =
        !isNamed && rows.length === drafts.length && nature.kind && nature.kind !== "INTDLY"
          ? rivalOf(lines, context)
          : undefined;
      for (const draft of rows) {
        if (rival && !claims.kindOf(draft)) claims.add(draft, { kind: "INTDLY" }, rival);
        claims.add(draft, nature, words);
      }
    }
    if (line.label && !isRead) {
      const message = line.mark
        ? `No row carries the mark ${line.mark}, so this footnote is left out.`
        : `The row of ${quoted(line.label)} holds no receiver's results, and is left out.`;
      diagnostics.push(notice("skipped-row", place, message));
    }
  }
  for (const [statement, words, line] of open) checkOpenWords(statement, words, line, context);
}
