import type { List } from "mdast";
import { groupBy, listed } from "../diagnostics/words.ts";
import { laboratoriesOf } from "../metrology/ensemble.ts";
import { entriesOf, inGroup1 } from "./lists.ts";
import { allowOnly, type Query } from "./scope.ts";

/** The Group 1 laboratories visited, region by region. */
export function regionList(query: Query): List {
  allowOnly(query, 1, "of", "in");
  const regions = groupBy(inGroup1(entriesOf(query)), ({ receiver }) => receiver.laboratory.region);
  const lines = [...regions].map(([region, entries]) => `${region}: ${listed(laboratoriesOf(entries))}`);
  return {
    type: "list",
    spread: false,
    children: lines.map((value) => ({
      type: "listItem",
      spread: false,
      children: [{ type: "paragraph", children: [{ type: "text", value }] }],
    })),
  };
}
