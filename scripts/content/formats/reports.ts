import { optional, record, required } from "../yaml/record.ts";
import { text } from "../yaml/scalars.ts";
import { listOf, refined, type Shape } from "../yaml/shape.ts";

export interface Report {
  /** A file name or a URL. */
  link: string;
  title?: string;
}

const plain = refined(text, (link): Report => ({ link }));

const titled = refined(
  record({
    link: required(text, "The report's file name or URL."),
    title: optional(text, "The words that print in its place."),
  }),
  ({ link, title }): Report => ({ link, title }),
);

export const reportList: Shape<Report[]> = listOf({
  schema: { anyOf: [plain.schema, titled.schema] },
  read: (tree, diagnostics) => (tree.kind === "map" ? titled : plain).read(tree, diagnostics),
});
