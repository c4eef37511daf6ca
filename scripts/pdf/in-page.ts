// These run inside the browser, so each stands alone.

/** Starts the document with its styles alone, so that the fonts are ready when the text comes. */
export async function loadStyles(styles: string): Promise<void> {
  document.write(`<!doctype html>${styles}`);
  await Promise.allSettled([...document.fonts].map((font) => font.load()));
}

export function finishDocument(html: string): void {
  document.write(html);
  document.close();
}

/** Scales what is too wide for the page, and lets what is too tall for one break. */
export async function fitToPage(): Promise<void> {
  const LEAST_SCALE = 0.8;
  const probe = document.body.appendChild(document.createElement("div"));
  probe.style.height = "var(--text-height)";
  // Fonts start to load only once something is laid out with them.
  const pageHeight = probe.offsetHeight;
  probe.remove();
  await Promise.all([
    document.fonts.ready,
    ...[...document.images].map((image) => image.decode().catch(() => undefined)),
  ]);
  const all = (selector: string): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(selector)];

  const pageWidth = document.body.clientWidth;
  const widths = all("table, math[display=block]").map((element) => ({
    element,
    scale: pageWidth / element.scrollWidth,
  }));
  for (const { element, scale } of widths) if (scale < 0.998) element.style.zoom = String(scale * 0.98);

  for (const annex of all(".annex").filter(({ offsetHeight }) => offsetHeight > pageHeight)) {
    const table = annex.querySelector<HTMLElement>(".table");
    const scale = table ? 0.98 - (annex.offsetHeight - pageHeight) / table.offsetHeight : 0;
    if (table && scale >= LEAST_SCALE) table.style.zoom = String(scale);
    else for (const element of [annex, table]) element?.classList.add("tall");
  }
  const tall = all(".table, .band").filter((element) => element.getBoundingClientRect().height > pageHeight);
  for (const element of tall) element.classList.add("tall");
}

/**
 * Lays the document out in page-sized columns, which break as pages do and can be measured.
 * A table that would leave most of a page blank is shrunk a little to stay on it. Gives the likely page of each anchor.
 */
export function rehearsePages(): Record<string, number> {
  const LEAST_SCALE = 0.8;
  const { body } = document;
  const rehearsal = document.head.appendChild(document.createElement("style"));
  rehearsal.textContent = `body { height: var(--text-height); columns: var(--text-width); column-gap: 0; column-fill: auto }
    nav, .summary { break-after: column }`;
  const { left, top, width, height } = body.getBoundingClientRect();
  const pageOf = (box: DOMRect | undefined): number => Math.floor(((box?.left ?? 0) - left + 1) / width) + 1;

  const blocks = [...document.querySelectorAll<HTMLElement>("main > section > *")];
  blocks.forEach((block, index) => {
    if (!block.matches(".table:not(.tall)") || block.style.zoom) return;
    const box = block.getBoundingClientRect();
    const before = blocks.slice(0, index).findLast((other) => pageOf([...other.getClientRects()].at(-1)) < pageOf(box));
    const end = [...(before?.getClientRects() ?? [])].at(-1);
    if (!end || pageOf(end) !== pageOf(box) - 1) return;
    const blank = top + height - end.bottom;
    // What stands above it on its page, such as its heading, moves back with it.
    const scale = (blank - (box.top - top) - 0.035 * height) / box.height;
    if (blank > height / 2 && scale >= LEAST_SCALE && scale < 1) block.style.zoom = String(scale);
  });

  const anchors = [...document.querySelectorAll<HTMLElement>("[data-page-of]")].map(
    (slot) => slot.dataset.pageOf ?? "",
  );
  const pages = anchors.map((anchor) => [anchor, pageOf(document.getElementById(anchor)?.getClientRects()[0])]);
  rehearsal.remove();
  return Object.fromEntries(pages);
}

export function fillContents(pages: Record<string, number>): void {
  for (const slot of document.querySelectorAll<HTMLElement>("[data-page-of]"))
    slot.textContent = String(pages[slot.dataset.pageOf ?? ""] ?? "");
}

export function headingTexts(): string[] {
  const headings = [...document.querySelectorAll("h1, h2, h3, h4, h5, h6")];
  return headings.map(({ textContent }) => (textContent ?? "").replace(/[ \n]+/g, " ").trim()).filter(Boolean);
}
