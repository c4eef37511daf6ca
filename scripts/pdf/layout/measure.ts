import type { Block, Cut, Measured, Measures, PageState, Piece } from "./model.ts";

/**
 * Measures the document, laid out as one long column, and changes nothing. The style sheets say where a page may break,
 * so a user's own rules hold. This is sent to the browser as text, so it can use nothing outside itself.
 */
export function measureBlocks(): Measures {
  /** A list or plain table up to this share of a page is never split. */
  const SHORT = 0.2;
  /** Notes go to the foot if they take at most this share of a page, with their paragraph from the first mark on. */
  const MOST_WITH_NOTES = 0.45;
  /** A list's first item that is lower than this share of a page does not stand alone at the foot. */
  const LONE = 0.03;
  const LEAST_LINES = 2;
  const LEAST_ROWS = 3;
  const RULES = 2;
  const MARK_DEPTH = 8;
  const TABLE_OR_FIGURE = ".table, .figure, :is(.added, .removed):has(> .table, > .figure)";

  const pageHeight = Math.floor(document.getElementById("page-gauge")?.getBoundingClientRect().height ?? 0);
  /** Nothing moves while this runs, so each element needs to be asked only once. */
  const remember = <T>(ask: (element: Element) => T): ((element: Element) => T) => {
    const answers = new Map<Element, T>();
    return (element) => answers.get(element) ?? (answers.set(element, ask(element)).get(element) as T);
  };
  const style = remember((element) => getComputedStyle(element));
  const box = remember((element) => element.getBoundingClientRect());
  const children = (element: Element): HTMLElement[] =>
    [...element.children].filter((child): child is HTMLElement => style(child).display !== "none");
  const isInline = (element: Element): boolean => /^(inline|math$|ruby)/.test(style(element).display);
  /** Returns an element's children, if they are all that it holds and stand one below the other. */
  const listStacked = remember((element): HTMLElement[] => {
    if (!/^(block|list-item|flow-root|table(-row-group)?)$/.test(style(element).display)) return [];
    if ([...element.childNodes].some((node) => node instanceof Text && node.data.trim())) return [];
    const parts = element instanceof HTMLElement ? children(element) : [];
    const overlaps = (part: Element, at: number): boolean => box(part).top < box(parts[at - 1] ?? part).top;
    return parts.some((part, at) => isInline(part) || overlaps(part, at)) ? [] : parts;
  });
  /** Returns the styles of an element and of the descendants that share its first (0) or last (-1) edge. */
  const edgeStyles = (element: Element | undefined, end: 0 | -1): CSSStyleDeclaration[] =>
    element ? [style(element), ...edgeStyles(listStacked(element).at(end), end)] : [];
  const margin = (element: Element, end: 0 | -1): number =>
    Math.max(
      ...edgeStyles(element, end).map((each) => Number.parseFloat(end ? each.marginBottom : each.marginTop) || 0),
    );
  const readCut = (rules: string[]): Cut | undefined => {
    if (rules.some((rule) => /^(page|left|right|recto|verso)$/.test(rule))) return "wanted";
    return rules.some((rule) => /^avoid(-page)?$/.test(rule)) ? "bond" : undefined;
  };
  const rulesAfter = (element: Element): string[] => edgeStyles(element, -1).map(({ breakAfter }) => breakAfter);
  const rulesBefore = (element: Element): string[] => edgeStyles(element, 0).map(({ breakBefore }) => breakBefore);
  const staysWhole = (element: Element): boolean => style(element).breakInside.startsWith("avoid");

  /** `end` is where the piece before it ends. */
  type Start = Measured["starts"][number] & { top: number; end: number; cut: Cut; opening: number };
  const countTextLines = (element: Element): number => {
    const range = new Range();
    const tops = [...element.childNodes].flatMap((node) => {
      range.selectNode(node);
      return node instanceof Text ? [...range.getClientRects()].map(({ top }) => Math.round(top)) : [];
    });
    return new Set(tops).size;
  };
  const findLineStarts = (element: HTMLElement): Start[] => {
    const { display, lineHeight } = style(element);
    const { bottom, height } = box(element);
    const line = Number.parseFloat(lineHeight);
    const plain = !element.querySelector("img, svg") && children(element).every(isInline);
    if (!/^(block|list-item)$/.test(display) || !(line > 0) || !plain) return [];
    const most = Math.floor(height / line + 0.1);
    const count = element.querySelector("math") ? Math.min(most, countTextLines(element)) : most;
    // Formulas make some lines taller. Not knowing which, both pages allow for that.
    const opening = Math.max(0, height - count * line);
    return Array.from({ length: Math.max(0, count - 2 * LEAST_LINES + 1) }, (_, at) => {
      const lines = count - LEAST_LINES - at;
      const top = bottom - lines * line;
      return { element, top, end: top, lines, cut: "lines", opening };
    });
  };
  const findRowStarts = (table: HTMLTableElement, whole: boolean): Start[] => {
    const caption = table.closest("[data-continued]")?.querySelector(".caption");
    const repeated = [table.tHead ?? [], caption ?? []].flat().map((part) => box(part).height + margin(part, -1));
    const opening = repeated.reduce((sum, height) => sum + height, RULES);
    const rows = [...table.tBodies].flatMap((body) => [...body.rows]);
    const long = (element: Element | undefined): boolean => !!element && box(element).height > SHORT * pageHeight;
    return rows.flatMap((row, at): Start[] => {
      const nearEnd = at < LEAST_ROWS || at > rows.length - LEAST_ROWS;
      if (at === 0 || (nearEnd && !long(row) && !long(rows[at - 1]))) return [];
      const group = row.previousElementSibling ? undefined : row.parentElement;
      const asked = readCut([style(row).breakBefore, group ? style(group).breakBefore : ""]);
      const { top } = box(row);
      const cut = asked ?? (whole ? (group ? "groups" : "rows") : "neighbours");
      return cut === "bond" ? [] : [{ element: row, top, end: top, cut, opening }];
    });
  };
  const findStarts = (element: HTMLElement, inWhole: boolean): Start[] => {
    const whole = inWhole || staysWhole(element);
    if (element.matches("ul, ol, table") && box(element).height <= SHORT * pageHeight) return [];
    if (element instanceof HTMLTableElement) return findRowStarts(element, whole);
    const parts = listStacked(element);
    if (parts.length === 0) return whole ? [] : findLineStarts(element);
    return parts.flatMap((part, at) => {
      const previous = parts[at - 1];
      const inside = findStarts(part, whole);
      if (!previous) return inside;
      const usual = whole ? (part.matches(".band, .chart") ? "neighbours" : "rows") : "nothing";
      const cut = readCut([...rulesAfter(previous), ...rulesBefore(part)]) ?? usual;
      const start = { element: part, top: box(part).top, end: box(previous).bottom, cut, opening: 0 };
      const loneItem = at === 1 && previous.matches("li") && box(previous).height < LONE * pageHeight;
      return cut === "bond" || loneItem ? inside : [start, ...inside];
    });
  };

  const elements: HTMLElement[] = [];
  /** For each element, the CSS rules on a page break before it. */
  const rules: string[][] = [[]];
  const collect = (parent: Element): void => {
    for (const element of children(parent)) {
      if (/absolute|fixed/.test(style(element).position)) continue;
      const opens = element.matches("main, main > section") && listStacked(element).length > 0;
      rules.at(-1)?.push(...(opens ? [style(element).breakBefore] : rulesBefore(element)));
      if (opens) collect(element);
      else if (box(element).height > 0) {
        elements.push(element);
        rules.push([]);
      }
      rules.at(-1)?.push(...(opens ? [style(element).breakAfter] : rulesAfter(element)));
    }
  };
  collect(document.body);
  const findLink = (id: string, within: ParentNode | null): Element | null | undefined =>
    within?.querySelector(`a[href="#${CSS.escape(id)}"]`);
  const findCitingBlock = (id: string, within: ParentNode | null): number => {
    const link = findLink(id, within);
    return link ? elements.findIndex((element) => element.contains(link)) : -1;
  };

  // A section's notes all go to the feet of the pages, or else all stay at its end, as they do in a redline.
  const notesByBlock = new Map<HTMLElement, HTMLElement[]>();
  const sumHeights = (all: Element[]): number => all.reduce((sum, each) => sum + box(each).height, 0);
  /** Returns the vertical position of a block's first note mark. The block is not split below that. */
  const findFirstMark = (block: Element, notes: Element[]): number =>
    Math.min(...notes.map(({ id }) => box(findLink(id, block) ?? block).bottom - MARK_DEPTH), box(block).bottom);
  let notesRule = 0;
  const redline = document.querySelector("main :is(.added, .removed)");
  for (const list of redline ? [] : elements.filter((element) => element.matches(".footnotes"))) {
    const notes = children(list);
    const citing = notes.map(({ id }) => elements[findCitingBlock(id, list.parentElement)] ?? list);
    const own = (block: Element): HTMLElement[] => notes.filter((_, at) => citing[at] === block);
    const needs = (block: Element): number =>
      box(block).bottom - findFirstMark(block, own(block)) + sumHeights(own(block));
    if (citing.some((block) => block === list || needs(block) > MOST_WITH_NOTES * pageHeight)) continue;
    for (const block of citing) notesByBlock.set(block, own(block));
    notesRule = box(list).height - sumHeights(notes) + margin(list, 0);
    const at = elements.indexOf(list);
    elements.splice(at, 1);
    const joined = [...(rules[at] ?? []), ...(rules[at + 1] ?? [])].filter((rule) => readCut([rule]) !== "bond");
    rules.splice(at, 2, joined);
  }

  const readEdit = (element?: Element): string | undefined =>
    element?.parentElement?.className.match(/added|removed/)?.[0];
  /** A table that was scaled down to fit the page's width would be hard to read if it shrank further. */
  const isScaledDown = (element: Element): boolean =>
    [...element.querySelectorAll("table")].some((table) => Number(table.style.zoom || 1) < 0.85);
  const measured: Measured[] = [];
  const blocks = elements.map((element, index): Block => {
    const previous = elements[index - 1];
    const section = element.parentElement ?? element;
    const { top, bottom } = box(element);
    const notes = notesByBlock.get(element) ?? [];
    const lastStart = notes.length > 0 ? findFirstMark(element, notes) : Number.POSITIVE_INFINITY;
    const isTableOrFigure = element.matches(TABLE_OR_FIGURE);
    const inWhole = staysWhole(section) && previous?.parentElement === section;
    const firstTable = isTableOrFigure && section.querySelector(TABLE_OR_FIGURE) === element;
    const cut = readCut(rules[index] ?? []) ?? (inWhole ? (firstTable ? "bond" : "neighbours") : "nothing");
    const starts: Start[] = [
      { element, top, end: top, cut, opening: previous ? 0 : top },
      ...findStarts(element, false).filter((start) => start.top + (start.lines ? start.opening : 0) <= lastStart),
    ];
    const gap = previous?.nextElementSibling?.matches(".footnotes") ? 0 : top - box(previous ?? element).bottom;
    const above = Math.max(margin(element, 0), previous && gap > margin(previous, -1) + 0.5 ? gap : 0);
    const pieces = starts.map(
      (start, at): Piece => ({
        height: (starts[at + 1]?.end ?? bottom) - start.top,
        above: at === 0 ? above : start.top - start.end,
        below: at === starts.length - 1 ? margin(element, -1) : 0,
        opening: start.opening,
        cut: start.cut,
      }),
    );
    measured.push({ element, starts, notes });
    // What follows its heading directly, or belongs to an annex, stays in place.
    const floats = isTableOrFigure && cut === "nothing" && !staysWhole(section) && section.matches("main > section");
    const id = element.id || (element.firstElementChild?.id ?? "");
    const mention = floats && findCitingBlock(id, section.parentElement) > index ? findCitingBlock(id, section) : -1;
    const opensSection = section.firstElementChild === element;
    return {
      pieces,
      floatsAfter: floats ? Math.max(index - 1, mention) : undefined,
      barrier:
        cut === "wanted" ||
        (isTableOrFigure && !floats) ||
        readEdit(element) !== readEdit(previous) ||
        staysWhole(section) ||
        !section.matches("main > section"),
      depth: opensSection ? Number(/depth-(\d)/.exec(section.className)?.[1] ?? 1) : undefined,
      elastic: (isTableOrFigure && !isScaledDown(element)) || element.matches("p:has(> img:only-child)"),
      appended: section.matches(".annex, .annex ~ section"),
      notes: notes.length > 0 ? { height: sumHeights(notes), rule: notesRule } : undefined,
    };
  });
  (globalThis as PageState).measured = measured;
  const anchors = [...document.querySelectorAll<HTMLElement>("[data-page-of]")].map(({ dataset: { pageOf = "" } }) => {
    const target = document.getElementById(pageOf);
    return [pageOf, elements.findIndex((element) => element.contains(target))];
  });
  return { pageHeight, blocks, anchors: Object.fromEntries(anchors) };
}
