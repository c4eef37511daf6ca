// Each function here is sent to the browser as text, so it can use nothing outside itself.

/** Starts the document with its styles alone, so that the fonts are ready when the text comes. */
export async function loadStyles(styles: string): Promise<void> {
  document.open();
  document.write(`<!doctype html>${styles}`);
  await Promise.allSettled([...document.fonts].map((font) => font.load()));
}

/** Adds the text, and waits for its images and fonts. */
export async function layOut(html: string): Promise<void> {
  document.write(html);
  document.close();
  // An empty box has no height to measure, yet its margin can push its table off the page.
  for (const notes of document.querySelectorAll(".notes:not(:has(*))")) if (!notes.textContent?.trim()) notes.remove();
  const gauge = Object.assign(document.createElement("div"), { id: "page-gauge" });
  gauge.style.cssText = "position: absolute; top: 0; height: var(--text-height)";
  document.body.append(gauge);
  await Promise.allSettled([...document.images].map((image) => image.decode()));
}

/** Labels the elements that Chromium has no tag for, so that their tags can be mended after the print. */
export function addLabels(labels: Record<string, string>): void {
  for (const [label, selector] of Object.entries(labels)) {
    document.querySelectorAll<HTMLElement>(selector).forEach((element, index) => {
      element.setAttribute("lang", `${label}-${index}`);
      element.style.setProperty("-webkit-locale", `"${document.documentElement.lang || "en"}"`);
    });
  }
}

/** A table or formula that had to be scaled until it is hard to read. */
export interface SmallPrint {
  what: string;
  heading: string;
  points: number;
}

/** Cuts a table of the prose that is too wide into bands, and scales whatever is still too wide. */
export async function fitToWidth(): Promise<SmallPrint[]> {
  const LEAST_UNBANDED_SCALE = 0.8;
  const LEAST_POINTS = 6;
  const pageWidth = document.body.clientWidth;
  if ([...document.fonts].some(({ status }) => status === "loading")) await document.fonts.ready;
  const findRoom = (element: Element): number => Math.min(pageWidth, element.parentElement?.clientWidth || pageWidth);
  // Everything is measured before anything is changed, since each change costs a new layout.
  const findTooWide = (selector: string): { element: HTMLElement; scale: number }[] =>
    [...document.querySelectorAll<HTMLElement>(selector)]
      .map((element) => ({ element, scale: findRoom(element) / element.scrollWidth }))
      .filter(({ scale }) => scale < 0.998);

  const sum = (widths: number[]): number => widths.reduce((total, width) => total + width, 0);
  /** The bands are about evenly wide, and each repeats the first column. */
  const cutIntoBands = (table: HTMLTableElement): void => {
    const [first = 0, ...widths] = [...(table.rows[0]?.cells ?? [])].map((cell) => cell.offsetWidth);
    const total = sum(widths);
    const room = findRoom(table) - first;
    if (room < first) return;
    const even = total / Math.ceil(total / room);
    const bandOfColumn = widths.map((width, at) => Math.floor((sum(widths.slice(0, at)) + width / 2) / even));
    const bands = [...new Set(bandOfColumn)].map((band) => {
      const copy = table.cloneNode(true) as HTMLTableElement;
      for (const { cells } of copy.rows)
        for (const [at, cell] of [...cells].slice(1).entries()) if (bandOfColumn[at] !== band) cell.remove();
      return copy;
    });
    table.replaceWith(...bands);
  };
  for (const { element, scale } of findTooWide(":not(.band) > .scroll > table"))
    if (scale < LEAST_UNBANDED_SCALE && !element.querySelector("[colspan], [rowspan]"))
      cutIntoBands(element as HTMLTableElement);

  const scaled = findTooWide("table, math[display=block]").map(({ element, scale }) => ({
    element,
    zoom: scale * 0.98,
    points: scale * 0.98 * 0.75 * Number.parseFloat(getComputedStyle(element).fontSize),
  }));
  for (const { element, zoom } of scaled) element.style.zoom = String(zoom);
  return scaled
    .filter(({ points }) => points < LEAST_POINTS)
    .map(({ element, points }) => ({
      what:
        element.closest(".table")?.querySelector("b")?.textContent?.slice(0, -1) ??
        (element.matches("table") ? "A table" : "A formula"),
      heading: element.closest("section")?.firstElementChild?.textContent ?? "",
      points,
    }));
}

/** Writes the contents' page numbers, and removes the measuring aid. */
export function fillContents(pages: Record<string, number>): void {
  document.getElementById("page-gauge")?.remove();
  for (const slot of document.querySelectorAll<HTMLElement>("[data-page-of]"))
    slot.textContent = String(pages[slot.dataset.pageOf ?? ""] || "");
}
