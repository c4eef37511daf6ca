import { distinct, dropEmpty } from "../../common/lists.ts";
import { equalsIgnoringCase, formatList } from "../../common/text.ts";
import { findReceiver, listReceiverNames, type Network, spellReceiverName } from "../../content/formats/network.ts";
import { didYouMean, findLookalikes } from "../../diagnostics/suggest.ts";
import { type Cell, refuseCell } from "../read/grid.ts";
import { splitMarks } from "../read/marks.ts";
import type { Setting } from "../setting.ts";

export interface Naming {
  /** The receiver's name in network.yaml, which never changes. */
  receiver: string;
  reportedAs: string;
  /** The laboratory of a receiver that network.yaml does not have yet. */
  newAt?: string;
}

/** Returns the name in network.yaml of the receiver with which a cell starts. */
export function findNamed(cell: Cell | undefined, network: Network): string | undefined {
  return cell && findReceiver(network, splitMarks(cell.text.slice(0, 80)).text.split(/[ (]|:$/, 1)[0] ?? "")?.name;
}

export function findLaboratory(text: string, { laboratories }: Network): string | undefined {
  return laboratories.find(({ name }) => equalsIgnoringCase(name, text.replace(/ ?:$/, "")))?.name;
}

function nameNewReceiver(typed: string, cell: Cell, lab: Cell | undefined, network: Network): Naming {
  const known = listReceiverNames(network);
  // Swapped characters and a dropped zero are slips. Another digit is how new receivers are named.
  const letters = (name: string): string => [...name.toUpperCase().replace(/[0_]/g, "")].sort().join("");
  const twins = distinct([
    ...findLookalikes(typed, known),
    ...known.filter((name) => letters(name) === letters(typed)),
  ]);
  if (!lab || twins[0] || !/^[\w.-]{1,20}$/.test(typed)) {
    const guess = twins[0] ? `Did you mean ${formatList(twins, "or")}?` : didYouMean(typed, known);
    const hint = `If it is new, name it in content/network.yaml${lab ? "" : ", or give the table a Lab column"}.`;
    refuseCell(cell, "unknown-receiver", `"${typed}" is not a known receiver.`, dropEmpty([guess, hint]).join(" "));
  }
  const name = typed === typed.toLowerCase() ? typed.toUpperCase() : typed;
  const newAt = findLaboratory(lab.text, network);
  if (newAt) return { receiver: name, reportedAs: name, newAt };
  const choices = formatList(
    network.laboratories.map((each) => each.name),
    "or",
  );
  const hint = `Write ${choices}, or name ${name} under its laboratory in content/network.yaml.`;
  return refuseCell(lab, "unknown-laboratory", `${name} is new, and "${lab.text}" is not a known laboratory.`, hint);
}

/** Returns the receiver that a cell names. `lab` is the row's own cell, and `labAbove` the last one filled in. */
export function nameReceiver(cell: Cell, lab: Cell | undefined, labAbove: Cell | undefined, setting: Setting): Naming {
  const { network, trip } = setting;
  if (!cell.text) refuseCell(cell, "empty-value", "This row has figures but names no receiver.", "Name it.");
  const [, typed = cell.text.replace(/:$/, ""), other] = /^(.+?) ?\( ?(.+?) ?\)$/.exec(cell.text) ?? [];
  const [receiver, second] = [typed, other ?? typed].map((name) => findReceiver(network, name));
  if (!receiver && !other) return nameNewReceiver(typed, cell, lab ?? labAbove, network);
  if (!receiver || receiver !== second) {
    const guess = !(receiver && second) && didYouMean((receiver && other) || typed, listReceiverNames(network));
    const hint = dropEmpty([guess, `Give one name, or list the other under "aka" in content/network.yaml.`]).join(" ");
    refuseCell(cell, "unknown-receiver", `"${typed}" and "${other}" are not known as names of one receiver.`, hint);
  }
  const { name, laboratory } = receiver;
  const said = lab && findLaboratory(lab.text, network);
  if (said && said !== laboratory.name) {
    const hint = `Correct the table. Or, if it has moved, add under "changes" in content/network.yaml: - { from: ${trip}, receiver: ${name}, laboratory: ${said} }`;
    refuseCell(lab, "contradiction", `${name} belongs to ${laboratory.name}, not ${said}.`, hint);
  }
  return { receiver: name, reportedAs: spellReceiverName(receiver, typed) };
}
