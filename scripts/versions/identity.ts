import { distinct } from "../diagnostics/words.ts";
import type { Ledger } from "../metrology/ledger.ts";

/** From a receiver's name on the older side to its name on the newer. */
export type Rename = (name: string) => string;

/** By id, each receiver's names in lower case. A name that it only took over from another says nothing on who it is. */
function listNames(ledger: Ledger): [id: string, names: string[]][] {
  return ledger.receivers().map((id) => {
    const taken = ledger.nameChanges.flatMap((change) => (change.id === id && change.formerId ? [change.name] : []));
    const names = ledger.history(id).flatMap(({ name, otherNames }) => [name, ...otherNames]);
    return [id, distinct([id, ...names.filter((name) => !taken.includes(name))].map((name) => name.toLowerCase()))];
  });
}

/** A receiver is the same on both sides if they share any of its names. */
export function renaming(older: Ledger, newer: Ledger): Rename {
  const current = new Map(listNames(newer).flatMap(([id, names]) => names.map((name) => [name, id])));
  const renamed = new Map(
    listNames(older).map(([id, names]) => [id, names.map((name) => current.get(name)).find(Boolean)]),
  );
  return (name) => renamed.get(name) ?? name;
}
