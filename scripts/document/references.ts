import { equalsIgnoringCase } from "../common/text.ts";
import { type Diagnostic, error, fail, type Place, warning } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { makeTableId } from "../tables/rows.ts";
import { COMPUTED_KINDS, resolveSubject, type Subject } from "./exhibits.ts";
import { figureAnchor, figureLabel, sectionLabel, tableAnchor, tableLabel, toPlainText } from "./labels.ts";
import type { FigureBlock, TableBlock } from "./model.ts";
import { type DraftSection, type Own, sectionId } from "./outline.ts";
import { allowOnly, chooseWord, failDangling, type Query, resolveTrip } from "./query.ts";

interface Target {
  id: string;
  label: string;
  anchor: string;
}

function makeSectionTarget(section: DraftSection): Target {
  const label =
    section.series === "supplement" && section.depth === 1
      ? "the supplement"
      : sectionLabel(section, toPlainText(section.title.filter(({ type }) => type !== "mark")).trim());
  return { id: section.ids[0] ?? "", label, anchor: section.anchor ?? "" };
}

function makeExhibitTarget(block: TableBlock | FigureBlock): Target {
  const { number } = block;
  if (block.type === "table") return { id: block.table.id, label: tableLabel(number), anchor: tableAnchor(number) };
  return { id: block.chart.id, label: figureLabel(number), anchor: figureAnchor(number) };
}

/** Holds every section, table and figure that the prose can refer to. */
export class Targets {
  private readonly sections = new Map<string, Target>();
  private readonly exhibits: (Target & Partial<Subject> & { names: string[]; kind: string; own?: Own })[] = [];

  constructor(sections: readonly DraftSection[]) {
    for (const section of sections) {
      for (const id of section.ids) this.sections.set(id, makeSectionTarget(section));
      for (const block of section.blocks) {
        const subject = { names: [], ...block.subject, kind: block.type, own: block.own };
        if (block.type === "table" || block.type === "figure")
          this.exhibits.push({ ...makeExhibitTarget(block), ...subject });
      }
    }
  }

  /** Returns the target of a query whose first word is "ref". */
  find(query: Query): Target {
    const kind = chooseWord(query, 1, ["table", "figure", "section", "part", "annex"], "something to refer to");
    if (kind === "table" || kind === "figure")
      return this.findOwn(kind, query) ?? this.findExhibit({ ...query, words: query.words.slice(1) });
    allowOnly(query, kind === "section" ? 3 : 2, "in");
    if (kind === "section") return this.findSection(query);
    const trip = resolveTrip(query);
    const message = `${trip.trip.id} is the first trip, which has no part.`;
    return (
      this.sections.get(makeTableId(trip, kind)) ??
      fail("dangling-reference", message, "Refer to its annex.", query.place)
    );
  }

  /** Tells what an author has given this label to, if anything. */
  findKind(label: string): string | undefined {
    const exhibit = this.exhibits.find(({ own }) => own && equalsIgnoringCase(own.node.label, label));
    const isSection =
      /^sec[:-]/.test(label) && [...this.sections.keys()].some((id) => id.endsWith(sectionId({}, label)));
    return exhibit?.kind ?? (isSection ? "section" : undefined);
  }

  hasAnchor(anchor: string): boolean {
    return [...this.sections.values(), ...this.exhibits].some((target) => target.anchor === anchor);
  }

  /** Reports typed numbers, which go stale when a leg is added. One followed by "of" is in another document. */
  checkTypedReferences(text: string, locate: (offset: number) => Place): Diagnostic[] {
    const mentions = text.matchAll(
      /\b(?:(table|section)s?\s+([A-Z]{1,2}(?:\.\d+)+[a-z]?)|(annex)\s+(\d+[a-z]?))\b(?!\.?\d|\s+of\b)/gi,
    );
    return [...mentions].flatMap((match) => {
      const label = `${match[1] ?? match[3]} ${match[2] ?? match[4]}`.toLowerCase();
      const exists = [...this.sections.values(), ...this.exhibits].some(
        (target) => target.label.toLowerCase() === label,
      );
      const hint = `Write a reference, such as {{ref table changes of LEG}}. If it is in another document, write {{"${match[0]}"}}.`;
      const place = locate(match.index);
      // A letter after a number that we lack is more likely that of another document.
      if (!exists && /\d[a-z]$/.test(label) && !/^annex \d+a$/.test(label)) return [];
      if (!exists) return error("dangling-reference", place, `This memorandum has no ${match[0]}.`, hint);
      return warning("typed-reference", place, `"${match[0]}" is typed, so it will not follow a renumbering.`, hint);
    });
  }

