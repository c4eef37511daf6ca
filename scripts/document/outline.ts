// Turns Markdown texts into draft sections, and places the tables and figures that they ask for.
import type { Heading, PhrasingContent, RootContent } from "mdast";
import type { Braces } from "../content/narrative/braces.ts";
import type { Captioned } from "../content/narrative/captions.ts";
import type { Expression } from "../content/narrative/directive.ts";
import { checkAttributes, isBlank, takeLabel } from "../content/narrative/marks.ts";
import type { Narrative } from "../content/narrative/parse.ts";
import { locateNode } from "../content/narrative/walk.ts";
import { attempt, type Diagnostic, error, fail, notice, type Place } from "../diagnostics/diagnostic.ts";
import type { Computation } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";
import { COMPUTED_KINDS, makeRequestedChart, makeRequestedTable, resolveSubject, type Subject } from "./exhibits.ts";
import { slugify, toPlainText } from "./labels.ts";
import { makeRegionList } from "./lists.ts";
import type { Block, HistoryEntry } from "./model.ts";
import { makeOwnBlock } from "./own-exhibits.ts";
import { allowOnly, failMisuse, type Query, type Scope } from "./query.ts";
import { parseStandardText, STANDARD_FILE } from "./standard-texts.ts";

/** A `{{…}}` that starts with one of these words needs a paragraph of its own. */
export const BLOCK_WORDS = ["table", "figure", "section", "study", "history", "regions", "page-break"];

/** An author's table or figure, and the trip and the leg or transfer in whose text it stands. */
export interface Own {
  id: string;
  node: Captioned;
  trip?: string;
  name?: string;
}

type DraftBlock = Block & { subject?: Subject; own?: Own; file?: string; scope?: Scope };

/** A draft is a section whose prose still holds its `{{…}}`. */
export interface DraftSection {
  /** References may use any of these names. The first identifies the section. */
  ids: string[];
  depth: number;
  /** How the top section above this one is numbered. */
  series: "none" | "part" | "annex" | "supplement";
  title: PhrasingContent[];
  file: string;
  scope: Scope;
  blocks: DraftBlock[];
  number?: string;
  anchor?: string;
}

export function sectionId(scope: Scope, label: string): string {
  return [scope.trip?.trip.id ?? "", "section", label.toLowerCase()].join("/");
}

interface Opening extends Pick<DraftSection, "depth" | "series" | "scope"> {
  id: string;
  /** Used if the narrative has no heading of its own. */
  title: string;
  narrative?: Narrative;
  /** Handles `{{section NAME}}` and `{{study}}`, where the text may place sections. */
  placeSection?: (query: Query) => void;
}

function refuseSection(query: Query): never {
  failMisuse("Only a trip's part.md places sections.", 'To mention one, write "ref section" and its name.', query);
}

/** Returns the `{{…}}` of a paragraph, if it holds nothing but tables, figures and the like. */
export function findBlockDirectives(node: RootContent): Braces[] | undefined {
  if (node.type !== "paragraph") return undefined;
  const content = node.children.filter((child) => !isBlank(child));
  const isBlock = (child: PhrasingContent): child is Braces =>
    child.type === "braces" &&
    child.directive?.kind === "expression" &&
    BLOCK_WORDS.includes(child.directive.expression.words[0]?.toLowerCase() ?? "");
  return content.every(isBlock) ? content : undefined;
}

/** Collects the sections in order, as the narrative and the standard texts lay them out. */
export class Outline {
  readonly sections: DraftSection[] = [];
  readonly computation: Computation;
  readonly diagnostics: Diagnostic[];
  private readonly history: HistoryEntry[];
  private readonly ids = new Set<string>();
  /** Counts the sections without a label, by title. */
  private readonly unlabelled = new Map<string, number>();
  private readonly exhibits: { subject: Subject; place: Place }[] = [];

  constructor(computation: Computation, history: HistoryEntry[], diagnostics: Diagnostic[]) {
    this.computation = computation;
    this.history = history;
    this.diagnostics = diagnostics;
  }

  /** Starts a section, and lays out the narrative in it and in the subsections that its headings open. */
  open({ id, depth, series, scope, title, narrative, placeSection }: Opening): DraftSection {
    const [first, ...rest] = narrative?.tree.children ?? [];
    const titled = first?.type === "heading" && first.depth <= depth;
    const heading = titled ? first : (parseStandardText(`# ${title}`).tree.children[0] as Heading);
    const file = narrative?.file ?? STANDARD_FILE;
    const top = this.start(heading, { ids: [id], depth, series, scope, file });
    let section = top;
    for (const node of titled || !first ? rest : [first, ...rest]) {
      if (node.type !== "heading") {
        const sections = this.sections.length;
        this.add(node, section, file, section.scope, placeSection);
        if (this.sections.length > sections) section = this.sections.at(-1) ?? section;
      } else if (node.depth > depth || series === "none") {
        const innerScope = node.depth > 2 ? section.scope : scope;
        section = this.start(node, { ids: [], depth: node.depth, series, scope: innerScope, file });
      } else {
        const hint = `Start a subsection with ${"#".repeat(depth + 1)}.`;
        const message = "Only the first heading of this file can be at this level.";
        this.diagnostics.push(error("narrative-syntax", locateNode(file, node), message, hint));
      }
    }
    return top;
  }

