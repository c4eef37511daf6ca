// Numbers the references, and fills in the marks that cite them.
import type { List, PhrasingContent } from "mdast";
import { CITED, checkAttributes, type Mark, takeLabel } from "../content/narrative/marks.ts";
import type { Narrative } from "../content/narrative/parse.ts";
import { locateNode } from "../content/narrative/walk.ts";
import { type Diagnostic, notice, type Place } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { Targets } from "./references.ts";

const LABEL_HINT = [
  'A label ends a heading, an item of references.md, or a paragraph "Table: Caption" next to a table.',
  "For a figure, give the image a paragraph of its own, and follow it with {#label} or {#label width=50%}.",
  "A table or figure cannot stand in a list or a quotation. To print the braces, write \\{.",
].join("\n");

export class Citations {
  /** The text of references.md, with its labels taken off and its lists numbered. */
  readonly narrative: Narrative | undefined;
  private readonly numbers = new Map<string, number>();
  private readonly diagnostics: Diagnostic[];
  private count = 0;

  constructor(references: Narrative | undefined, diagnostics: Diagnostic[]) {
    this.diagnostics = diagnostics;
    this.narrative = structuredClone(references);
    for (const node of this.narrative?.tree.children ?? [])
      if (node.type === "list") this.numberList(node, references?.file ?? "");
  }

  /** Returns what a mark prints as: a citation's numbers, or else the mark as typed, with a notice. */
  fill({ value }: Mark, place: Place, targets: Targets): PhrasingContent[] {
    const labels = [...value.matchAll(CITED)].map(([, label = ""]) => label);
    const unknown = labels.find((label) => !this.numbers.has(label.toLowerCase()));
    const asTyped = (rule: "markup" | "dangling-reference", message: string, hint: string): PhrasingContent[] => {
      this.diagnostics.push(notice(rule, place, message, hint));
      return [{ type: "text", value }];
    };
    const raw = `${value} prints as typed.`;
    if (value.startsWith("{")) return asTyped("markup", raw, LABEL_HINT);
    const kind = unknown && targets.findKind(unknown);
    if (kind) return asTyped("markup", raw, `To refer to that ${kind}, write {{ref ${kind} ${unknown}}}.`);
    if (!value.startsWith("["))
      return unknown ? [{ type: "text", value }] : asTyped("markup", raw, `To cite it, write [${value}].`);
    if (unknown) {
      const hint =
        didYouMean(unknown, [...this.numbers.keys()]) ??
        `End its item in references.md with {#${unknown}}. If this is no citation, write \\[ for its bracket.`;
      return asTyped("dangling-reference", `No reference has the label ${unknown}, so ${raw}`, hint);
    }
    return value.split(CITED).map((piece, index) => {
      if (index % 2 === 0) return { type: "text", value: /^\s*[;,]\s*$/.test(piece) ? ", " : piece };
      const label = piece.toLowerCase();
      const number = this.numbers.get(label);
      const children = [{ type: "text", value: String(number) } as const];
      return { type: "link", url: `#reference-${number}`, data: { target: `reference/${label}` }, children };
    });
  }

  /** A list with a label in it is numbered, and goes on from the one before. */
  private numberList(list: List, file: string): void {
    const start = Math.max(this.count + 1, list.start ?? 1);
    for (const [index, item] of list.children.entries()) {
      for (const paragraph of item.children) {
        const labelled = paragraph.type === "paragraph" ? takeLabel(paragraph) : undefined;
        if (!labelled) continue;
        this.diagnostics.push(...checkAttributes(file, labelled));
        const label = labelled.label.toLowerCase();
        const message = `The label ${labelled.label} is already in use, so it cites the earlier reference.`;
        if (!this.numbers.has(label)) this.numbers.set(label, start + index);
        else this.diagnostics.push(notice("markup", locateNode(file, labelled.mark), message, "Choose another."));
        Object.assign(paragraph, { children: labelled.children });
        Object.assign(list, { ordered: true, start });
        item.data = { hProperties: { id: `reference-${start + index}` } };
        this.count = start + list.children.length - 1;
      }
    }
  }
}

/** Reports the citations in YAML files, whose notes and reasons are plain text. */
export function checkCitationsInData(texts: ReadonlyMap<string, string>): Diagnostic[] {
  return [...texts].flatMap(([file, text]) => {
    if (!/\.ya?ml$/i.test(file) || !text.includes("[@")) return [];
    return text.split("\n").flatMap((line, index) =>
      [...line.replace(/(^|\s)#.*/, "").matchAll(/\[@[^\]\s][^\]]*\]/g)].map(({ 0: mark, index: at }) => {
        const hint = "Only Markdown can cite. Name the reference in words here.";
        return notice("markup", { file, line: index + 1, column: at + 1 }, `${mark} prints as typed.`, hint);
      }),
    );
  });
}
