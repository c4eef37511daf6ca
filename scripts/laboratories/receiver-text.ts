import { SET_UP } from "../content/formats/vocabulary.ts";
import { distinct } from "../diagnostics/words.ts";
import { alignColumns } from "../render/plain-table.ts";
import { withPlus } from "../tables/cells.ts";
import { kindWords } from "../tables/kinds.ts";
import { standingCautions } from "./cautions.ts";
import { type Calibration, codesIn, type DelayRecord, delaysOf, type ReceiverRecord } from "./record.ts";

const KINDS = { INTDLY: "internal delays", SYSDLY: "system delays", TOTDLY: "total delays" };

export function keysIn(record: DelayRecord, all: readonly Calibration[]): string[] {
  return [...codesIn(record, all), ...SET_UP.filter((key) => all.some((each) => each[key]))];
}

export function fullName({ name, otherNames }: ReceiverRecord): string {
  return otherNames.length > 0 ? `${name} (${otherNames.join(", ")})` : name;
}

/** Those of its codes' values, latest first. */
export function calIdsOf({ calId, calIds, values }: Calibration): string {
  const own = distinct(Object.keys(values).map((code) => calIds[code] ?? calId));
  return own.toSorted((a, b) => Number(b === calId) - Number(a === calId)).join(", ") || calId;
}

function inForceLines(record: DelayRecord, receiver: ReceiverRecord, inForce: Calibration): string[] {
  const { kind, relative, calIds, notes } = inForce;
  const delays = delaysOf(inForce);
  const rows = keysIn(record, [inForce]).map((key) => {
    const source = receiver.history.findLast(({ calId }) => calId === calIds[key]);
    return [record.constellations.get(key) ?? "Set-up", key, calIds[key] ?? "", source?.date ?? "", delays[key] ?? ""];
  });
  const nature = relative
    ? `${kindWords(inForce)}, from the values entered in the receiver. These are no delays`
    : `${kind}, ${KINDS[kind]}`;
  const missing = SET_UP.filter((key) => !inForce[key]).map((key) => ["Set-up", key, "not on record", "", ""]);
  return [
    `In force: ${nature}`,
    ...alignColumns([["", "", "Cal_Id", "Date", "ns"], ...rows, ...missing], 4),
    ...[...notes, ...standingCautions(receiver)].map((note) => `  Note: ${note}`),
  ];
}

function historyLines(record: DelayRecord, { history }: ReceiverRecord): string[] {
  const keys = keysIn(record, history);
  const rows = history.flatMap((each) => {
    const { calId, date = "", calIds, changes } = each;
    const own = keys.map((key) => (calIds[key] === calId ? (delaysOf(each)[key] ?? "") : ""));
    const moved =
      Object.keys(changes).length > 0 ? [["  change", "", "", ...keys.map((key) => withPlus(changes[key]))]] : [];
    return [[calId, date, kindWords(each), ...own], ...moved];
  });
  const notes = history.flatMap(({ calId, laboratory, notes }, index) => [
    ...(index > 0 && history[index - 1]?.laboratory !== laboratory
      ? [`  ${calId}: Moved from ${history[index - 1]?.laboratory} to ${laboratory}.`]
      : []),
    ...(index < history.length - 1 ? notes.map((note) => `  ${calId}: ${note}`) : []),
  ]);
  return [
    "History (ns). A change is given where a value can be compared with the one before.",
    ...alignColumns([["Cal_Id", "Date", "Kind", ...keys], ...rows], 3),
    ...notes,
  ];
}

export function receiverText(record: DelayRecord, receiver: ReceiverRecord): string {
  const { laboratory, inForce } = receiver;
  const title = `${fullName(receiver)}, at ${laboratory}`;
  if (!inForce) return `${title}, has no calibration in the record.`;
  return [title, "", ...inForceLines(record, receiver, inForce), "", ...historyLines(record, receiver)].join("\n");
}

export function laboratoryText(record: DelayRecord, name: string, receivers: readonly ReceiverRecord[]): string {
  if (receivers.length === 0) return `The laboratory ${name} has no receiver.`;
  const keys = keysIn(
    record,
    receivers.flatMap(({ inForce }) => inForce ?? []),
  );
  const rows = receivers.map((receiver) => {
    const { inForce } = receiver;
    if (!inForce) return [fullName(receiver), "not calibrated"];
    return [
      fullName(receiver),
      calIdsOf(inForce),
      inForce.date ?? "",
      kindWords(inForce),
      ...keys.map((key) => delaysOf(inForce)[key] ?? ""),
    ];
  });
  return [
    `Receivers of the laboratory ${name}, with their values in force (ns)`,
    ...alignColumns([["Receiver", "Cal_Id", "Date", "Kind", ...keys], ...rows], 4),
  ].join("\n");
}
