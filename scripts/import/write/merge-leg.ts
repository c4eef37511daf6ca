import { equalsIgnoringCase, findIgnoringCase, formatList } from "../../common/text.ts";
import { findReceiver, type Network } from "../../content/formats/network.ts";
import { SET_UP } from "../../content/formats/shared-keys.ts";
import { formatYamlList, formatYamlMap, quoteYaml } from "../../content/yaml/edit.ts";
import { type Patch, patchYaml } from "../../content/yaml/patch.ts";
import { type Entry, parseYaml, type Tree } from "../../content/yaml/tree.ts";
import { fail } from "../../diagnostics/diagnostic.ts";
import type { Result } from "../find/cells.ts";
import { KIND_HINT } from "../find/kinds.ts";
import { formatAdjustKey, formatReports, listResultKeys, type NewLeg } from "./leg-file.ts";

// A leg's file is taken as typed here, not as validated, so that a faulty one can be mended by a table.

function listEntries(tree: Tree | undefined): Entry[] {
  return tree?.kind === "map" ? tree.entries : [];
}

/** Returns what stands under these keys, whatever their case. */
function findUnderKeys(tree: Tree | undefined, ...path: string[]): Tree | undefined {
  return path.reduce((inner, step) => listEntries(inner).find(({ key }) => equalsIgnoringCase(key, step))?.value, tree);
}

/** Writes a value on one line, for a person to read. */
function formatValue(tree: Tree): string {
  if (tree.kind === "list") return `[${tree.items.map(formatValue).join(", ")}]`;
  if (tree.kind === "map")
    return `{ ${tree.entries.map(({ key, value }) => `${key}: ${formatValue(value)}`).join(", ")} }`;
  return tree.kind === "text" ? tree.text.replace(/\s+/g, " ") : "";
}

/** Returns the entries under "receivers", by each receiver's name in network.yaml. */
function listReceivers(tree: Tree | undefined, network: Network): Map<string, Entry> {
  return new Map(
    listEntries(findUnderKeys(tree, "receivers")).map((entry) => [
      findReceiver(network, entry.key)?.name ?? entry.key,
      entry,
    ]),
  );
}

/** A cell with no `old` was added, and one with no `new` was dropped. */
export interface ChangedCell {
  receiver?: string;
  key: string;
  old?: string;
  new?: string;
}

function listCells(tree: Tree | undefined, network: Network): Map<string, ChangedCell> {
  const leaves = (entries: Entry[], prefix = ""): [string, string][] =>
    entries.flatMap(({ key, value }) =>
      listEntries(value).length > 0
        ? leaves(listEntries(value), `${prefix}${key}.`)
        : [[prefix + key, formatValue(value)]],
    );
  const owners = [
    [undefined, listEntries(tree).filter(({ key }) => key.toLowerCase() !== "receivers")] as const,
    ...[...listReceivers(tree, network)].map(([name, { value }]) => [name, listEntries(value)] as const),
  ];
  return new Map(
    owners.flatMap(([receiver, entries]) =>
      leaves(entries).map(([key, text]) => [
        JSON.stringify([receiver, key.toLowerCase()]),
        { receiver, key, new: text },
      ]),
    ),
  );
}

/** Lists the changes by comparing the two files themselves, so that nothing can change unreported. */
export function listChangedCells(before: Tree, after: Tree, network: Network): ChangedCell[] {
  const [then, now] = [listCells(before, network), listCells(after, network)];
  return [
    ...[...now].flatMap(([id, cell]) => (then.get(id)?.new === cell.new ? [] : [{ ...cell, old: then.get(id)?.new }])),
    ...[...then].flatMap(([id, { new: old, ...cell }]) => (now.has(id) ? [] : [{ ...cell, old }])),
  ];
}

interface Merge {
  /** Whether the table is the whole leg, so that results which it lacks are dropped. */
  isWhole: boolean;
  network: Network;
  codes: string[];
}

/** For each receiver of the table, the keys that stay although the table does not give them. */
export type Kept = Map<string, string[]>;

function listLegPatches({ phase, closure, reports = [] }: NewLeg): Patch[] {
  const patches: Patch[] = [{ path: ["phase"], value: String(phase) }];
  if (reports.length > 0) patches.push({ path: ["reports"], value: formatReports(reports) });
  if (!closure) return patches;
  const { reference, against } = closure;
  return [
    ...patches,
    { path: ["reference"], value: quoteYaml(reference) },
    ...(against.size > 0 ? [{ path: ["against"], value: formatYamlMap([...against]) }] : []),
    { path: ["adjust"], value: formatAdjustKey(closure) },
  ];
}

