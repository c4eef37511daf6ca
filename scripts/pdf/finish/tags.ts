import type { PageContent } from "./content.ts";
import type { PdfFile } from "./file.ts";
import { referenceIn, STRING } from "./syntax.ts";

/** A stretch of a page's drawing, or a link's area on it. */
export type Leaf = { page: number; stretch: number } | { page: number; annotation: number };

export interface Tag {
  role: string;
  kids: (Tag | Leaf)[];
  /** Of its object, where Chromium wrote one. Bookmarks refer to it. */
  number?: number;
  /** One of the LABELS, and which of the elements that have it. */
  label?: string;
  index?: string;
  /** These are in the syntax of PDF. */
  language?: string;
  alt?: string;
  attributes?: string;
  /** Chromium's own name for it, and the names of a cell's headers. */
  name?: string;
  headers?: string[];
  scope?: string;
}

export function isTag(kid: Tag | Leaf): kid is Tag {
  return "role" in kid;
}

export function tagsIn(tag: Tag, found: Tag[] = []): Tag[] {
  found.push(tag);
  for (const kid of tag.kids) if (isTag(kid)) tagsIn(kid, found);
  return found;
}

const KIDS = /\n\/K (\[[^\]]*\]|<<[^>]*>>|\d+(?: 0 R)?)/;
const KID = /<<[^>]*>>|\d+(?: 0 R)?/g;
const ALT = new RegExp(`\\n/Alt (${STRING})`);

/**
 * Takes Chromium's tags out of the file. Half of them say nothing and are dissolved, and rules and shading are given up,
 * unless they are part of a picture, a bullet or a formula.
 */
export function takeTags(file: PdfFile, contents: readonly PageContent[], faults: string[]): Tag | undefined {
  const telling = new Map(contents.map(({ page, telling }) => [page, telling]));
  const marked = new Map(contents.map(({ page, stretches }) => [page, new Set(stretches.map(({ id }) => id))]));
  const read = (number: number, drawn: boolean, inFormula: boolean): (Tag | Leaf)[] => {
    const whole = file.text(number);
    file.objects.delete(number);
    const alt = ALT.exec(whole);
    const rest = alt ? whole.replace(alt[0], "") : whole;
    const [listed = "", list = ""] = KIDS.exec(rest) ?? [];
    const text = rest.replace(listed, "");
    const role = /\n\/S \/(\w+)/.exec(text)?.[1] ?? "NonStruct";
    const language = /\n\/Lang (\([^)]*\))/.exec(text)?.[1];
    const [, label, index] = /^\((x-[a-z]+)-?(\d*)/.exec(language ?? "") ?? [];
    const formula = inFormula || label === "x-formula";
    const picture = drawn || role === "Figure" || role === "Lbl" || formula;
    const ownPage = Number(/\n\/Pg (\d+)/.exec(text)?.[1]);
    const kids = (list.match(KID) ?? []).flatMap((kid): (Tag | Leaf)[] => {
      if (kid.endsWith("R")) return read(Number.parseInt(kid, 10), picture, formula);
      const page = kid.startsWith("<") ? (referenceIn(kid, "Pg") ?? ownPage) : ownPage;
      if (kid.includes("/OBJR")) return [{ page, annotation: referenceIn(kid, "Obj") ?? 0 }];
      const stretch = Number(kid.startsWith("<") ? /\/MCID (\d+)/.exec(kid)?.[1] : kid);
      if (!marked.get(page)?.has(stretch)) {
        // Chromium draws such a thing apart from its page, where no tag can reach it. A formula is read from its description.
        if (!formula) faults.push("a style sheet makes text or an image see-through, or stretches it");
        return formula ? [{ role: "Span", kids: [] }] : [];
      }
      return picture || telling.get(page)?.has(stretch) ? [{ page, stretch }] : [];
    });
    if (kids.length === 0 || (role === "NonStruct" && !language)) return kids;
    const tag: Tag = { role, kids, number, label, index, language: label ? undefined : language, alt: alt?.[1] };
    if (role !== "TH" && role !== "TD") return [tag];
    tag.name = /\n\/ID (\([^)]*\))/.exec(text)?.[1];
    tag.headers = /\/Headers \[([^\]]*)/.exec(text)?.[1]?.split(" ");
    tag.scope = /\/Scope (\/\w+)/.exec(text)?.[1];
    return [tag];
  };
  const top = referenceIn(file.text(referenceIn(file.text(file.root), "StructTreeRoot")), "K");
  return top === undefined ? undefined : read(top, false, false).find(isTag);
}
