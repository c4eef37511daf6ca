import { distinct, dropEmpty, groupBy } from "../common/lists.ts";
import { endSentence, formatList } from "../common/text.ts";
import { findReceiver } from "../content/formats/network.ts";
import { type Diagnostic, error, notice, type Place } from "../diagnostics/diagnostic.ts";
import { isPlain } from "../tables/kinds.ts";
import type { Line } from "./body.ts";
import { listSome, quoteShort } from "./grid.ts";
import type { Column } from "./header.ts";
import type { Remark } from "./remarks.ts";
import type { RowReading } from "./rows.ts";
import type { Setting } from "./setting.ts";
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

interface Words {
  text: string;
  place: Place;
}

/** Words that say which kind of delay a row holds. Those in its own cells need no notice. */
interface Claim extends StatedNature, Words {
  isCell?: boolean;
}

interface Context extends Setting {
  drafts: readonly RowReading[];
  claims: Map<RowReading, Claim[]>;
  /** Words that raise the question of the kind, and do not say plainly which rows they mean. */
  open: { statement: Statement; place: Place; mark?: string }[];
}

export const KIND_HINT = "Add a Kind column, or say what the rows hold, as in --kind INTDLY or --kind RECEIVER=TOTDLY.";
const OFFSET_HINT =
  "Add a Relative column, or say --kind offset for offsets from the values entered, or else --kind INTDLY.";
