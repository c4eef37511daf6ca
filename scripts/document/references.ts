import { type Diagnostic, error, fail, type Place, warning } from "../diagnostics/diagnostic.ts";
import { makeTableId } from "../tables/rows.ts";
import { resolveSubject, type Subject } from "./exhibits.ts";
import { figureAnchor, figureLabel, sectionLabel, tableAnchor, tableLabel, toPlainText } from "./labels.ts";
import { type DraftSection, sectionId } from "./outline.ts";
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
      : sectionLabel(section, toPlainText(section.title));
  return { id: section.ids[0] ?? "", label, anchor: section.anchor ?? "" };
}

/** Holds every section, table and figure that the prose can refer to. */
export class Targets {
  private readonly sections = new Map<string, Target>();
  private readonly exhibits: (Target & Partial<Subject> & { names: string[] })[] = [];

  constructor(sections: readonly DraftSection[]) {
    for (const section of sections) {
      for (const id of section.ids) this.sections.set(id, makeSectionTarget(section));
      for (const block of section.blocks) {
        const subject = { names: [], ...block.subject };
        if (block.type === "table")
          this.exhibits.push({
            id: block.table.id,
            label: tableLabel(block.number),
            anchor: tableAnchor(block.number),
            ...subject,
          });
        if (block.type === "figure")
          this.exhibits.push({
            id: block.chart.id,
            label: figureLabel(block.number),
            anchor: figureAnchor(block.number),
            ...subject,
          });
      }
    }
  }

  /** Returns the target of a query whose first word is "ref". */
  find(query: Query): Target {
    const kind = chooseWord(query, 1, ["table", "figure", "section", "part", "annex"], "something to refer to");
    if (kind === "table" || kind === "figure") return this.findExhibit({ ...query, words: query.words.slice(1) });
    allowOnly(query, kind === "section" ? 3 : 2, "in");
    if (kind === "section") return this.findSection(query);
    const trip = resolveTrip(query);
    const message = `${trip.trip.id} is the first trip, which has no part.`;
    return (
      this.sections.get(makeTableId(trip, kind)) ??
      fail("dangling-reference", message, "Refer to its annex.", query.place)
    );
  }

  hasAnchor(anchor: string): boolean {
    return [...this.sections.values(), ...this.exhibits].some((target) => target.anchor === anchor);
  }

  /** Reports typed numbers, which go stale when a leg is added. One followed by "of" is in another document. */
  checkTypedReferences(text: string, locate: (offset: number) => Place): Diagnostic[] {
    const mentions = text.matchAll(
      /\b(?:(table|section)s?\s+([A-Z]{1,2}(?:\.\d+)+)|(annex)\s+(\d+a?))\b(?!\.?\d|\s+of\b)/gi,
    );
    return [...mentions].map((match) => {
      const label = `${match[1] ?? match[3]} ${match[2] ?? match[4]}`.toLowerCase();
      const exists = [...this.sections.values(), ...this.exhibits].some(
        (target) => target.label.toLowerCase() === label,
      );
      const hint = `Write a reference, such as {{ref table changes of LEG}}. If it is in another document, write {{"${match[0]}"}}.`;
      const place = locate(match.index);
      if (!exists) return error("dangling-reference", place, `This memorandum has no ${match[0]}.`, hint);
      return warning("typed-reference", place, `"${match[0]}" is typed, so it will not follow a renumbering.`, hint);
    });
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
