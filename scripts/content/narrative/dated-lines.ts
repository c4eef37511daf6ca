// Markdown takes a line that starts with "18. March" for an item of a list, and would renumber it.
import type { List, ListItem, Nodes, Paragraph, RootContent } from "mdast";

/** The months in English, French and German, whole or cut short. */
const MONTH =
  /jan(uary?|v|vier)?|f[eé][bv](ruary?|r|rier)?|m[aä]r(ch|s|z)?|a[pv]r(il)?|ma[iy]|jun[ei]?|juin|jul[iy]?|juil(let)?|aug(ust)?|août|sep(t|tember|tembre)?|o[ck]t(ober|obre)?|nov(ember|embre)?|d[eé][cz](ember|embre)?/;
const DAY = String.raw`(0?[1-9]|[12]\d|3[01])\.\s+`;
const DATE = new RegExp(
  String.raw`^(${DAY}((and|to|[–-])\s+\d\d?\.\s+)?((${MONTH.source})(?![\p{L}-])|(\d\d?|[IVX]+)\.\s*\d{4})|(19|20)\d\d[.)])`,
  "iu",
);

function getTyped({ position }: Nodes, source: string): string {
  const start = position?.start.offset ?? 0;
  return source.slice(start, start + 40).trimStart();
}

/** Returns the first item that would print another number than it has. All 1s are a way to have them numbered. */
export function findRenumbered(
  list: List,
  source: string,
): { item: ListItem; typed: number; printed: number } | undefined {
  const items = list.children.map((item, index) => ({
    item,
    typed: Number.parseInt(getTyped(item, source), 10),
    printed: (list.start ?? 1) + index,
  }));
  return items.every(({ typed }) => typed === 1) ? undefined : items.find(({ typed, printed }) => typed !== printed);
}

function isDated(node: RootContent, source: string): node is List {
  if (node.type !== "list" || !node.ordered) return false;
  const dates = node.children.filter((item) => DATE.test(getTyped(item, source))).length;
  // Numbers that neither start at 1 nor follow each other are meant, in whatever language the month is.
  return dates === node.children.length || ((dates > 0 || (node.start ?? 1) > 1) && !!findRenumbered(node, source));
}

/** Returns an item's blocks, with its number as the first word. In "18. 3. 2020" the month opens a list too. */
function unlist(item: ListItem, source: string): RootContent[] {
  const { position } = item;
  const [first, ...rest] = item.children.flatMap((child, index) =>
    index === 0 && child.type === "list" && child.ordered
      ? child.children.flatMap((each) => unlist(each, source))
      : child,
  );
  const number = { type: "text", value: `${/^\d+[.)]/.exec(getTyped(item, source))?.[0]} `, position } as const;
  const line: Paragraph = { type: "paragraph", children: [number], position };
  if (first?.type !== "paragraph") return [line, ...(first ? [first] : []), ...rest];
  return [{ ...line, children: [number, ...first.children] }, ...rest];
}

/** Turns each list of dates back into paragraphs. A date that only happens to start a line rejoins its sentence. */
export function restoreDatedLines(parent: Nodes, source: string): void {
  if (!("children" in parent)) return;
  const children: RootContent[] = [];
  for (const node of parent.children) {
    const blocks = isDated(node, source) ? node.children.flatMap((item) => unlist(item, source)) : [node];
    for (const block of blocks) {
      restoreDatedLines(block, source);
      const last = children.at(-1);
      const start = block.position?.start.offset ?? 0;
      const followsText =
        block === blocks[0] && /[^\s:>] *\n[ >]*$/.test(source.slice(Math.max(0, start - 100), start));
      if (block !== node && followsText && last?.type === "paragraph" && block.type === "paragraph") {
        last.children.push({ type: "text", value: "\n" }, ...block.children);
        if (last.position && block.position) last.position = { ...last.position, end: block.position.end };
      } else children.push(block);
    }
  }
  Object.assign(parent, { children });
}
