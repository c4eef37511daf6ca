import { distinct, dropEmpty } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import {
  findLaboratoryByName,
  findReceiver,
  listReceiverNames,
  type Network,
  spellReceiverName,
} from "../../content/formats/network.ts";
import { error, Failure } from "../../diagnostics/diagnostic.ts";
import { didYouMean, findLookalikes } from "../../diagnostics/suggest.ts";
import { ask } from "../problem.ts";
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

export function findLaboratory(text: string, network: Network): string | undefined {
  return findLaboratoryByName(network, text.replace(/ ?:$/, ""))?.name;
}

/** What the table says of a row's laboratory. */
interface Labs {
  own?: Cell;
  /** The last cell filled in, which may be its own. */
  above?: Cell;
  /** The one laboratory of the known receivers under the same word, or in the whole table. */
  likely?: string;
}

function findHome(name: string, cell: Cell, { own, above, likely }: Labs, { network, homes }: Setting): string {
  const [lab, known] = [own ?? above, listReceiverNames(network)];
  // Swapped characters and a dropped zero are slips. Another digit is how new receivers are named.
  const letters = (each: string): string => [...each.toUpperCase().replace(/[0_]/g, "")].sort().join("");
  const twins = distinct([...findLookalikes(name, known), ...known.filter((each) => letters(each) === letters(name))]);
  const isName = /^[\w.-]{1,20}$/.test(name);
  const home = isName && (homes.get(name.toUpperCase()) ?? (!twins[0] && findLaboratory(lab?.text ?? "", network)));
  if (home) return home;
  const guess = twins[0] ? `Did you mean ${formatList(twins, "or")}?` : didYouMean(name, known);
  const advice = isName && `If it is new, add --lab ${name}=LABORATORY, with one that content/network.yaml has.`;
  const hint = dropEmpty([guess, advice]).join(" ") || undefined;
  const isPlausible = isName && !twins[0];
  const problem =
    lab && isPlausible
      ? error("unknown-laboratory", lab.place, `${name} is new, and "${lab.text}" is not a known laboratory.`, hint)
      : error("unknown-receiver", cell.place, `"${name}" is not a known receiver.`, hint);
  const way = { when: `If ${name} is a new receiver of ${likely}`, flags: ["--lab", `${name}=${likely}`] };
  if (likely && isPlausible) ask({ ...problem, hint: guess }, way);
  throw new Failure([problem]);
}

export function nameReceiver(cell: Cell, labs: Labs, setting: Setting): Naming {
  const { network, trip } = setting;
  if (!cell.text) refuseCell(cell, "empty-value", "This row has figures but names no receiver.", "Name it.");
  const [, typed = cell.text.replace(/:$/, ""), other] = /^(.+?) ?\( ?(.+?) ?\)$/.exec(cell.text) ?? [];
  const [receiver, second] = [typed, other ?? typed].map((name) => findReceiver(network, name));
  if (!receiver && !other) {
    const name = typed === typed.toLowerCase() ? typed.toUpperCase() : typed;
    return { receiver: name, reportedAs: name, newAt: findHome(name, cell, labs, setting) };
  }
  if (!receiver || receiver !== second) {
    const guess = !(receiver && second) && didYouMean((receiver && other) || typed, listReceiverNames(network));
    const hint = dropEmpty([guess, `Give one name, or list the other under "aka" in content/network.yaml.`]).join(" ");
    refuseCell(cell, "unknown-receiver", `"${typed}" and "${other}" are not known as names of one receiver.`, hint);
  }
  const { name, laboratory } = receiver;
  const said = labs.own && findLaboratory(labs.own.text, network);
  if (labs.own && said && said !== laboratory.name) {
    const hint = `Correct the table. Or, if it has moved, add under "changes" in content/network.yaml: - { from: ${trip}, receiver: ${name}, laboratory: ${said} }`;
    refuseCell(labs.own, "contradiction", `${name} belongs to ${laboratory.name}, not ${said}.`, hint);
  }
  return { receiver: name, reportedAs: spellReceiverName(receiver, typed) };
}
