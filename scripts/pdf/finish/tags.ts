import { type PageContent, writeContent } from "./content.ts";
import { findReference, findReferences, type PdfFile, STRING } from "./file.ts";

/** A leaf of the tree of tags is a stretch of a page's drawing, or a link's area on a page. */
export type Leaf = { page: number; stretch: number } | { page: number; annotation: number };

export interface Tag {
  role: string;
  kids: (Tag | Leaf)[];
  /** The number of the tag's PDF object, if Chromium wrote one. Bookmarks refer to it. */
  number?: number;
  /** The label is one of the LABELS, and the index counts the elements that have it. */
  label?: string;
  index?: string;
  /** The next three are in the syntax of PDF. */
  language?: string;
  alt?: string;
  attributes?: string;
  /** Chromium's own names for a cell and for its header cells. */
  name?: string;
  headers?: string[];
  scope?: string;
}

export function isTag(kid: Tag | Leaf): kid is Tag {
  return "role" in kid;
}

export function listTags(tag: Tag, found: Tag[] = []): Tag[] {
  found.push(tag);
  for (const kid of tag.kids) if (isTag(kid)) listTags(kid, found);
  return found;
}

const KIDS = /\n\/K (\[[^\]]*\]|<<[^>]*>>|\d+(?: 0 R)?)/;
const KID = /<<[^>]*>>|\d+(?: 0 R)?/g;
const ALT = new RegExp(`\\n/Alt (${STRING})`);

/**
 * Takes Chromium's tags out of the file. Half of them say nothing, and give way to their children. Rules and shading
 * lose their tags, unless they are part of a picture, a bullet or a formula.
 */
export function takeTags(file: PdfFile, contents: readonly PageContent[], faults: string[]): Tag | undefined {
  const meaningful = new Map(contents.map(({ page, meaningful }) => [page, meaningful]));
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
      const page = kid.startsWith("<") ? (findReference(kid, "Pg") ?? ownPage) : ownPage;
      if (kid.includes("/OBJR")) return [{ page, annotation: findReference(kid, "Obj") ?? 0 }];
      const stretch = Number(kid.startsWith("<") ? /\/MCID (\d+)/.exec(kid)?.[1] : kid);
      if (kid.includes("/Stm ") || !marked.get(page)?.has(stretch)) {
        // Chromium draws this in a stream apart from its page, whose tags are not kept. A formula has its description.
        if (!formula) faults.push("a style sheet makes text or an image see-through, or stretches it");
        return formula ? [{ role: "Span", kids: [] }] : [];
      }
      return picture || meaningful.get(page)?.has(stretch) ? [{ page, stretch }] : [];
    });
    if (kids.length === 0 || (role === "NonStruct" && !language)) return kids;
    const tag: Tag = { role, kids, number, label, index, language: label ? undefined : language, alt: alt?.[1] };
    if (role !== "TH" && role !== "TD") return [tag];
    tag.name = /\n\/ID (\([^)]*\))/.exec(text)?.[1];
    tag.headers = /\/Headers \[([^\]]*)/.exec(text)?.[1]?.split(" ");
    tag.scope = /\/Scope (\/\w+)/.exec(text)?.[1];
    return [tag];
  };
  const top = findReference(file.text(findReference(file.text(file.root), "StructTreeRoot")), "K");
  return top === undefined ? undefined : read(top, false, false).find(isTag);
}

/** Maps each of Chromium's tags that PDF 1.7 lacks to the nearest that it has. */
export const ROLE_MAP = { Strong: "Span", Em: "Span", Sub: "Span", Aside: "Div" };

/** Names the tags afresh, as Chromium's names depend on what the page did before the print, not only on content. */
function nameTags(tags: readonly Tag[]): Map<Tag, string> {
  const named = tags.filter(({ name, role }) => name || role === "Note");
  return new Map(named.map((tag, index) => [tag, `(t${String(index).padStart(6, "0")})`]));
}