  /** Adds a standard text, which has no headings. */
  write(section: DraftSection, text: string, scope = section.scope): void {
    for (const node of parseStandardText(text).tree.children) this.add(node, section, STANDARD_FILE, scope);
  }

  /** Tells whether the placed tables or figures of a family, about leg or transfer `name`, show all `signals`. */
  shows(family: string, name?: string, signals: readonly Signal[] = []): boolean {
    const placed = this.exhibits.flatMap(({ subject }) =>
      subject.family === family && (!name || subject.names.includes(name)) ? [subject] : [],
    );
    return (
      placed.length > 0 &&
      signals.every((signal) => placed.some(({ selection }) => selection?.signals.includes(signal) ?? true))
    );
  }

  /** Returns the place of the `{{…}}` that has placed this very table or figure, if one has. */
  findPlacement(subject: Subject): Place | undefined {
    const getKey = ({ family, names, selection }: Subject): string => JSON.stringify([family, names, selection?.names]);
    return this.exhibits.find((other) => getKey(other.subject) === getKey(subject))?.place;
  }

  private start(heading: Heading, draft: Omit<DraftSection, "title" | "blocks">): DraftSection {
    const labelled = takeLabel(heading);
    if (labelled) this.diagnostics.push(...checkAttributes(draft.file, labelled));
    const { children: title, label } = labelled ?? { children: heading.children };
    const section = { ...draft, title, blocks: [] };
    if (label && this.ids.has(sectionId(draft.scope, label))) {
      const message = `The label ${label} is already in use.`;
      this.diagnostics.push(error("duplicate-key", locateNode(draft.file, heading), message, "Choose another."));
    } else if (label) section.ids.push(sectionId(draft.scope, label));
    const stem = `${sectionId(draft.scope, "")}/${slugify(toPlainText(title))}`;
    if (section.ids.length === 0) {
      const count = (this.unlabelled.get(stem) ?? 0) + 1;
      this.unlabelled.set(stem, count);
      section.ids.push(`${stem}/${count}`);
    }
    for (const id of section.ids) this.ids.add(id);
    this.sections.push(section);
    return section;
  }

  private add(
    node: RootContent,
    section: DraftSection,
    file: string,
    scope: Scope,
    placeSection: (query: Query) => void = refuseSection,
  ): void {
    if (node.type === "captioned") {
      const own = this.claimLabel(node, file, scope);
      section.blocks.push({ ...makeOwnBlock(own.id, node, file), own, file, scope });
      return;
    }
    const directives = findBlockDirectives(node);
    if (!directives) section.blocks.push({ type: "prose", node, file, scope });
    for (const { directive, place } of directives ?? []) {
      const { expression } = directive as { expression: Expression };
      const query = { ...expression, computation: this.computation, scope, place };
      attempt(this.diagnostics, () => {
        if (/^(section|study)$/i.test(expression.words[0] ?? "")) placeSection(query);
        else section.blocks.push(this.makeBlock(query));
      });
    }
  }

  /** Each leg, each trip and the chapters have labels of their own, so every leg can have its {#closure}. */
  private claimLabel(node: Captioned, file: string, scope: Scope): Own {
    const kind = node.children[0].type === "table" ? "table" : "figure";
    const label = node.label.toLowerCase();
    const trip = scope.trip?.trip.id;
    const name = scope.leg?.leg ?? scope.transfer?.transfer.transfer;
    const stem = `${trip ?? ""}/${name ?? ""}#${kind}:${label}`;
    let id = stem;
    for (let count = 2; this.ids.has(id); count++) id = `${stem}#${count}`;
    this.ids.add(id);
    const isComputed = COMPUTED_KINDS[kind].includes(label);
    if (isComputed || id !== stem) {
      const cause = isComputed ? `names a computed ${kind}` : "is already in use";
      const message = `The label ${node.label} ${cause}, so nothing can refer to this one.`;
      this.diagnostics.push(notice("markup", locateNode(file, node), message, "Choose another."));
    }
    return { id, node, trip, name };
  }

  private makeBlock(query: Query): DraftBlock {
    const word = query.words[0]?.toLowerCase();
    if (word === "regions") return { type: "prose", node: makeRegionList(query) };
    if (word === "history" || word === "page-break") {
      allowOnly(query, 1);
      return word === "history" ? { type: "history", entries: this.history } : { type: "break" };
    }
    const subject = resolveSubject(query);
    const twin = this.findPlacement(subject);
    if (twin) {
      const message = `This ${word} is already placed, in ${twin.file} on line ${twin.line}.`;
      fail("duplicate-key", message, 'To mention it, write "ref" in front.', query.place);
    }
    const block: Block =
      word === "table"
        ? { type: "table", number: "", table: makeRequestedTable(query, this.history) }
        : { type: "figure", number: "", chart: makeRequestedChart(query) };
    this.exhibits.push({ subject, place: query.place });
    return { ...block, subject };
  }
}
