import { findReceiver, type Network } from "../../content/formats/network.ts";
import type { Entry, Tree } from "../../content/yaml/tree.ts";

// A leg's file is taken as typed here, not as validated, so that a faulty one can be mended by a table.

export function entriesOf(tree: Tree | undefined): Entry[] {
  return tree?.kind === "map" ? tree.entries : [];
}

/** What stands under these keys, in any case. */
export function at(tree: Tree | undefined, ...path: string[]): Tree | undefined {
  return path.reduce(
    (inner, step) => entriesOf(inner).find(({ key }) => key.toLowerCase() === step.toLowerCase())?.value,
    tree,
  );
}

/** On one line, for a person to read. */
export function shown(tree: Tree): string {
  if (tree.kind === "list") return `[${tree.items.map(shown).join(", ")}]`;
  if (tree.kind === "map") return `{ ${tree.entries.map(({ key, value }) => `${key}: ${shown(value)}`).join(", ")} }`;
  return tree.kind === "text" ? tree.text.replace(/\s+/g, " ") : "";
}

/** The entries under "receivers", by each receiver's name for life. */
export function receiversIn(tree: Tree | undefined, network: Network): Map<string, Entry> {
  return new Map(
    entriesOf(at(tree, "receivers")).map((entry) => [findReceiver(network, entry.key)?.name ?? entry.key, entry]),
  );
}

/** A missing `old` was added, and a missing `new` was dropped. */
export interface ChangedCell {
  receiver?: string;
  key: string;
  old?: string;
  new?: string;
}

function cellsOf(tree: Tree | undefined, network: Network): Map<string, ChangedCell> {
  const leaves = (entries: Entry[], prefix = ""): [string, string][] =>
    entries.flatMap(({ key, value }) =>
      entriesOf(value).length > 0 ? leaves(entriesOf(value), `${prefix}${key}.`) : [[prefix + key, shown(value)]],
    );
  const owners = [
    [undefined, entriesOf(tree).filter(({ key }) => key.toLowerCase() !== "receivers")] as const,
    ...[...receiversIn(tree, network)].map(([name, { value }]) => [name, entriesOf(value)] as const),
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

/** Read from the two files themselves, so that nothing can change unreported. */
export function changedCells(before: Tree, after: Tree, network: Network): ChangedCell[] {
  const [then, now] = [cellsOf(before, network), cellsOf(after, network)];
  return [
    ...[...now].flatMap(([id, cell]) => (then.get(id)?.new === cell.new ? [] : [{ ...cell, old: then.get(id)?.new }])),
    ...[...then].flatMap(([id, { new: old, ...cell }]) => (now.has(id) ? [] : [{ ...cell, old }])),
  ];
}
