import { type PageContent, writeContent } from "./content.ts";
import type { PdfFile } from "./file.ts";
import { referenceIn, referencesIn } from "./syntax.ts";
import { isTag, type Tag, tagsIn } from "./tags.ts";

/** Chromium's tags that PDF 1.7 lacks, and the nearest that it has. */
export const ROLE_MAP = { Strong: "Span", Em: "Span", Sub: "Span", Aside: "Div" };

/** Chromium's names count what the page did before the print. Given afresh, they depend on the content alone. */
function namesOf(tags: readonly Tag[]): Map<Tag, string> {
  const named = tags.filter(({ name, role }) => name || role === "Note");
  return new Map(named.map((tag, index) => [tag, `(t${String(index).padStart(6, "0")})`]));
}

function dropIndexes(file: PdfFile, root: number): void {
  const [parents, ids] = ["ParentTree", "IDTree"].map((key) => referenceIn(file.text(root), key) ?? 0);
  const below = [...referencesIn(file.text(parents), "Nums"), ...referencesIn(file.text(ids), "Kids")];
  for (const number of [...below, parents ?? 0, ids ?? 0]) file.objects.delete(number);
}

/** Puts the tags back, with the indexes that lead to them, and marks the pages to match. */
export function writeTags(file: PdfFile, top: Tag, contents: readonly PageContent[]): void {
  const root = referenceIn(file.text(file.root), "StructTreeRoot") ?? 0;
  dropIndexes(file, root);
  const tags = tagsIn(top);
  for (const tag of tags) tag.number ??= file.add("");
  const names = namesOf(tags);
  const renamed = new Map([...names].map(([{ name }, fresh]) => [name, fresh]));
  const owners = new Map(contents.map(({ page }): [number, Tag[]] => [page, []]));
  const parents: [key: number, value: string][] = [];

  const attributesOf = ({ role, attributes = "", headers = [], scope }: Tag): string => {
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
    const attributes = attributesOf(tag);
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
    writeContent(
      file,
      content,
      own.map((tag) => tag?.role),
    );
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
