import { distinct } from "../common/lists.ts";
import { findIgnoringCase, formatList } from "../common/text.ts";
import { findReceiver, listReceiverNames, type Network, spellReceiverName } from "../content/formats/network.ts";
import { didYouMean, findLookalikes } from "../diagnostics/suggest.ts";
import { refuseCell, type SheetCell } from "./grid.ts";

export interface Naming {
  /** The receiver's name in network.yaml, which never changes. */
  receiver: string;
  reportedAs: string;
  /** The laboratory of a receiver that network.yaml does not have yet. */
  newAt?: string;
}

function readLaboratory(cell: SheetCell, network: Network): string {
  const known = network.laboratories.map(({ name }) => name);
  const line = `Add it to content/network.yaml, as ${cell.text}: { region: REGION, group: 1, receivers: [] }`;
  const hint = [didYouMean(cell.text, known), line].filter(Boolean).join(" ");
  return (
    findIgnoringCase(cell.text, known) ??
    refuseCell(cell, "unknown-laboratory", `"${cell.text}" is not a known laboratory.`, hint)
  );
}

/** Returns the receiver that a cell names. `lab` is the row's own cell, and `labAbove` the last one filled in. */
export function nameReceiver(
  cell: SheetCell,
  lab: SheetCell | undefined,
  labAbove: SheetCell | undefined,
  { network, trip = "TRIP" }: { network: Network; trip?: string },
): Naming {
  const [, typed = cell.text, other] = /^(.+?) ?\( ?(.+?) ?\)$/.exec(cell.text) ?? [];
  const [receiver, second] = [typed, other ?? typed].map((name) => findReceiver(network, name));
  if (receiver && receiver === second) {
    if (lab && readLaboratory(lab, network) !== receiver.laboratory.name) {
      refuseCell(
        lab,
        "contradiction",
        `${receiver.name} belongs to ${receiver.laboratory.name}, not ${lab.text}.`,
        `Correct the table. Or, if it has moved, add under "changes" in content/network.yaml: - { from: ${trip}, receiver: ${receiver.name}, laboratory: ${readLaboratory(lab, network)} }`,
      );
    }
    return { receiver: receiver.name, reportedAs: spellReceiverName(receiver, typed) };
  }
  if (other) {
    const unknown = receiver ? other : typed;
    const hint = `Give one name, or list the other under "aka" in content/network.yaml.`;
    const message = `"${typed}" and "${other}" are not known as names of one receiver.`;
    refuseCell(
      cell,
      "unknown-receiver",
      message,
      [!(receiver && second) && didYouMean(unknown, listReceiverNames(network)), hint].filter(Boolean).join(" "),
    );
  }
  // Swapped characters and a dropped zero are slips. Another digit is how new receivers are named.
  const letters = (name: string): string => [...name.toUpperCase().replace(/[0_]/g, "")].sort().join("");
  const twins = distinct([
    ...findLookalikes(typed, listReceiverNames(network)),
    ...listReceiverNames(network).filter((name) => letters(name) === letters(typed)),
  ]);
  const home = lab ?? labAbove;
  if (!home || twins.length > 0 || !/^[\w.-]{1,20}$/.test(typed)) {
    const guess =
      twins.length > 0 ? `Did you mean ${formatList(twins, "or")}?` : didYouMean(typed, listReceiverNames(network));
    const hint = `If it is new, name it in content/network.yaml${home ? "" : ", or give the table a Lab column"}.`;
    refuseCell(
      cell,
      "unknown-receiver",
      `"${typed}" is not a known receiver.`,
      [guess, hint].filter(Boolean).join(" "),
    );
  }
  const name = typed === typed.toLowerCase() ? typed.toUpperCase() : typed;
  return { receiver: name, reportedAs: name, newAt: readLaboratory(home, network) };
}
