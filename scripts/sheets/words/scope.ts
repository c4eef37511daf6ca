import { findReceiver, type Network } from "../../content/formats/network.ts";
import type { Line } from "../body/lines.ts";
import type { Draft } from "../body/rows.ts";
import { type Statement, saysAll } from "./statements.ts";
import { isFiller, isTitleWord, wordsOf } from "./wording.ts";

const EXCEPTION = /\b(except\w*|unless|otherwise|apart from|save for|sauf|hormis)\b/i;

function homeOf({ receiver, newAt }: Draft, network: Network): string {
  return newAt ?? findReceiver(network, receiver)?.laboratory.name ?? "";
}

function byReceivers({ receivers, rest }: Statement, drafts: readonly Draft[], network: Network): Draft[] | undefined {
  const named = drafts.filter(({ receiver }) => receivers.includes(receiver));
  // A name that a receiver shares with its laboratory may mean either.
  const isShared = drafts.some((draft) => !named.includes(draft) && receivers.includes(homeOf(draft, network)));
  return named.length === receivers.length && !isShared && rest.every(isFiller) ? named : undefined;
}

/** "NORTH values are…" picks out rows. In a title, the name of the leg's region or of the organiser does not. */
function byLaboratories(
  statement: Statement,
  line: Line,
  drafts: readonly Draft[],
  network: Network,
): Draft[] | undefined {
  const { laboratories, rest, sentence } = statement;
  const housed = drafts.filter((draft) => laboratories.includes(homeOf(draft, network)));
  const isTitle = wordsOf(sentence.toLowerCase()).some(isTitleWord);
  if (!isTitle && (line.position !== "above" || rest.some((word) => /^(is|are|for|est|sont|pour)$/.test(word))))
    return housed.length > 0 ? housed : undefined;
  const isOrganiser = (name: string): boolean =>
    network.laboratories.some((each) => each.name === name && !each.region);
  const others = drafts.filter((draft) => !housed.includes(draft)).map((draft) => homeOf(draft, network));
  const isWhole = laboratories.every(isOrganiser) || (housed.length > 0 && others.every(isOrganiser));
  return isWhole && line.position !== "among" ? [...drafts] : undefined;
}

/** Whether words that name no row stand where they can only be about all. */
function coversAll(statement: Statement, line: Line, lines: readonly Line[], drafts: readonly Draft[]): boolean {
  const isLast = drafts.every(({ place }) => place.line < line.place.line);
  if (saysAll(statement) && (line.position !== "among" || isLast)) return true;
  // They may head, or close, only one of several groups of rows.
  const isInBody = line.block >= 0 && lines.some(({ position, label }) => position === "among" && label);
  const isBesideOne = line.place.column > 0 && drafts.some(({ block }) => block !== drafts[0]?.block);
  return !line.mark && (drafts.length === 1 || (line.position !== "among" && !isInBody && !isBesideOne));
}

/** The rows that a plain sentence is about, where that is beyond doubt. */
export function rowsMeant(
  statement: Statement,
  line: Line,
  lines: readonly Line[],
  drafts: readonly Draft[],
  network: Network,
): Draft[] | undefined {
  if (statement.receivers.length > 0) return byReceivers(statement, drafts, network);
  if (statement.defines || lines.some(({ text }) => EXCEPTION.test(text))) return undefined;
  if (statement.laboratories.length > 0) return byLaboratories(statement, line, drafts, network);
  return coversAll(statement, line, lines, drafts) ? [...drafts] : undefined;
}
