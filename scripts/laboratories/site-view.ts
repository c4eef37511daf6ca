import { dropEmpty, groupBy } from "../common/lists.ts";
import { attempt, type Diagnostic } from "../diagnostics/diagnostic.ts";
import { slugify } from "../document/labels.ts";
import { describeOldAndNew, listBlocks } from "../document/model.ts";
import { type LedgerRow, listKeys, listRowsInForce } from "../metrology/ledger.ts";
import { typeset } from "../tables/cells.ts";
import { describeKind, isPlain } from "../tables/kinds.ts";
import { wordsOf } from "../tables/model.ts";
import { noteOtherSources } from "../tables/notes/in-force.ts";
import { fullName } from "../tables/rows.ts";
import { LedgerComparison, labelInForce } from "../versions/moved.ts";
import type { Results } from "../versions/results.ts";
import type { Snapshot } from "../versions/snapshot.ts";
import {
  cggttsLines,
  r2cggttsCautions,
  r2cggttsLines,
  requireDelays,
  setUpCautions,
  splitByConstellation,
} from "./cggtts/lines.ts";
import { DelayRecord, describeSources, listDelays, questionsCode, type ReceiverRecord } from "./record.ts";

// Tables have the true minus sign. Header lines keep the hyphen, since a reader copies them into a receiver.

/** Lines to copy into a receiver. */
interface Block {
  title: string;
  lines: string;
  rows: number;
}

function makeBlock(title: string, lines: string[]): Block {
  return { title, lines: lines.join("\n"), rows: lines.length };
}

function headerView(record: DelayRecord, receiver: ReceiverRecord): { blocks: Block[]; cautions: string[] } {
  const refusals: Diagnostic[] = [];
  const calibration = attempt(refusals, () => requireDelays(receiver));
  if (!calibration)
    return { blocks: [], cautions: refusals.flatMap(({ message, hint }) => dropEmpty([message, hint])) };
  const all = splitByConstellation(record, receiver, calibration);
  const parameters = attempt([], () => r2cggttsLines(receiver.name, calibration, all));
  const blocks = [
    ...all.map((each) => makeBlock(`CGGTTS header, ${each.constellation}`, cggttsLines(calibration, each))),
    ...(parameters ? [makeBlock("paramCGGTTS.dat", parameters)] : []),
  ];
  return { blocks, cautions: [...(parameters ? r2cggttsCautions(all) : []), ...setUpCautions(calibration)] };
}

/** Returns an HTML id for each name. Two names that differ only in punctuation get different ids. */
function makeAnchors(prefix: string, names: readonly string[]): Map<string, string> {
  const groups = groupBy(names, (name) => `${prefix}-${slugify(name)}`);
  return new Map(
    [...groups].flatMap(([anchor, own]) =>
      own.map((name, index) => [name, index > 0 ? `${anchor}--${index}` : anchor] as const),
    ),
  );
}

/** Returns the data that site-index.hbs shows. `older` holds the results of the version before. */
export function siteView(snapshot: Snapshot, older: Results | undefined): object {
  const record = new DelayRecord(snapshot);
  const { ledger } = record;
  const comparison = older && new LedgerComparison(older, snapshot.results);
  const moved = comparison?.movedValues() ?? [];
  const isInForce = ({ id, calId }: LedgerRow): boolean =>
    listRowsInForce(ledger.state(id)).some((row) => row.calId === calId);
  const added = (comparison?.addedValues() ?? []).filter(({ row }) => isInForce(row));
  const calibrated = added.filter(({ row }) => listKeys(row, "gives").length > 0);
  const events = comparison?.newEvents() ?? [];
  /** Returns the name that a receiver of some trip has now. */
  const nameNow = (then: string, trip: string): string =>
    ledger.names(ledger.rows.find((row) => row.name === then && row.trip === trip)?.id ?? then).name;
  const anchors = makeAnchors(
    "receiver",
    record.receivers.map(({ name }) => name),
  );
  const homes = groupBy(record.receivers, ({ laboratory }) => laboratory);
  const homeAnchors = makeAnchors("laboratory", [...homes.keys()]);
  const corrections = listBlocks(snapshot.memorandum, "history")[0]?.entries.at(-1)?.corrections ?? [];

  const receiverView = (receiver: ReceiverRecord, keys: string[]): object => {
    const { id, name, inForce, remarks, passedOver, history } = receiver;
    const delays = inForce ? listDelays(inForce) : {};
    const state = ledger.state(id);
    const cells = keys.map((key) => {
      const past = state.inForce.get(key);
      // The entry that last set these digits, which after a step is not their calibration.
      const calId = (past?.shifts.at(-1) ?? past)?.row.calId;
      const move = moved.find(
        ({ receiver: then, code, trip, interim = trip }) =>
          nameNow(then, trip) === name && (code === labelInForce(key) || (code === key && interim === calId)),
      );
      const isNew = added.some(({ row, values }) => row.id === id && key in values && row.calId === calId);
      return { key, text: delays[key] && typeset(delays[key]), was: move && describeOldAndNew(move)[0], isNew };
    });
    const codes = Object.keys(inForce?.values ?? {});
    const isQueried = listRowsInForce(state)
      .flatMap((row) => record.authorsNotes(row))
      .some((note) => codes.some((code) => questionsCode(note, code, codes)));
    const withdrawn = history
      .filter(({ setAside }) => setAside === "withdrawn")
      .map(({ calId, notes }) => `${calId}: ${notes.join(" ")}`);
    return {
      name: fullName(receiver),
      anchor: anchors.get(name),
      ...describeSources(receiver),
      kind: inForce ? describeKind(inForce) : "no value in force",
      isPlain: inForce && isPlain(inForce),
      news: dropEmpty([cells.some(({ isNew }) => isNew) && "new", cells.some(({ was }) => was) && "corrected"]).join(
        ", ",
      ),
      flags: dropEmpty([isQueried && "see note", passedOver.length > 0 && "passed over"]).join(", "),
      cells,
      notes: [...(inForce?.notes ?? []), ...noteOtherSources(state).map(wordsOf), ...remarks, ...withdrawn],
      ...headerView(record, receiver),
    };
  };

  return {
    recordEnd: record.end.text,
    before: older?.version,
    moved: moved.map((each) => {
      const [old, now] = describeOldAndNew(each).map((side) => typeset(side));
      const difference = each.difference && typeset(each.difference, true);
      return {
        ...each,
        calId: each.interim ?? each.trip,
        old,
        new: now,
        difference,
        anchor: anchors.get(nameNow(each.receiver, each.trip)),
      };
    }),
    events: events.map(({ trip, interim = trip, receiver, text }) => ({
      receiver,
      calId: interim,
      text,
      anchor: anchors.get(nameNow(receiver, trip)),
    })),
    reasons: moved.length > 0 ? corrections.map(({ subject, reason }) => `Corrects ${subject}: ${reason}`) : [],
    // A step has no Cal_Id of its own, and is among the events.
    added: [...groupBy(calibrated, ({ row }) => row.calId)].map(([calId, own]) => ({
      calId,
      receivers: own.map(({ row }) => ledger.names(row.id).name).map((name) => ({ name, anchor: anchors.get(name) })),
    })),
    laboratories: [...homes].map(([name, receivers]) => {
      const keys = record.listKeys(receivers.flatMap(({ inForce }) => inForce ?? []));
      return {
        name,
        anchor: homeAnchors.get(name),
        keys,
        receivers: receivers.map((receiver) => receiverView(receiver, keys)),
      };
    }),
  };
}