  /** Finds an author's table or figure by its label: the text's own, or else the only one that could be meant. */
  private findOwn(kind: "table" | "figure", query: Query): Target | undefined {
    const { words, of, scope, place } = query;
    const label = words[2];
    if (label === undefined || COMPUTED_KINDS[kind].includes(label.toLowerCase())) return undefined;
    const all = this.exhibits.flatMap(({ own, ...target }) => (own && target.kind === kind ? { ...target, own } : []));
    const labelled = all.filter(({ own }) => equalsIgnoringCase(own.node.label, label));
    if (labelled.length === 0) {
      const known = [...COMPUTED_KINDS[kind], ...new Set(all.map(({ own }) => own.node.label))];
      const mark =
        kind === "table" ? `the paragraph "Table: Caption {#${label}}" beside it` : `{#${label}} after its image`;
      const hint =
        didYouMean(label, known) ?? `Use one of: ${known.join(", ")}. For a ${kind} of your own, write ${mark}.`;
      fail("unknown-value", `No ${kind} is called "${label}".`, hint, place);
    }
    allowOnly(query, 3, "of", "in");
    const trip = (query.trip ? resolveTrip(query) : scope.trip)?.trip.id;
    const local = query.trip ? undefined : (scope.leg?.leg ?? scope.transfer?.transfer.transfer);
    const name = of.length > 0 ? of.flat().join("+") : local;
    const allowed = labelled.filter(
      ({ own }) =>
        (!query.trip || own.trip === trip) && (of.length === 0 || equalsIgnoringCase(own.name ?? "", name ?? "")),
    );
    const inTrip = allowed.filter(({ own }) => own.trip === trip);
    const nearestFirst = [inTrip.filter(({ own }) => own.name === name), inTrip.filter(({ own }) => !own.name), inTrip];
    const nearest =
      [...nearestFirst, allowed.filter(({ own }) => !own.trip)].find(({ length }) => length > 0) ?? allowed;
    if (nearest.length === 1) return nearest[0];
    const quote = (word: string): string => (/\s/.test(word) ? `"${word}"` : word);
    const ways = new Set(
      (nearest.length > 0 ? nearest : labelled).map(
        ({ own }) =>
          `{{ref ${kind} ${label}${own.name ? ` of ${quote(own.name)}` : ""}${own.trip ? ` in ${own.trip}` : ""}}}`,
      ),
    );
    const message =
      nearest.length > 0 ? `Several ${kind}s are called "${label}".` : `No ${kind} there is called "${label}".`;
    const areTwins = nearest.length > ways.size;
    const hint = areTwins ? "Give each its own label." : `Write ${[...ways].join(" or ")}.`;
    return fail("dangling-reference", message, hint, place);
  }

  private findExhibit(query: Query): Target {
    allowOnly(query, query.words.length, "of", "in");
    const { family, names, selection } = resolveSubject(query);
    const all = this.exhibits.filter((target) => target.family === family);
    const alike = all.filter(
      (target) =>
        String(target.selection?.names) === String(selection?.names) &&
        names.every((name) => target.names.includes(name)),
    );
    // A table of all signals also shows the ones that were asked for, so it will do.
    const candidates = alike.length > 0 ? alike : all.filter((target) => !target.selection);
    const [closest] = candidates
      .filter((target) => names.every((name) => target.names.includes(name)))
      .sort((a, b) => a.names.length - b.names.length);
    // Final values of a leg are the same in a table of several legs; statistics are not.
    if (closest && (closest.names.length === names.length || !family.endsWith("/statistics"))) return closest;
    const others = all.map((target) => [...(target.selection?.names ?? []), target.names.join("+")].join(" "));
    const hint =
      others.length > 0
        ? `There is one of: ${others.join(", ")}.`
        : 'Place it: write the same without "ref", in a paragraph of its own.';
    return fail("dangling-reference", `The memorandum has no such ${query.words[0]}.`, hint, query.place);
  }

  private findSection(query: Query): Target {
    const label = query.words[2] ?? "";
    const local = sectionId({ trip: query.trip || query.scope.trip ? resolveTrip(query) : undefined }, "");
    const prefixes = query.trip ? [local] : [local, sectionId({}, "")];
    const [found] = prefixes.flatMap((prefix) => this.sections.get(prefix + label.toLowerCase()) ?? []);
    const known = [...this.sections.keys()].flatMap((id) =>
      prefixes.flatMap((prefix) => (id.startsWith(prefix) ? [id.slice(prefix.length)] : [])),
    );
    const labels = new Set(known.filter((name) => !name.startsWith("/")));
    return found ?? failDangling(label, `No section here is called "${label}".`, labels, query.place);
  }
}
