import { dropEmpty, groupBy } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import { SET_UP } from "../content/formats/shared-keys.ts";
import { alignColumns } from "../render/plain-table.ts";
import { withPlus } from "../tables/cells.ts";
import { describeKind } from "../tables/kinds.ts";
import { joinNotes } from "../tables/model.ts";
import { fullName } from "../tables/rows.ts";
import type { Calibration, ReceiverRecord } from "./record.ts";
import { type DelayRecord, describeSources, listDelays, listSources } from "./record.ts";

const KINDS = { INTDLY: "internal delays", SYSDLY: "system delays", TOTDLY: "total delays" };

function inForceLines(record: DelayRecord, receiver: ReceiverRecord, when: string): string[] {
  const { inForce, remarks, history } = receiver;
  const notes = [...(inForce?.notes ?? []), ...remarks].map((note) => `  Note: ${note}`);
  if (!inForce) return [`No value is in force${when}.`, ...notes];
  const { kind, relative, calIds } = inForce;
  const findStepDate = (key: string): string | undefined => {
    const last = history.findLast((each) => !each.setAside && (each.step?.[key] || each.calId === calIds[key]));
    return last?.step?.[key] && `step ${last.date}`;
  };
  const rows = Object.entries(listDelays(inForce)).map(([key, digits]) => [
    record.constellations.get(key) ?? "Set-up",
    key,
    calIds[key] ?? "",
    dropEmpty([listSources(receiver, [key])[0]?.date, findStepDate(key)]).join(", "),
    digits,
  ]);
  const nature = relative
    ? `${describeKind(inForce)}, from the values entered in the receiver; not a delay`
    : `${kind}, ${KINDS[kind]}`;
  const missing = SET_UP.filter((key) => !inForce[key]).map((key) => ["Set-up", key, "not given", "", ""]);
  return [
    `In force${when}: ${nature}`,
    ...alignColumns([["", "", "Cal_Id", "Date", "ns"], ...rows, ...missing], 4),
    ...notes,
  ];
}

function hasCodes({ values }: Calibration): boolean {
  return Object.keys(values).length > 0;
}

function historyLines(record: DelayRecord, { history, inForce, remarks }: ReceiverRecord): string[] {
  const keys = record.listKeys(history);
  const label = ({ calId, leg }: Calibration): string =>
    history.filter((other) => other.calId === calId).length > 1 ? `${calId} ${leg ?? ""}` : calId;
  const rows = history.flatMap((each) => {
    const { calId, date = "", calIds, changes, ended, setAside, step, move } = each;
    const own = keys.map((key) => {
      const digits = (calIds[key] === calId || step?.[key]) && listDelays(each)[key];
      return digits ? (setAside ? `(${digits})` : digits) : ended?.includes(key) ? "ends" : "";
    });
    const isCalibration = Object.keys(each.values).some((code) => calIds[code] === calId);
    const events = dropEmpty([isCalibration && describeKind(each), step && "step", move && "move"]);
    const kind = setAside === "withdrawn" ? setAside : events.join(", ");
    const moved =
      Object.keys(changes).length > 0 ? [["  change", "", "", ...keys.map((key) => withPlus(changes[key]))]] : [];
    return [[label(each), date, kind, ...own], ...moved];
  });
  const notes = history.flatMap((each, index) => {
    const from = history[index - 1]?.laboratory ?? each.laboratory;
    const isOwn = each.calId === inForce?.calId && !each.setAside;
    const isQuoted = (note: string): boolean =>
      remarks.some((remark) => remark.includes(each.calId) && remark.endsWith(note));
    const unsaid = each.notes.filter((note) => !(isOwn && inForce.notes.includes(note)) && !isQuoted(note));
    const before = history.slice(0, index).findLast(({ setAside }) => !setAside);
    const isBack = !each.setAside && before?.ended && !hasCodes(before) && hasCodes(each);
    const all = dropEmpty([
      from !== each.laboratory && !each.move && `It had moved from ${from} to ${each.laboratory}.`,
      isBack && "It has values again.",
      ...unsaid,
    ]);
    return all.length > 0 ? [`  ${label(each)}: ${joinNotes(all)}`] : [];
  });
  return dropEmpty([
    "History (ns), with the change from the value before where the two are comparable.",
    history.some(({ setAside }) => setAside) && "Values in parentheses were never in force.",
    ...alignColumns([["Cal_Id", "Date", "Kind", ...keys], ...rows], 3),
    ...notes,
  ]);
}

/** Returns what `g1memo receiver` prints for one receiver. `when` is empty, or a phrase such as " on 2019-05-01". */
export function receiverText(record: DelayRecord, receiver: ReceiverRecord, when: string): string {
  const title = `${fullName(receiver)}, at ${receiver.laboratory}`;
  if (receiver.history.length === 0)
    return [`${title}, has no calibration in the record${when}.`, ...receiver.remarks].join(" ");
  return [title, "", ...inForceLines(record, receiver, when), "", ...historyLines(record, receiver)].join("\n");
}

export function laboratoryText(
  record: DelayRecord,
  name: string,
  receivers: readonly ReceiverRecord[],
  when: string,
): string {
  if (receivers.length === 0) return `The laboratory ${name} has no receiver${when}.`;
  const keys = record.listKeys(receivers.flatMap(({ inForce }) => inForce ?? []));
  const rows = receivers.map((receiver) => {
    const { inForce, history } = receiver;
    if (!inForce) return [fullName(receiver), history.length > 0 ? "none in force" : "not calibrated"];
    const { calId, date } = describeSources(receiver);
    return [
      fullName(receiver),
      calId,
      date,
      describeKind(inForce),
      ...keys.map((key) => listDelays(inForce)[key] ?? ""),
    ];
  });
  const remarks = receivers.flatMap((receiver) => receiver.remarks.map((remark) => ({ name: receiver.name, remark })));
  return [
    `Receivers of the laboratory ${name}, with their values in force${when} (ns)`,
    ...alignColumns([["Receiver", "Cal_Id", "Date", "Kind", ...keys], ...rows], 4),
    ...[...groupBy(remarks, ({ remark }) => remark)].map(
      ([remark, own]) => `  ${own.length > 1 ? "Each of " : ""}${formatList(own.map((each) => each.name))}: ${remark}`,
    ),
  ].join("\n");
}
