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

export function fillContents(pages: Record<string, number>): void {
  for (const slot of document.querySelectorAll<HTMLElement>("[data-page-of]"))
    slot.textContent = String(pages[slot.dataset.pageOf ?? ""] ?? "");
}

export function headingTexts(): string[] {
  const headings = [...document.querySelectorAll("h1, h2, h3, h4, h5, h6")];
  return headings.map(({ textContent }) => (textContent ?? "").replace(/[ \n]+/g, " ").trim()).filter(Boolean);
}
