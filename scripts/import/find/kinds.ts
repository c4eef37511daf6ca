import { distinct, dropEmpty, groupBy } from "../../common/lists.ts";
import { endSentence, formatList } from "../../common/text.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { error, notice, type Place } from "../../diagnostics/diagnostic.ts";
import { isPlain } from "../../tables/kinds.ts";
import type { Problem } from "../problem.ts";
import { type Cell, listSome, quoteShort } from "../read/grid.ts";
import type { Setting } from "../setting.ts";
import type { Remark, Result } from "./cells.ts";
import type { Column } from "./columns.ts";
import type { Line } from "./lines.ts";
import {
  isFiller,
  isTitleWord,
  readPlainNature,
  readStatement,
  type StatedNature,
  type Statement,
  saysAll,
  saysOtherKind,
  splitClauses,
  splitSentences,
  splitWords,
} from "./wording.ts";

// Applies what headings, notes, footnotes and titles say of the kind of each row. Words that are not known here
// pass, because the figures are held against the record afterwards.

/** Words that say which kind of delay a row holds. Its own Kind and Relative cells have no text. */
type Claim = StatedNature & Cell;

interface Context extends Setting {
  drafts: readonly Result[];
  claims: Map<Result, Claim[]>;
  /** Words that raise the question of the kind, and do not say plainly which rows they mean. */
  open: { statement: Statement; place: Place; mark?: string }[];
}

