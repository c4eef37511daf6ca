import { type Network, networkShape, toNetwork } from "./formats/network.ts";
import { readChanges } from "./formats/network-changes.ts";
import type { Layout } from "./layout.ts";
import type { Reader } from "./reader.ts";

export function readNetwork({ top, trips }: Layout, reader: Reader): Network | undefined {
  const { diagnostics } = reader;
  const tree = reader.yaml(top.get("network.yaml"));
  const typed = tree && networkShape.read(tree, diagnostics);
  if (!typed) return undefined;
  const network = toNetwork(typed, diagnostics);
  const ids = trips.map(({ id }) => id);
  return { ...network, changes: readChanges(typed.changes ?? [], network, ids, diagnostics) };
}
