import { attempt, type Diagnostic } from "../diagnostics/diagnostic.ts";
import { distinct, groupBy, present } from "../diagnostics/words.ts";
import { slug } from "../document/labels.ts";
import { blocksOf } from "../document/model.ts";
import type { Results } from "../render/results.ts";
import { withPlus } from "../tables/cells.ts";
import { isPlain, kindWords } from "../tables/kinds.ts";
import { addedValues, type Issue, inForceName, movedValues } from "../versions/moved.ts";
import type { Snapshot } from "../versions/snapshot.ts";
import { setUpCautions, standingCautions } from "./cautions.ts";
import { byConstellation, cggttsLines, needDelays, r2cggttsLines } from "./cggtts/lines.ts";
import { recordIn } from "./commentary.ts";
import { calIdsOf, fullName, keysIn } from "./receiver-text.ts";
import { type DelayRecord, delaysOf, type ReceiverRecord } from "./record.ts";

// Figures keep their ASCII minus, since a reader may copy them into a receiver.

function headerView(
  record: DelayRecord,
  receiver: ReceiverRecord,
): { blocks: { title: string; lines: string }[]; cautions: string[] } {
  const refusals: Diagnostic[] = [];
  const calibration = attempt(refusals, () => needDelays(receiver));
  if (!calibration) return { blocks: [], cautions: refusals.flatMap(({ message, hint }) => present([message, hint])) };
  const all = byConstellation(record, receiver, calibration);
  const parameters = attempt([], () => r2cggttsLines(receiver.name, calibration, all));
  const blocks = [
    ...all.map((each) => ({
      title: `CGGTTS header, ${each.constellation}`,
      lines: cggttsLines(calibration, each).join("\n"),
    })),
    ...(parameters ? [{ title: "paramCGGTTS.dat", lines: parameters.join("\n") }] : []),
  ];
  return { blocks, cautions: setUpCautions(calibration) };
}

/** The names that a page gives as ids. Two that differ only in signs get two. */
function anchorsFor(prefix: string, names: readonly string[]): Map<string, string> {
  const groups = groupBy(names, (name) => `${prefix}-${slug(name)}`);
  return new Map(
    [...groups].flatMap(([anchor, own]) =>
      own.map((name, index) => [name, index > 0 ? `${anchor}--${index}` : anchor] as const),
    ),
  );
}

/** What site-index.hbs shows a laboratory. `older` are the results of the version before. */
export function siteView(snapshot: Snapshot, older: Results | undefined): object {
  const record = recordIn(snapshot);
  const moved = older ? movedValues(older, snapshot.results) : [];
  const isInForce = ({ row, trip, interim }: Issue): boolean =>
    Object.values(record.receivers.find(({ name }) => name === row.name)?.inForce?.calIds ?? {}).includes(
      interim ?? trip,
    );
  const added = older ? addedValues(older, snapshot.results).filter(isInForce) : [];
  const anchors = anchorsFor(
    "receiver",
    record.receivers.map(({ name }) => name),
  );
  const homes = groupBy(record.receivers, ({ laboratory }) => laboratory);
  const homeAnchors = anchorsFor("laboratory", [...homes.keys()]);
  const corrections = blocksOf(snapshot.memorandum, "history")[0]?.entries.at(-1)?.corrections ?? [];

  const receiverView = (receiver: ReceiverRecord, keys: string[]): object[] => {
    const { name, inForce } = receiver;
    if (!inForce) return [];
    const cells = keys.map((key) => {
      const isThis = (trip: string, interim: string | undefined): boolean => (interim ?? trip) === inForce.calIds[key];
      const was = moved.find(
        ({ receiver, code, trip, interim }) =>
          receiver === name && (code === inForceName(key) || (code === key && isThis(trip, interim))),
      )?.old;
      return {
        text: delaysOf(inForce)[key],
        was,
        isNew: added.some((each) => each.row.name === name && key in each.values && isThis(each.trip, each.interim)),
      };
    });
    const news = present([cells.some(({ isNew }) => isNew) && "new", cells.some(({ was }) => was) && "corrected"]).join(
      ", ",
    );
    const notes = [...inForce.notes, ...standingCautions(receiver)];
    const kind = { kind: kindWords(inForce), isPlain: isPlain(inForce) };
    return [
      {
        name: fullName(receiver),
        anchor: anchors.get(name),
        calId: calIdsOf(inForce),
        date: inForce.date,
        ...kind,
        news,
        cells,
        notes,
        ...headerView(record, receiver),
      },
    ];
  };

  return {
    before: older?.version,
    moved: moved.map((each) => ({
      ...each,
      calId: each.interim ?? each.trip,
      new: each.new ?? "dropped",
      difference: withPlus(each.difference),
      anchor: anchors.get(each.receiver),
    })),
    reasons: moved.length > 0 ? corrections.map(({ subject, reason }) => `Corrects ${subject}: ${reason}`) : [],
    added: [...groupBy(added, ({ trip, interim }) => interim ?? trip)].map(([calId, own]) => ({
      calId,
      receivers: distinct(own.map(({ row }) => row.name)).map((name) => ({ name, anchor: anchors.get(name) })),
    })),
    laboratories: [...homes].map(([name, receivers]) => {
      const keys = keysIn(
        record,
        receivers.flatMap(({ inForce }) => inForce ?? []),
      );
      return {
        name,
        anchor: homeAnchors.get(name),
        keys,
        receivers: receivers.flatMap((receiver) => receiverView(receiver, keys)),
      };
    }),
  };
}