function dropIndexes(file: PdfFile, root: number): void {
  const [parents, ids] = ["ParentTree", "IDTree"].map((key) => findReference(file.text(root), key) ?? 0);
  const below = [...findReferences(file.text(parents), "Nums"), ...findReferences(file.text(ids), "Kids")];
  for (const number of [...below, parents ?? 0, ids ?? 0]) file.objects.delete(number);
}

/** Puts the tags back, with the indexes that lead to them, and marks the pages to match. */
export function writeTags(file: PdfFile, top: Tag, contents: readonly PageContent[]): void {
  const root = findReference(file.text(file.root), "StructTreeRoot") ?? 0;
  dropIndexes(file, root);
  const tags = listTags(top);
  for (const tag of tags) tag.number ??= file.add("");
  const names = nameTags(tags);
  const renamed = new Map([...names].map(([{ name }, fresh]) => [name, fresh]));
  const owners = new Map(contents.map(({ page }): [number, Tag[]] => [page, []]));
  const parents: [key: number, value: string][] = [];

  const formatAttributes = ({ role, attributes = "", headers = [], scope }: Tag): string => {
    if (role !== "TH" && role !== "TD") return attributes;
    const cited = headers.flatMap((name) => renamed.get(name) ?? []).join("");
    const all = attributes + (scope ? `/Scope${scope}` : "") + (cited && `/Headers[${cited}]`);
    return all && `/O/Table${all}`;
  };
  const write = (tag: Tag, parent: number): void => {
    const { number = 0, role, alt, language } = tag;
    let page: number | undefined;
    const kids = tag.kids.map((kid) => {
      if (isTag(kid)) {
        write(kid, number);
        return `${kid.number} 0 R`;
      }
      if ("annotation" in kid) {
        parents.push([Number(/\/StructParent (\d+)/.exec(file.text(kid.annotation))?.[1]), `${number} 0 R`]);
        return `<</Type/OBJR/Obj ${kid.annotation} 0 R/Pg ${kid.page} 0 R>>`;
      }
      (owners.get(kid.page) ?? [])[kid.stretch] = tag;
      page ??= kid.page;
      return kid.page === page ? kid.stretch : `<</Type/MCR/Pg ${kid.page} 0 R/MCID ${kid.stretch}>>`;
    });
    const attributes = formatAttributes(tag);
    const entries = [
      page && `/Pg ${page} 0 R`,
      kids.length > 0 && `/K[${kids.join(" ")}]`,
      attributes && `/A<<${attributes}>>`,
      names.has(tag) && `/ID${names.get(tag)}`,
      alt && `/Alt${alt}`,
      language && `/Lang${language}`,
    ];
    file.set(number, `<</Type/StructElem/S/${role}/P ${parent} 0 R${entries.filter(Boolean).join("")}>>`);
  };
  write(top, root);

  for (const content of contents) {
    const own = Array.from(owners.get(content.page) ?? []);
    const roles = own.map((tag) => tag?.role);
    writeContent(file, content, roles);
    const key = /\/StructParents (\d+)/.exec(file.text(content.page))?.[1];
    const array = `[${own.map((tag) => (tag ? `${tag.number} 0 R` : "null")).join(" ")}]`;
    if (key) parents.push([Number(key), `${file.add(array)} 0 R`]);
  }
  parents.sort(([a], [b]) => a - b);
  const ids = [...names].map(([{ number }, name]) => `${name} ${number} 0 R`);
  const roleMap = Object.entries(ROLE_MAP).map(([from, to]) => `/${from} /${to}`);
  file.set(
    root,
    `<</Type /StructTreeRoot /K ${top.number} 0 R /RoleMap <<${roleMap.join(" ")}>>` +
      ` /ParentTree ${file.add(`<</Nums [${parents.flat().join(" ")}]>>`)} 0 R` +
      ` /ParentTreeNextKey ${(parents.at(-1)?.[0] ?? 0) + 1}` +
      ` /IDTree ${file.add(`<</Names [${ids.join(" ")}]>>`)} 0 R>>`,
  );
}
