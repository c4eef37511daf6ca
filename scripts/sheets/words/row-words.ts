import { SET_UP } from "../../content/formats/vocabulary.ts";
import { type Diagnostic, notice } from "../../diagnostics/diagnostic.ts";
import { distinct, groupBy, listed } from "../../diagnostics/words.ts";
import { isPlain } from "../../tables/kinds.ts";
import type { Line } from "../body/lines.ts";
import type { Remark } from "../body/remarks.ts";
import type { Draft } from "../body/rows.ts";
import { quoted } from "../grid.ts";
import type { Column } from "../header/header.ts";
import type { Setting } from "../results.ts";
import { type Claims, unclear, type Words } from "./claims.ts";
import { clausesOf, plainNature, type Statement, saysAll, statementOf } from "./statements.ts";
import { isTelling, sentencesOf } from "./wording.ts";

/** What the words on the rows, and around them, are read with. */
export interface Context extends Pick<Setting, "codes" | "network"> {
  drafts: readonly Draft[];
  columns: readonly Column[];
  claims: Claims;
  /** Gains the words on one row that may be meant for all. */
  strays: Line[];
  diagnostics: Diagnostic[];
}

/** A footnote that several cells lead to is one remark. */
function merged(remarks: readonly Remark[]): Remark[] {
  return [...groupBy(remarks, ({ text }) => text).values()].flatMap((same) =>
    same.slice(0, 1).map((first) => ({
      ...first,
      on: same.every(({ on }) => on) ? distinct(same.flatMap(({ on }) => on ?? [])) : undefined,
    })),
  );
}

/** A note such as "idem" stands for the one above it. */
function withoutDitto(draft: Draft, drafts: readonly Draft[]): Remark[] {
  const isDitto = ({ text }: Remark): boolean =>
    /^(.*: )?(idem|id|ditto|(the )?same|(same )?as above|["″〃]|'')\.?$/i.test(text);
  const above = drafts.slice(0, drafts.indexOf(draft)).findLast(({ remarks }) => !remarks.some(isDitto));
  return draft.remarks.flatMap((remark) => {
    const repeated = above?.remarks.filter(
      ({ place }) => place.column === remark.place.column && place.line === above.place.line,
    );
    return isDitto(remark) && repeated?.length ? repeated : [remark];
  });
}

/** Words that may mean it or not are let be where the row settles the question in another way. */
function checkMention(draft: Draft, statement: Statement, words: Words, context: Context): void {
  const { claims, columns, drafts, diagnostics } = context;
  const kinds = statement.kinds.filter((kind) => kind !== "INTDLY");
  // A row of INTDLY with its whole set-up, beside a column of totals, gives a note something else to call TOTDLY.
  const hasOwnTotal =
    statement.vague !== "kind" &&
    kinds.every((kind) => columns.some((column) => column.kind === kind && !draft.columns.includes(column))) &&
    draft.columns.every(({ kind }) => kind === "INTDLY") &&
    SET_UP.every((key) => draft.values.has(key));
  if ((kinds.length > 0 || statement.vague === "kind") && !claims.kindOf(draft)) {
    const doubt = `it does not say plainly what kind of delay ${draft.reportedAs} has`;
    const message = `${quoted(words.text)} is not taken to change the kind of ${draft.reportedAs}, which its headings give as INTDLY.`;
    diagnostics.push(hasOwnTotal ? notice("words-read", words.place, message) : unclear(words, "kind", doubt));
  }
  const kindTells = draft.stated.kind && drafts.some(({ stated }) => stated.kind && stated.relative);
  if ((statement.relative || statement.vague === "relative") && claims.relativeOf(draft) === undefined && !kindTells)
    diagnostics.push(
      unclear(words, "relative", `it does not say plainly whether the values of ${draft.reportedAs} are offsets`),
    );
}

/** Applies what a row's headings, note, footnotes and other cells say of its nature. It gives what is left as the note. */
export function readRowWords(draft: Draft, context: Context): string | undefined {
  const { network, codes, claims, drafts } = context;
  const held = codes.filter((code) => draft.values.has(code));
  const said = draft.columns.filter((column) => !isPlain(column));
  const heading = said[0] && {
    text: distinct(said.map(({ saidBy }) => saidBy.text)).join(", "),
    place: said[0].saidBy.place,
  };
  if (heading) for (const column of said) claims.add(draft, column, heading);

  const mentions: [Statement, Words][] = [];
  const notes = merged(withoutDitto(draft, drafts)).flatMap(({ text, place, isNote, on }) => {
    const kept = sentencesOf(text).filter((sentence) => {
      const whole = statementOf(sentence, network, codes);
      if (whole.kinds.length === 0 && whole.relative === undefined && !whole.vague) return true;
      const isWhole = plainNature(whole, held);
      const parts = isWhole ? [whole] : clausesOf(sentence).map((clause) => statementOf(clause, network, codes));
      const natures = parts.map((part) => plainNature(part, held));
      const isOurs = whole.receivers.length === 0 || (isWhole && whole.receivers.includes(draft.receiver));
      const words = { text: sentence, place };
      if (!isOurs || whole.vague || whole.kinds.length > 1 || parts.length === 0 || natures.includes(undefined)) {
        if (isTelling(whole)) mentions.push([whole, words]);
        return true;
      }
      if (place.line === draft.place.line && parts.some(saysAll))
        context.strays.push({ ...words, block: draft.block, position: "among" });
      for (const each of drafts.filter((other) => other === draft || whole.receivers.includes(other.receiver)))
        for (const nature of natures) claims.add(each, nature ?? {}, words);
      return !isWhole || !isTelling(whole);
    });
    const isPart = on && !held.every((code) => on.includes(code));
    return isNote && kept.length > 0 ? [`${isPart ? `${listed(on)}: ` : ""}${kept.join(" ")}`] : [];
  });
  for (const [statement, words] of mentions) checkMention(draft, statement, words, context);
  return (
    notes.map((note, index) => (index < notes.length - 1 && !/[.!?]$/.test(note) ? `${note}.` : note)).join(" ") ||
    undefined
  );
}
