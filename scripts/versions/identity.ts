import { type Results, rowsOf } from "../render/results.ts";

/** From a receiver's name on the older side to its name on the newer. */
export type Rename = (name: string) => string;

/** A receiver is the same on both sides if they share any of its names. */
export function renaming(older: Results, newer: Results): Rename {
  const receiversOf = ({ trips }: Results) => trips.flatMap(rowsOf);
  const current = new Map(
    receiversOf(newer).flatMap(({ name, otherNames }) =>
      [name, ...otherNames].map((each) => [each.toLowerCase(), name]),
    ),
  );
  const renamed = new Map(
    receiversOf(older).map(({ name, otherNames }) => [
      name,
      [name, ...otherNames].map((each) => current.get(each.toLowerCase())).find(Boolean),
    ]),
  );
  return (name) => renamed.get(name) ?? name;
}
