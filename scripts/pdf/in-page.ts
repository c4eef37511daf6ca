// These run inside the browser, so each stands alone.

/**
 * Starts the document with its styles alone, so that the fonts are ready when the text comes.
 * Until the print, it is laid out in page-sized columns, which break as pages do and can be measured.
 */
export async function loadStyles(styles: string): Promise<void> {
  document.open();
  document.write(`<!doctype html>${styles}<style id="rehearsal">
    html { opacity: 0 } /* Nothing is painted meanwhile. */
    body { height: var(--text-height); columns: var(--text-width); column-gap: 0; column-fill: auto }
    nav, .summary { break-after: column !important }
    .fresh-page { break-before: column !important }
  </style>`);
  await Promise.allSettled([...document.fonts].map((font) => font.load()));
}

/** Adds the text, scales what is too wide for the page, and lets what is too tall for one break. */
export async function layOut(html: string): Promise<void> {
  const LEAST_SCALE = 0.8;
  document.write(html);
  document.close();
  await Promise.allSettled([...document.images].map((image) => image.decode()));
  const { clientWidth: pageWidth, clientHeight: pageHeight } = document.body;
  if ([...document.fonts].some(({ status }) => status === "loading")) await document.fonts.ready;
  const all = (selector: string): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(selector)];
  // Its parts on each page, less the gap where one ends early.
  const heightOf = (element: Element): number =>
    element.matches(".annex, .table")
      ? [...element.children].reduce((sum, child) => sum + heightOf(child) + 0.013 * pageHeight, 0)
      : [...element.getClientRects()].reduce((sum, { height }) => sum + height, 0);

  // Everything is measured before anything is changed, since each change costs a new layout.
  const widths = all("table, math[display=block]").map((element) => ({
    element,
    scale: pageWidth / element.scrollWidth,
  }));
  for (const { element, scale } of widths) if (scale < 0.998) element.style.zoom = String(scale * 0.98);

  const heights = new Map(all(".annex, .table, .band").map((element) => [element, heightOf(element)]));
  const tall = new Set([...heights].filter(([, height]) => height > pageHeight).map(([element]) => element));
  for (const annex of all(".annex").filter((element) => tall.has(element))) {
    const table = annex.querySelector<HTMLElement>(".table");
    if (!table) continue;
    const scale = 0.99 - ((heights.get(annex) ?? 0) - pageHeight) / (heights.get(table) ?? 1);
    // An annex's table that cannot share a page with its heading starts below it all the same.
    if (scale < LEAST_SCALE) tall.add(table);
    else {
      table.style.zoom = String(scale);
      for (const element of [annex, table, ...table.querySelectorAll<HTMLElement>(".band")]) tall.delete(element);
    }
  }
  for (const element of tall) element.classList.add("tall");
}

/** Ends the rehearsal too. */
export function fillContents(pages: Record<string, number>): void {
  document.getElementById("rehearsal")?.remove();
  for (const slot of document.querySelectorAll<HTMLElement>("[data-page-of]"))
    slot.textContent = String(pages[slot.dataset.pageOf ?? ""] ?? "");
}

export function headingTexts(): string[] {
  const headings = [...document.querySelectorAll("h1, h2, h3, h4, h5, h6")];
  return headings.map(({ textContent }) => (textContent ?? "").replace(/[ \n]+/g, " ").trim()).filter(Boolean);
}