export const KIND_HINT = "Add a Kind column, or say what a row holds, as in --kind RECEIVER=TOTDLY.";
const OFFSET_HINT = "Add a Relative column, or say which rows hold offsets, as in --kind RECEIVER=offset.";
const DITTO = /^(.*: )?(idem|id|ditto|(the )?same|(same )?as above|["″〃]|'')\.?$/i;
const EXCEPTION = /\b(except\w*|unless|otherwise|apart from|save for|sauf|hormis)\b/i;

function addClaim(draft: Result, { kind, relative }: StatedNature, { text, place }: Cell, context: Context): void {
  if (!context.natures.has(draft.receiver)) context.claims.get(draft)?.push({ kind, relative, text, place });
}

function findNature(draft: Result, { claims, natures }: Context): StatedNature {
  const all = [...(claims.get(draft) ?? []), natures.get("") ?? {}];
  const relative = all.find((each) => each.relative !== undefined)?.relative;
  return { kind: all.find(({ kind }) => kind)?.kind, relative };
}

/** Returns a row's remarks, each once. A note such as "idem" stands for the one above it. */
function listRemarks(draft: Result, above: Result | undefined): Remark[] {
  const remarks = draft.remarks.flatMap((remark) => {
    const isAbove = ({ place }: Remark): boolean =>
      place.column === remark.place.column && place.line === above?.place.line;
    return (DITTO.test(remark.text) && above?.remarks.find(isAbove)) || remark;
  });
  return [...groupBy(remarks, ({ text }) => text).values()].flatMap((same) => {
    const on = same.every((each) => each.on) ? distinct(same.flatMap((each) => each.on ?? [])) : undefined;
    return same.slice(0, 1).map((first) => ({ ...first, on }));
  });
}

/** Applies one sentence about a row. It tells whether the sentence says more than the kind. */
function readRowSentence(draft: Result, words: Cell, held: string[], context: Context): boolean {
  const { network, codes, drafts } = context;
  const whole = readStatement(words.text, network, codes);
  if (whole.kinds.length === 0 && whole.relative === undefined && !whole.vague) return true;
  const plain = readPlainNature(whole, held);
  const readClause = (clause: string) => readPlainNature(readStatement(clause, network, codes), held);
  const natures = plain ? [plain] : splitClauses(words.text).map(readClause);
  const isOurs = whole.receivers.length === 0 || (plain && whole.receivers.includes(draft.receiver));
  if (!isOurs || whole.vague || whole.kinds.length > 1 || natures.length === 0 || natures.includes(undefined)) {
    if (saysOtherKind(whole) && !context.natures.has(draft.receiver)) context.open.push({ ...words, statement: whole });
    return true;
  }
  for (const each of whole.receivers[0] ? drafts.filter(({ receiver }) => whole.receivers.includes(receiver)) : [draft])
    for (const nature of natures) addClaim(each, nature ?? {}, words, context);
  return !plain || !saysOtherKind(whole);
}

/** Applies a row's headings, note, footnotes and other cells. It returns what they say besides, as the row's note. */
function readRowWords(draft: Result, above: Result | undefined, context: Context): string | undefined {
  const held = context.codes.filter((code) => draft.values.has(code));
  const headed = draft.columns.filter((column) => !isPlain(column));
  const text = distinct(headed.map(({ saidBy }) => saidBy.text)).join(", ");
  for (const column of headed) addClaim(draft, column, { text, place: (headed[0] ?? column).saidBy.place }, context);
  const notes = listRemarks(draft, above).flatMap(({ text, place, isNote, on }) => {
    const kept = splitSentences(text).filter((each) => readRowSentence(draft, { text: each, place }, held, context));
    const isPart = on && !held.every((code) => on.includes(code));
    return isNote && kept.length > 0 ? [`${isPart ? `${formatList(on)}: ` : ""}${kept.join(" ")}`] : [];
  });
  return notes.map((note, index) => (index < notes.length - 1 ? endSentence(note) : note)).join(" ") || undefined;
}

/** Returns the rows that a plain sentence around the table is about, if that is beyond doubt. */
function findRowsMeant(statement: Statement, line: Line, lines: readonly Line[], { drafts, network }: Context) {
  const { receivers, laboratories, rest, defines } = statement;
  const home = ({ receiver, newAt }: Result): string => newAt ?? findReceiver(network, receiver)?.laboratory.name ?? "";
  if (receivers.length > 0) {
    const named = drafts.filter(({ receiver }) => receivers.includes(receiver));
    // A name that a receiver shares with its laboratory may mean either.
    const isShared = drafts.some((draft) => !named.includes(draft) && receivers.includes(home(draft)));
    return named.length >= receivers.length && !isShared && rest.every(isFiller) ? named : undefined;
  }
  if (defines || lines.some(({ text }) => EXCEPTION.test(text))) return undefined;
  if (laboratories.length > 0) {
    // "NORTH values are…" picks out rows. In a title, the name of the leg's region or of the organiser does not.
    const housed = drafts.filter((draft) => laboratories.includes(home(draft)));
    const isSentence = line.position !== "above" || rest.some((word) => /^(is|are|for|est|sont|pour)$/.test(word));
    if (isSentence && !splitWords(statement.sentence.toLowerCase()).some(isTitleWord)) return housed[0] && housed;
    const organiser = network.laboratories.find(({ region }) => !region)?.name;
    const isHoused = (draft: Result): boolean => laboratories.includes(home(draft)) || home(draft) === organiser;
    const isWhole = laboratories.every((name) => name === organiser) || (housed[0] && drafts.every(isHoused));
    return isWhole && line.position !== "among" ? drafts : undefined;
  }
  const isLast = drafts.every(({ place }) => place.line < line.place.line);
  if (saysAll(statement) && (line.position !== "among" || isLast)) return drafts;
  // The words may head, or close, only one of several groups of rows.
  const isInBody = line.block >= 0 && lines.some(({ position }) => position === "among");
  const isBesideOne = line.place.column > 0 && drafts.some(({ block }) => block !== drafts[0]?.block);
  const isOverAll = drafts.length === 1 || (line.position !== "among" && !isInBody && !isBesideOne);
  return !line.mark && isOverAll ? drafts : undefined;
}

/** Applies titles, the sheet's name and the lines below. It returns the lines that say more than the kind. */
function readTableWords(lines: readonly Line[], context: Context): Line[] {
  const { drafts, network, codes } = context;
  const held = codes.filter((code) => drafts.some(({ values }) => values.has(code)));
  const all = lines.flatMap((line) =>
    splitSentences(line.text).map((text) => ({ ...line, text, line, statement: readStatement(text, network, codes) })),
  );
  const marked = new Set(drafts.flatMap((draft) => Object.values(findNature(draft, context))));
  // A title or a heading may say INTDLY where other words say otherwise of every row.
  const rival =
    all.find(({ statement }) => statement.kinds.join() === "INTDLY" && !statement.relative) ??
    drafts.flatMap(({ columns }) => columns).find((column) => column.kind && isPlain(column))?.heading;
  const unread = all.filter((words) => {
    const { statement, line, position } = words;
    const nature = readPlainNature(statement, held, position === "above" || /^Table(au)? /.test(line.text));
    const { receivers, laboratories } = statement;
    // A --kind for the whole table takes the place of all words that name no receiver.
    if (!(nature && receivers.length > 0) && (!saysOtherKind(statement) || context.natures.has(""))) return true;
    // Below a table in which some rows are marked so, the same word may only explain the mark.
    const isLegend = !receivers[0] && !laboratories[0] && position !== "above" && marked.has(nature?.kind ?? true);
    const rows = nature && (!isLegend || saysAll(statement)) && findRowsMeant(statement, line, lines, context);
    if (!rows) return context.open.push(words);
    const isOfAll = nature.kind && receivers.length === 0 && rows.length === drafts.length;
    for (const draft of rows) {
      if (rival && isOfAll && !findNature(draft, context).kind) addClaim(draft, { kind: "INTDLY" }, rival, context);
      addClaim(draft, nature, words, context);
    }
    return false;
  });
  return distinct(unread.map(({ line }) => line));
}

/** Returns an error for words that may mean any rows, unless the table tells the kinds apart in another way. */
function checkOpenWords(columns: readonly Column[], context: Context): Problem[] {
  const said = context.drafts.map((draft) => findNature(draft, context));
  const hasColumn = (role: string): boolean => columns.some((each) => each.role === role) || context.natures.size > 0;
  return context.open.flatMap(({ statement: { kinds, relative, vague, defines, sentence }, place, mark }) => {
    const others = kinds.filter((kind) => kind !== "INTDLY");
    const tellsKind =
      hasColumn("kind") ||
      said.every(({ kind }) => kind) ||
      (defines && columns.some(({ kind }) => kind)) ||
      (others.length > 0 && others.every((kind) => columns.some((column) => column.kind === kind)));
    const tellsOffsets =
      hasColumn("relative") ||
      said.every((nature) => nature.relative !== undefined) ||
      (hasColumn("kind") && (defines || /\bKind\b/.test(sentence) || said.some((nature) => nature.relative)));
    const isOfKind = (vague === "kind" || others.length > 0) && !tellsKind;
    if (!isOfKind && (tellsOffsets || !(relative || vague === "relative"))) return [];
    const doubt = mark ? `no row carries its mark, ${mark}` : "it does not say plainly which rows it means";
    const message = `${quoteShort(sentence)} is ambiguous: ${doubt}.`;
    const choices = ["INTDLY", ...(isOfKind ? others : ["offset"])];
    const ways = choices.map((kind) => ({ when: `If the rows hold ${kind} values`, flags: ["--kind", kind] }));
    return { ...error("ambiguous-kind", place, message, isOfKind ? KIND_HINT : OFFSET_HINT), ways };
  });
}

/** Returns an error where two claims on a row disagree, and otherwise a notice for each wording applied. */
function reportClaims({ claims }: Context): Problem[] {
  const said = ({ text }: Claim): string => (text ? quoteShort(text) : "its own cells");
  const clashes = [...claims].flatMap(([{ reportedAs }, own]) =>
    (["kind", "relative"] as const).flatMap((key) => {
      const [first, ...others] = own.filter((claim) => claim[key] !== undefined);
      const second = others.find((claim) => claim[key] !== first?.[key]);
      if (!first || !second) return [];
      const message = `What ${reportedAs} holds is ambiguous: ${said(second)} disagrees with ${said(first)}.`;
      return error("ambiguous-kind", second.place, message, `Say which holds, as in --kind ${reportedAs}=TOTDLY.`);
    }),
  );
  if (clashes.length > 0) return clashes;
  const applied = [...claims].flatMap(([{ reportedAs }, own]) =>
    own.filter((claim) => claim.text && !isPlain(claim)).map((claim) => ({ ...claim, reportedAs })),
  );
  return [...groupBy(applied, ({ text }) => text)].map(([text, same]) => {
    const { kind = "INTDLY", relative, place } = same[0] ?? {};
    const keys = formatList(dropEmpty([kind !== "INTDLY" && `kind: ${kind}`, relative && "relative: true"]));
    const names = listSome(same.map(({ reportedAs }) => reportedAs));
    return notice("words-read", place, `${quoteShort(text)} is read as ${keys} for ${names}.`);
  });
}

/** Gives each row its kind and note, and returns the lines left over. `lines` lack the footnotes that rows cite. */
export function readKinds(drafts: Result[], columns: Column[], lines: Line[], setting: Setting, problems: Problem[]) {
  const context: Context = { ...setting, drafts, claims: new Map(), open: [] };
  for (const draft of drafts) {
    const { kind, relative } = setting.natures.get(draft.receiver) ?? draft;
    context.claims.set(draft, [{ kind, relative, text: "", place: draft.place }]);
  }
  let above: Result | undefined;
  const notes = drafts.map((draft) => {
    const note = readRowWords(draft, above, context);
    if (!draft.remarks.some(({ text }) => DITTO.test(text))) above = draft;
    return note;
  });
  const unread = readTableWords(lines, context);
  problems.push(...checkOpenWords(columns, context), ...reportClaims(context));
  const results = drafts.map((draft, at): Result => {
    const { kind, relative = draft.kind && false } = findNature(draft, context);
    const entered = relative || draft.entered?.length ? draft.entered : undefined;
    return { ...draft, kind, relative, entered, note: notes[at] };
  });
  return { results, unread };
}
