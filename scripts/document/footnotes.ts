import type { FootnoteDefinition, FootnoteReference } from "mdast";
import type { Narrative } from "../content/narrative/parse.ts";
import { descendants, placeOf } from "../content/narrative/walk.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import type { Scope } from "./query.ts";

interface Note {
  file: string;
  definition: FootnoteDefinition;
  number?: number;
}

/** A note as first cited: its `{{…}}` are about what the citing passage is about. */
type Citation = Required<Note> & { scope: Scope };

/** The prose's footnotes. A label belongs to its file, and the numbers run through the memorandum. */
export class Footnotes {
  private readonly notes: Note[];
  private readonly waiting: Citation[] = [];
  private count = 0;

  constructor(narratives: readonly Narrative[]) {
    this.notes = narratives.flatMap(({ file, tree }) =>
      descendants(tree).flatMap((node) => (node.type === "footnoteDefinition" ? [{ file, definition: node }] : [])),
    );
  }

  cite({ identifier }: FootnoteReference, file: string, scope: Scope): FootnoteReference[] {
    const note = this.notes.find((each) => each.file === file && each.definition.identifier === identifier);
    if (!note) return [];
    if (note.number === undefined) {
      note.number = ++this.count;
      this.waiting.push({ ...note, number: note.number, scope });
    }
    return [{ type: "footnoteReference", identifier: String(note.number), label: String(note.number) }];
  }

  /** The next note that is cited and not yet printed. */
  next(): Citation | undefined {
    return this.waiting.shift();
  }

  /** Once all the prose is resolved: the notes that would be lost. */
  uncited(): Diagnostic[] {
    return this.notes.flatMap(({ file, definition, number }) => {
      if (number !== undefined) return [];
      const mark = `[^${definition.label}]`;
      const isTwin = this.notes.some(
        (other) => other.number && other.file === file && other.definition.identifier === definition.identifier,
      );
      return isTwin
        ? [
            error(
              "duplicate-key",
              placeOf(file, definition),
              `This file already has a footnote ${mark}.`,
              "Give this one another label.",
            ),
          ]
        : [
            error(
              "dangling-reference",
              placeOf(file, definition),
              `Nothing in this file cites the footnote ${mark}.`,
              `Write ${mark} where it belongs, or remove it.`,
            ),
          ];
    });
  }
}