function refuseMixedKinds(result: Result, { value: old }: Entry, left: readonly string[]): void {
  const text = (key: string): string | undefined =>
    [findUnderKeys(old, key)].map((tree) => tree && formatValue(tree).toUpperCase())[0];
  const wasRelative = ["TRUE", "YES"].includes(text("relative") ?? "");
  // Tables put the word INTDLY over rows of any kind.
  const isHeadedIntdly = !result.kind && result.columns.some(({ kind }) => kind === "INTDLY");
  if (isHeadedIntdly && (text("kind") ?? "INTDLY") !== "INTDLY") {
    const message = `What ${result.reportedAs} holds is ambiguous: the headings say INTDLY, and the leg's file says ${text("kind")}.`;
    fail("ambiguous-kind", message, KIND_HINT, result.place);
  }
  const isOther =
    (result.kind ?? text("kind") ?? "INTDLY") !== (text("kind") ?? "INTDLY") ||
    (result.relative ?? wasRelative) !== wasRelative;
  if (!isOther || left.length === 0) return;
  const message = `${result.reportedAs} has another kind of delay here than in the leg's file, whose ${formatList(left)} would be kept.`;
  fail(
    "contradiction",
    message,
    "Give all of its codes in the table, or remove the others from the file.",
    result.place,
  );
}

function listReceiverPatches(
  result: Result,
  entry: Entry,
  { isWhole, codes }: Merge,
): { patches: Patch[]; kept: string[] } {
  const { kind, relative, entered } = result;
  const keys = listEntries(entry.value).map(({ key }) => key);
  const given: Patch[] = [
    ...listResultKeys(result).flatMap(([key, value]) => (key === "previous" ? [] : [{ path: [key], value }])),
    ...(kind === "INTDLY" && findUnderKeys(entry.value, "kind") ? [{ path: ["kind"], value: kind }] : []),
    ...(relative === false && findUnderKeys(entry.value, "relative") ? [{ path: ["relative"], value: "false" }] : []),
    ...(entered ? [{ path: ["previous", "entered"], value: formatYamlList(entered) }] : []),
  ];
  const others = keys.filter(
    (key) =>
      !findIgnoringCase(
        key,
        given.flatMap(({ path }) => path),
      ),
  );
  const dropped = isWhole ? others.filter((key) => findIgnoringCase(key, [...codes, ...SET_UP, "date"])) : [];
  const kept = others.filter((key) => !dropped.includes(key));
  refuseMixedKinds(
    result,
    entry,
    kept.filter((key) => findIgnoringCase(key, codes)),
  );
  const own = [...given, ...dropped.map((key) => ({ path: [key] }))];
  const whole =
    keys.length === 0
      ? [{ path: [], value: formatYamlMap(listResultKeys(result)) }]
      : kept.length + given.length === 0
        ? [{ path: [] }]
        : own;
  return { patches: whole.map((patch) => ({ ...patch, path: ["receivers", entry.key, ...patch.path] })), kept };
}

/** Returns a leg's file with a table laid over it. What no table gives stays, comments included. */
export function mergeLeg(text: string, tree: Tree, leg: NewLeg, merge: Merge): { text: string; kept: Kept } {
  const entries = listReceivers(tree, merge.network);
  const patches = listLegPatches(leg);
  const kept: Kept = new Map();
  for (const result of leg.results) {
    const entry = entries.get(result.receiver);
    const own = entry && listReceiverPatches(result, entry, merge);
    if (own?.kept.length) kept.set(result.receiver, own.kept);
    const pairs = listResultKeys(result);
    patches.push(
      ...(own?.patches ??
        (pairs.length > 0 ? [{ path: ["receivers", result.reportedAs], value: formatYamlMap(pairs) }] : [])),
    );
    entries.delete(result.receiver);
  }
  // An entry that only ends or keeps values could never be in a table.
  const isEvent = ({ value }: Entry): boolean =>
    Boolean(findUnderKeys(value, "ends") ?? findUnderKeys(value, "keeps")) &&
    !merge.codes.some((code) => findUnderKeys(value, code));
  const gone = merge.isWhole ? [...entries.values()].filter((entry) => !isEvent(entry)) : [];
  patches.push(...gone.map(({ key }) => ({ path: ["receivers", key] })));
  const isNeeded = ({ path, value }: Patch): boolean => {
    const old = findUnderKeys(tree, ...path);
    return !old || value === undefined || !isSame(old, findUnderKeys(parseYaml("", `key: ${value}`), "key"));
  };
  return { text: patchYaml(text, patches.filter(isNeeded)), kept };
}

/** Compares two values, whatever the order of their keys, and with or without brackets around a single item. */
function isSame(a: Tree | undefined, b: Tree | undefined): boolean {
  if (a?.kind === "map" && b?.kind === "map")
    return (
      a.entries.length === b.entries.length && a.entries.every(({ key, value }) => isSame(value, findUnderKeys(b, key)))
    );
  const items = (tree: Tree | undefined): string =>
    tree ? String((tree.kind === "list" ? tree.items : [tree]).map(formatValue)) : "";
  return b !== undefined && items(a) === items(b);
}
