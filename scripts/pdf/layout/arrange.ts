// Each function here is sent to the browser as text, so it can use nothing outside itself.
import type { PageState, PlannedPage } from "./model.ts";

/** Shrinks, moves and splits the blocks as planned. */
export function arrangePages(pages: PlannedPage[]): void {
  const { measured } = globalThis as PageState;
  const measureHeight = (element: Element): number => element.getBoundingClientRect().height;

  // Rows and rules snap to whole pixels, so a table is zoomed until it is truly small enough.
  let shrinking = pages.flatMap(({ shrunk, scale }) =>
    shrunk.flatMap((block) => {
      const element = measured[block]?.element;
      if (!element) return [];
      const pictures = [...element.querySelectorAll<HTMLElement>("svg, img")];
      const height = measureHeight(element);
      return [{ element, scale, height, pictures: new Map(pictures.map((each) => [each, measureHeight(each)])) }];
    }),
  );
  for (let step = 0; shrinking.length > 0 && step < 12; step++) {
    for (const { element, scale, height, pictures } of shrinking) {
      const total = [...pictures.values()].reduce((sum, each) => sum + each, 0);
      if (total === 0) element.style.zoom = String(scale - step * 0.01);
      for (const [picture, own] of pictures) {
        picture.style.height = `${own * (1 - ((1 - scale) * height) / total) - step}px`;
        picture.style.objectFit = "contain";
      }
    }
    shrinking = shrinking.filter(({ element, scale, height }) => measureHeight(element) > scale * height);
  }

  let latest = -1;
  let previous: HTMLElement | undefined;
  for (const { blocks, spaces, spare, citing, parted } of pages) {
    for (const [block, space] of spaces) measured[block]?.element.style.setProperty("margin-top", `${space}px`);
    for (const block of blocks) {
      const element = measured[block]?.element;
      // Only a float comes later than it was written.
      if (block < latest && element) previous?.after(element);
      latest = Math.max(latest, block);
      previous = element;
    }
    const notes = citing.flatMap((block) => measured[block]?.notes ?? []);
    const list = notes[0]?.parentElement;
    if (!list) continue;
    const foot = list.cloneNode() as HTMLElement;
    foot.append(...notes);
    foot.dataset.foot = parted ? "over" : "after";
    foot.style.setProperty("--drop", `${spare + (parted?.height ?? 0)}px`);
    if (parted) previous?.before(foot);
    else {
      previous?.after(foot);
      previous = foot;
    }
  }
  for (const list of document.querySelectorAll(".footnotes:not(:has(*))")) list.remove();

  for (const [before, { start }] of pages.slice(1).entries()) {
    const { element, lines } = measured[start.block]?.starts[start.piece] ?? {};
    if (!element) continue;
    for (let outer = element.parentElement; outer?.closest("main > *"); outer = outer.parentElement)
      outer.dataset.parted = "";
    if (lines) {
      // A paragraph over three pages is left to fill them.
      element.style.setProperty("--lines", element.dataset.parted ? "2" : String(lines));
      element.dataset.parted = "lines";
      // Lines that would fit in the notes' place are pushed overleaf by an empty tail, which a margin then cancels.
      const { room = 0 } = pages[before]?.parted ?? {};
      const tail = room && room - (lines - 2) * Number.parseFloat(getComputedStyle(element).lineHeight);
      if (tail > 0) element.dataset.tailed = "";
      if (tail > 0) element.style.setProperty("--tail", `${tail}px`);
      continue;
    }
    element.dataset.opensPage = "";
    const leads = (child: Element | null): child is HTMLElement =>
      child instanceof HTMLElement && !child.matches("table");
    for (let inner: Element | null = element; leads(inner); inner = inner.firstElementChild) inner.dataset.atTop = "";
  }
  const breaks = Object.assign(document.createElement("style"), { id: "planned-breaks" });
  breaks.textContent = `
    .page-break { display: none }
    [data-opens-page] { break-before: page !important }
    [data-at-top] { margin-top: 0 !important }
    [data-parted] { break-inside: auto !important }
    [data-parted=lines] { orphans: 1 !important; widows: var(--lines) !important }
    [data-tailed]::after {
      content: ""; display: block; contain: size; break-before: avoid;
      height: var(--tail); margin-bottom: calc(-1 * var(--tail))
    }
    [data-foot] { translate: 0 var(--drop) }
    [data-foot=over] { position: absolute; width: var(--text-width) }`;
  document.head.append(breaks);
}

/** Turns each later part of a split table into a table of its own, whose caption says what it continues. */
export function continueTables(): void {
  for (const row of [...document.querySelectorAll<HTMLElement>("[data-continued] tr[data-opens-page]")].reverse()) {
    const band = row.closest<HTMLElement>("[data-continued]");
    const head = row.closest("table")?.tHead;
    const group = row.parentElement;
    if (!band || !head || !group) continue;
    // Words that wrap must do so as they did when the pages were planned.
    const headings = band.closest(".own") ? [...head.querySelectorAll<HTMLElement>("th, td")] : [];
    const widths = headings.map((heading) => getComputedStyle(heading).width);
    for (const [at, heading] of headings.entries()) heading.style.width = widths[at] ?? "";
    const [groupName, ownName] = [group, row].map((each) => each.querySelector(".group"));
    if (groupName && ownName) ownName.textContent = groupName.textContent;
    const rest = new Range();
    rest.selectNodeContents(band);
    rest.setStartBefore(row.previousElementSibling ? row : group);
    const caption = Object.assign(document.createElement("p"), { className: "caption", lang: "x-caption" });
    caption.append(Object.assign(document.createElement("b"), { textContent: band.dataset.continued }));
    const next = band.cloneNode() as HTMLElement;
    next.append(caption, rest.extractContents());
    next.querySelector("table")?.prepend(head.cloneNode(true));
    delete row.dataset.opensPage;
    Object.assign(next.dataset, { opensPage: "", atTop: "" });
    band.after(next);
  }
}

/** Leaves the page breaks to the browser. The floats stay where they were put. */
export function dropBreaks(): void {
  document.getElementById("planned-breaks")?.remove();
}