const DITTO = /^(.*: )?(idem|id|ditto|(the )?same|(same )?as above|["″〃]|'')\.?$/i;
const EXCEPTION = /\b(except\w*|unless|otherwise|apart from|save for|sauf|hormis)\b/i;

function addClaim(
  draft: RowReading,
  { kind, relative }: StatedNature,
  { text, place }: Words,
  { claims, natures }: Context,
): void {
  if (!natures.has(draft.receiver)) claims.get(draft)?.push({ kind, relative, text, place });
}

function findNature(draft: RowReading, { claims, natures }: Context): StatedNature {
  const all = [...(claims.get(draft) ?? []), natures.get("") ?? {}];
  return {
    kind: all.find(({ kind }) => kind)?.kind,
    relative: all.find(({ relative }) => relative !== undefined)?.relative,
  };
}

/** Returns a row's remarks, each once. A note such as "idem" stands for the one above it. */
function listRemarks(draft: RowReading, drafts: readonly RowReading[]): Remark[] {
  const above = drafts
    .slice(0, drafts.indexOf(draft))
    .findLast(({ remarks }) => !remarks.some(({ text }) => DITTO.test(text)));
  const remarks = draft.remarks.flatMap((remark) => {
    const repeated = above?.remarks.filter(
      ({ place }) => place.column === remark.place.column && place.line === above.place.line,
    );
    return DITTO.test(remark.text) && repeated?.length ? repeated : [remark];
  });
  return [...groupBy(remarks, ({ text }) => text).values()].flatMap((same) => {
    const on = same.every((each) => each.on) ? distinct(same.flatMap((each) => each.on ?? [])) : undefined;
    return same.slice(0, 1).map((first) => ({ ...first, on }));
  });
}

/** Applies a row's headings, note, footnotes and other cells. It returns what they say besides, as the row's note. */
function readRowWords(draft: RowReading, context: Context): string | undefined {
  const { network, codes, drafts } = context;
  const held = codes.filter((code) => draft.values.has(code));
  const headed = draft.columns.filter((column) => !isPlain(column));
  const text = distinct(headed.map(({ saidBy }) => saidBy.text)).join(", ");
  for (const column of headed) addClaim(draft, column, { text, place: (headed[0] ?? column).saidBy.place }, context);

  const notes = listRemarks(draft, drafts).flatMap(({ text, place, isNote, on }) => {
    const kept = splitSentences(text).filter((sentence) => {
      const whole = readStatement(sentence, network, codes);
      if (whole.kinds.length === 0 && whole.relative === undefined && !whole.vague) return true;
      const isWhole = readPlainNature(whole, held);
      const natures = isWhole
        ? [isWhole]
        : splitClauses(sentence).map((clause) => readPlainNature(readStatement(clause, network, codes), held));
      const isOurs = whole.receivers.length === 0 || (isWhole && whole.receivers.includes(draft.receiver));
      if (!isOurs || whole.vague || whole.kinds.length > 1 || natures.length === 0 || natures.includes(undefined)) {
        if (saysOtherKind(whole) && !context.natures.has(draft.receiver))
          context.open.push({ statement: whole, place });
        return true;
      }
      for (const each of drafts.filter((other) => other === draft || whole.receivers.includes(other.receiver)))
        for (const nature of natures) addClaim(each, nature ?? {}, { text: sentence, place }, context);
      return !isWhole || !saysOtherKind(whole);
    });
    const isPart = on && !held.every((code) => on.includes(code));
    return isNote && kept.length > 0 ? [`${isPart ? `${formatList(on)}: ` : ""}${kept.join(" ")}`] : [];
  });
  return notes.map((note, index) => (index < notes.length - 1 ? endSentence(note) : note)).join(" ") || undefined;
}

/** Returns the rows that a plain sentence around the table is about, if that is beyond doubt. */
function findRowsMeant(
  statement: Statement,
  line: Line,
  lines: readonly Line[],
  { drafts, network }: Context,
): readonly RowReading[] | undefined {
  const { receivers, laboratories, rest, defines } = statement;
  const home = ({ receiver, newAt }: RowReading): string =>
    newAt ?? findReceiver(network, receiver)?.laboratory.name ?? "";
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
    const isOrganiser = (name: string): boolean =>
      network.laboratories.some((each) => each.name === name && !each.region);
    const isWhole =
      laboratories.every(isOrganiser) ||
      drafts.every((draft) => housed.includes(draft) || (housed[0] && isOrganiser(home(draft))));
    return isWhole && line.position !== "among" ? drafts : undefined;
  }
  const isLast = drafts.every(({ place }) => place.line < line.place.line);
  if (saysAll(statement) && (line.position !== "among" || isLast)) return drafts;
  // The words may head, or close, only one of several groups of rows.
  const isInBody = line.block >= 0 && lines.some(({ position, label }) => position === "among" && label);
  const isBesideOne = line.place.column > 0 && drafts.some(({ block }) => block !== drafts[0]?.block);
  return !line.mark && (drafts.length === 1 || (line.position !== "among" && !isInBody && !isBesideOne))
    ? drafts
    : undefined;
}

/** Applies titles, the sheet's name and the lines below. It returns the lines that said nothing on the kind. */
function readTableWords(lines: readonly Line[], context: Context): Line[] {
  const { drafts, network, codes } = context;
  const held = codes.filter((code) => drafts.some(({ values }) => values.has(code)));
  const all = lines.flatMap((line) =>
    splitSentences(line.text).map((text) => ({ statement: readStatement(text, network, codes), line })),
  );
  const marked = new Set(drafts.flatMap((draft) => Object.values(findNature(draft, context))));
  // A title or a heading may say INTDLY where other words say otherwise of every row.
  const [rival] = [
    ...all
      .filter(({ statement }) => statement.kinds.join() === "INTDLY" && !statement.relative)
      .map(({ line }) => line),
    ...drafts
      .flatMap(({ columns }) => columns)
      .filter((column) => column.kind && isPlain(column))
      .map(({ role, heading }) => ({ text: `INTDLY ${role}`, place: heading.place })),
  ];
  const read = all.filter(({ statement, line }) => {
    const nature = readPlainNature(statement, held, line.position === "above" || /^Table(au)? /.test(line.text));
    const { receivers, laboratories, sentence: text } = statement;
    // A --kind for the whole table takes the place of all words that name no receiver.
    if (!(nature && receivers.length > 0) && (!saysOtherKind(statement) || context.natures.has(""))) return false;
    // Below a table in which some rows are marked so, the same word may only explain the mark.
    const isLegend =
      receivers.length + laboratories.length === 0 &&
      line.position !== "above" &&
      !saysAll(statement) &&
      marked.has(nature?.kind ?? true);
    const rows = nature && !isLegend ? findRowsMeant(statement, line, lines, context) : undefined;
    if (!rows) context.open.push({ ...line, statement });
    for (const draft of rows ?? []) {
      if (
        rival &&
        nature?.kind &&
        receivers.length === 0 &&
        rows?.length === drafts.length &&
        !findNature(draft, context).kind
      )
        addClaim(draft, { kind: "INTDLY" }, rival, context);
      addClaim(draft, nature ?? {}, { text, place: line.place }, context);
    }
    return true;
  });
  return lines.filter((line) => !read.some((each) => each.line === line));
}

/** Returns an error for words that may mean any rows, unless the table tells the kinds apart in another way. */
function checkOpenWords(columns: readonly Column[], context: Context): Diagnostic[] {
  const { drafts, open, natures } = context;
  const said = drafts.map((draft) => findNature(draft, context));
  const hasColumn = (role: string): boolean => columns.some((column) => column.role === role) || Boolean(natures.size);
  return open.flatMap(({ statement: { kinds, relative, vague, defines, sentence }, place, mark }) => {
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
    const hint =
      (vague === "kind" || others.length > 0) && !tellsKind
        ? KIND_HINT
        : (relative || vague === "relative") && !tellsOffsets && OFFSET_HINT;
    const doubt = mark ? `no row carries its mark, ${mark}` : "it does not say plainly which rows it means";
    return hint ? error("ambiguous-kind", place, `${quoteShort(sentence)} is ambiguous: ${doubt}.`, hint) : [];
  });
}

/** Returns an error where two claims on a row disagree, and otherwise a notice for each wording applied. */
function reportClaims({ claims }: Context): Diagnostic[] {
  const said = ({ text, isCell }: Claim): string => (isCell ? text : quoteShort(text));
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
    own.filter((claim) => !claim.isCell && !isPlain(claim)).map((claim) => ({ ...claim, reportedAs })),
  );
  return [...groupBy(applied, ({ text, place }) => JSON.stringify([text, place])).values()].flatMap((same) =>
    same.slice(0, 1).map(({ kind = "INTDLY", relative, text, place }) => {
      const keys = dropEmpty([kind !== "INTDLY" && `kind: ${kind}`, relative && "relative: true"]);
      return notice(
        "words-read",
        place,
        `${quoteShort(text)} is read as ${formatList(keys)} for ${listSome(same.map(({ reportedAs }) => reportedAs))}.`,
      );
    }),
  );
}

/** Returns each row's kind and note. `lines` are the words around the table, less the footnotes that rows cite. */
export function readKinds(
  drafts: readonly RowReading[],
  columns: readonly Column[],
  lines: readonly Line[],
  setting: Setting,
  diagnostics: Diagnostic[],
): (StatedNature & { note?: string })[] {
  const claims = new Map(
    drafts.map((draft): [RowReading, Claim[]] => {
      const nature = setting.natures.get(draft.receiver) ?? draft.stated;
      return [draft, [{ ...nature, text: "its own cells", place: draft.namePlace, isCell: true }]];
    }),
  );
  const context: Context = { ...setting, drafts, claims, open: [] };
  const notes = drafts.map((draft) => readRowWords(draft, context));
  for (const { mark, label, place } of readTableWords(lines, context)) {
    const message = mark
      ? `No row carries the mark ${mark}, so this footnote is left out.`
      : `The row of ${quoteShort(label ?? "")} holds no receiver's results, and is left out.`;
    if (label) diagnostics.push(notice("skipped-row", place, message));
  }
  diagnostics.push(...checkOpenWords(columns, context), ...reportClaims(context));
  return drafts.map((draft, index) => ({ ...findNature(draft, context), note: notes[index] }));
}
