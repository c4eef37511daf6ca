// What one row of the ledger does, in the words that the memorandum, the site, the workbook and the commands all print.
import { dropEmpty, groupBy } from "../../common/lists.ts";
import { endSentence, formatList } from "../../common/text.ts";
import { describeNature, isSetUp, setUpLast } from "../../content/formats/shared-keys.ts";
import {
  codesInForce,
  findEvents,
  type Ledger,
  type LedgerRow,
  listCodes,
  listKeys,
  type ReceiverState,
  sizesByCode,
} from "../../metrology/ledger.ts";
import { formatSizes, typeset } from "../cells.ts";
import { type Note, wordsOf } from "../model.ts";

/** Returns one note for each Cal_Id that gave some of these values. */
function noteFate(keys: readonly string[], { inForce }: ReceiverState, fate: "end" | "stay", cause = ""): Note[] {
  return [...groupBy(keys, (key) => inForce.get(key)?.row.calId)].map(([calId, own]) => {
    const detail = `${formatList(own)} of ${calId}`;
    const verb = `${fate}${own.length > 1 ? "" : "s"} ${fate === "end" ? "here" : "in force"}`;
    const topic = fate === "end" ? `Values that end here${cause}` : "Values that stay in force";
    return { text: `Its ${detail} ${verb}${cause}.`, topic, detail };
  });
}

function noteContinuity(row: LedgerRow, before: ReceiverState): Note[] {
  const ended = listCodes(row, "ends");
  const keeps = noteFate(listKeys(row, "keeps"), before, "stay");
  if (ended.length > 0 && ended.length === codesInForce(before).length) {
    const which =
      keeps.length > 0 ? "earlier delays" : listCodes(row, "gives").length > 0 ? "earlier values" : "values";
    return [`All its ${which} end here.`, ...keeps];
  }
  if (row.interim && before.row && before.inForce.size > 0 && describeNature(before.row) !== describeNature(row))
    return [
      `Its earlier ${formatList(setUpLast([...before.inForce.keys()]))} went with another kind of delay, and ${before.inForce.size > 1 ? "end" : "ends"} here.`,
    ];
  // In an annex, a blank cell says well enough that the set-up was not given.
  const ends = listKeys(row, "ends").filter((key) => row.interim || !isSetUp(key));
  return [
    ...noteFate(ends, before, "end"),
    ...noteFate(listCodes(row, "lapses"), before, "end", ", for lack of a new result"),
    ...keeps,
  ];
}

function noteShifts(row: LedgerRow, { inForce }: ReceiverState): Note[] {
  const sizes = sizesByCode(row);
  return [...groupBy(findEvents(row, "shifts"), ({ key }) => inForce.get(key)?.row.calId)].map(([calId, own]) => {
    const steps = own.map(
      ({ key, digits }) =>
        `${typeset(sizes[key] ?? "", true)} ns in ${key} (from ${typeset(inForce.get(key)?.digits ?? "")} to ${typeset(digits)} ns)`,
    );
    return {
      text: `${own.length > 1 ? "Steps" : "A step"} of ${formatList(steps)}; the Cal_Id remains ${calId}.`,
      topic: "Steps, which leave the Cal_Id as it was",
      detail: `${formatList(steps)} under ${calId}`,
    };
  });
}

function describeWithdrawal(row: LedgerRow, reason: string): string[] {
  const claims = dropEmpty([
    listKeys(row, "shifts").length > 0 && `a step of ${formatSizes(sizesByCode(row))}`,
    row.move && `a move to ${row.move.to}`,
  ]);
  const entry = claims.length > 0 ? `This entry, ${formatList(claims)},` : "This entry";
  return [`${entry} is withdrawn, and the earlier values stand. ${endSentence(reason)}`];
}

/** Says what a row does besides giving values. */
export function noteEvents(ledger: Ledger, row: LedgerRow): Note[] {
  const { setAside, interim, move, absolute } = row;
  if (setAside)
    return "withdrawn" in setAside
      ? describeWithdrawal(row, setAside.withdrawn)
      : [`Its values in the annex are those of the ${setAside.annexLeg} leg, not of ${row.leg}.`];
  if (!interim && findEvents(row, "ends", "lapses", "keeps").length === 0) return [];
  const before = ledger.stateBefore(row);
  return [
    ...noteContinuity(row, before),
    ...noteShifts(row, before),
    ...dropEmpty([
      move && `Moved from ${move.from} to ${move.to}.`,
      absolute && describeOrigin(listCodes(row, "gives")),
    ]),
  ];
}

export function describeEvents(ledger: Ledger, row: LedgerRow): string[] {
  return noteEvents(ledger, row).map(wordsOf);
}

export function describeOrigin(codes: readonly string[], origin = "an absolute calibration"): string {
  return `Its ${formatList(codes)} ${codes.length > 1 ? "come" : "comes"} from ${origin}.`;
}
