import Handlebars from "handlebars";
import type { Table } from "../tables/model.ts";

const TAGS = { added: "ins", removed: "del" };

/** A redline's runs of words, as markup that a template prints where it would print the plain text. */
export function editedText(runs: NonNullable<Table["noteEdits"]>[string]): Handlebars.SafeString {
  const marked = runs.map(({ text, edit }) => {
    const escaped = Handlebars.escapeExpression(text);
    return edit ? `<${TAGS[edit]}>${escaped}</${TAGS[edit]}>` : escaped;
  });
  return new Handlebars.SafeString(marked.join(""));
}
