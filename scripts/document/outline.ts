import type { Heading, PhrasingContent, RootContent } from "mdast";
import type { Braces } from "../content/narrative/braces.ts";
import type { Expression } from "../content/narrative/directive.ts";
import type { Narrative } from "../content/narrative/parse.ts";
import { placeOf } from "../content/narrative/walk.ts";
import { attempt, type Diagnostic, error, fail, type Place } from "../diagnostics/diagnostic.ts";
import type { Computation } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";
import { chartFor, type Subject, subjectOf, tableFor } from "./exhibits.ts";
import { plainText, slug } from "./labels.ts";
import { regionList } from "./lists.ts";
import type { Block, HistoryEntry } from "./model.ts";
import { allowOnly, misuse, type Query, type Scope } from "./query.ts";
import { STANDARD_FILE, standard } from "./standard-texts.ts";

/** Words that take a paragraph of their own. */
export const BLOCK_WORDS = ["table", "figure", "section", "study", "history", "regions", "page-break"];

/** The `{{…}}` of a paragraph that holds nothing else but tables, figures and the like. */
export function blockBraces(node: RootContent): Braces[] | undefined {
  if (node.type !== "paragraph") return undefined;
  const content = node.children.filter((child) => child.type !== "text" || child.value.trim());
  const isBlock = (child: PhrasingContent): child is Braces =>
    child.type === "braces" &&
    child.directive?.kind === "expression" &&
    BLOCK_WORDS.includes(child.directive.expression.words[0]?.toLowerCase() ?? "");
  return content.every(isBlock) ? content : undefined;
}

/** Splits `Title {#label}`. */
function readHeading({ children }: Heading): { title: PhrasingContent[]; label?: string } {
  const last = children.at(-1);
  const match = last?.type === "text" ? /\s*\{#([\p{L}\p{N}_.-]+)\}\s*$/u.exec(last.value) : null;
  if (!match || last?.type !== "text") return { title: children };
  return { title: [...children.slice(0, -1), { ...last, value: last.value.slice(0, match.index) }], label: match[1] };
}

type DraftBlock = Block & { subject?: Subject; file?: string; scope?: Scope };

/** A section whose prose still holds its `{{…}}`. */
export interface DraftSection {
  /** The names that references may use. The first is its identity. */
  ids: string[];
  depth: number;
  /** How its top section is numbered. */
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
  /** Used where the narrative has no heading of its own. */
  title: string;
  narrative?: Narrative;
  /** Handles `{{section NAME}}` and `{{study}}`, where the text may place sections. */
  placeSection?: (query: Query) => void;
}

/** The sections in order, as the narrative and the standard texts lay them out. */
export class Outline {
  readonly sections: DraftSection[] = [];
  readonly computation: Computation;
  readonly diagnostics: Diagnostic[];
  private readonly history: HistoryEntry[];
  private readonly ids = new Set<string>();
  /** How many sections without a label have each title. */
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
    const heading = titled ? first : (standard(`# ${title}`).tree.children[0] as Heading);
    const file = narrative?.file ?? STANDARD_FILE;
    const top = this.start(heading, { ids: [id], depth, series, scope, file });
    let section = top;
    for (const node of titled || !first ? rest : [first, ...rest]) {
      if (node.type !== "heading") {
        const sections = this.sections.length;
        this.add(node, section, file, section.scope, placeSection);
        if (this.sections.length > sections) section = this.sections.at(-1) ?? section;
      } else if (node.depth > depth || series === "none") {
        section = this.start(node, {
          ids: [],
          depth: node.depth,
          series,
          scope: node.depth > 2 ? section.scope : scope,
          file,
        });
      } else {
        const hint = `Start a subsection with ${"#".repeat(depth + 1)}.`;
        this.diagnostics.push(
          error(
            "narrative-syntax",
            placeOf(file, node),
            "Only the first heading of this file can be at this level.",
            hint,
          ),
        );
      }
    }
    return top;
  }

  /** Adds a standard text, which has no headings. */
  write(section: DraftSection, text: string, scope = section.scope): void {
    for (const node of standard(text).tree.children) this.add(node, section, STANDARD_FILE, scope);
  }

  /** Whether the tables or figures of this family, and about this leg or transfer, between them show all of `signals`. */
  shows(family: string, name?: string, signals: readonly Signal[] = []): boolean {
    const placed = this.exhibits.flatMap(({ subject }) =>
      subject.family === family && (!name || subject.names.includes(name)) ? [subject] : [],
    );
    return (
      placed.length > 0 &&
      signals.every((signal) => placed.some(({ selection }) => selection?.signals.includes(signal) ?? true))
    );
  }

  /** Where this very table or figure is placed, if it is. */
  placeOf(subject: Subject): Place | undefined {
    const keyOf = ({ family, names, selection }: Subject): string => JSON.stringify([family, names, selection?.names]);
    return this.exhibits.find((other) => keyOf(other.subject) === keyOf(subject))?.place;
  }

  private start(heading: Heading, draft: Omit<DraftSection, "title" | "blocks">): DraftSection {
    const { title, label } = readHeading(heading);
    const section = { ...draft, title, blocks: [] };
    if (label && this.ids.has(sectionId(draft.scope, label))) {
      this.diagnostics.push(
        error(
          "duplicate-key",
          placeOf(draft.file, heading),
          `The label ${label} is already in use.`,
          "Choose another.",
        ),
      );
    } else if (label) section.ids.push(sectionId(draft.scope, label));
    const stem = `${sectionId(draft.scope, "")}/${slug(plainText(title))}`;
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
    placeSection?: (query: Query) => void,
  ): void {
    const directives = blockBraces(node);
    if (!directives) section.blocks.push({ type: "prose", node, file, scope });
    for (const { directive, place } of directives ?? []) {
      const { expression } = directive as { expression: Expression };
      const query = { ...expression, computation: this.computation, scope, place };
      attempt(this.diagnostics, () => {
        if (!/^(section|study)$/i.test(expression.words[0] ?? "")) section.blocks.push(this.blockFor(query));
        else if (placeSection) placeSection(query);
        else
          misuse("Only a trip's part.md places sections.", 'To mention one, write "ref section" and its name.', query);
      });
    }
  }

  private blockFor(query: Query): DraftBlock {
    const word = query.words[0]?.toLowerCase();
    if (word === "regions") return { type: "prose", node: regionList(query) };
    if (word === "history" || word === "page-break") {
      allowOnly(query, 1);
      return word === "history" ? { type: "history", entries: this.history } : { type: "break" };
    }
    const subject = subjectOf(query);
    const twin = this.placeOf(subject);
    if (twin) {
      const message = `This ${word} is already placed, in ${twin.file} on line ${twin.line}.`;
      fail("duplicate-key", message, 'To mention it, write "ref" in front.', query.place);
    }
    const block: Block =
      word === "table"
        ? { type: "table", number: "", table: tableFor(query) }
        : { type: "figure", number: "", chart: chartFor(query) };
    this.exhibits.push({ subject, place: query.place });
    return { ...block, subject };
  }
}
