import type { FootnoteDefinition, FootnoteReference } from "mdast";
import type { Narrative } from "../content/narrative/parse.ts";
import { listNodes, locateNode } from "../content/narrative/walk.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import type { Scope } from "./query.ts";

interface Note {
  file: string;
  definition: FootnoteDefinition;
  number?: number;
}

/** A note where it is first cited. Its `{{…}}` take their scope from the citing passage. */
type Citation = Required<Note> & { scope: Scope };

/** Numbers the footnotes of the prose. A label belongs to its file, and the numbers run through the memorandum. */
export class Footnotes {
  private readonly notes: Note[];
  private readonly waiting: Citation[] = [];
  private count = 0;

  constructor(narratives: readonly Narrative[]) {
    this.notes = narratives.flatMap(({ file, tree }) =>
      listNodes(tree).flatMap((node) => (node.type === "footnoteDefinition" ? [{ file, definition: node }] : [])),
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

  /** Returns the next note that is cited and not yet printed. */
  next(): Citation | undefined {
    return this.waiting.shift();
  }

  /** Returns an error for each note that would be lost. Call it once all the prose is resolved. */
  checkUncited(): Diagnostic[] {
    return this.notes.flatMap(({ file, definition, number }) => {
      if (number !== undefined) return [];
      const mark = `[^${definition.label}]`;
      const isTwin = this.notes.some(
        (other) => other.number && other.file === file && other.definition.identifier === definition.identifier,
      );
      const place = locateNode(file, definition);
      const twice = `This file already has a footnote ${mark}.`;
      if (isTwin) return error("duplicate-key", place, twice, "Give this one another label.");
      const hint = `Write ${mark} where it belongs, or remove it.`;
      return error("dangling-reference", place, `Nothing in this file cites the footnote ${mark}.`, hint);
    });
  }
}
