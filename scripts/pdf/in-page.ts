// These run inside the browser, so each stands alone.

/** Starts the document with its styles alone, so that the fonts are ready when the text comes. */
export async function loadStyles(styles: string): Promise<void> {
  document.open();
  document.write(`<!doctype html>${styles}<style id="unpainted">html { opacity: 0 }</style>`);
  await Promise.allSettled([...document.fonts].map((font) => font.load()));
}

/** Adds the text, labels what Chromium has no tag for, and scales what is too wide for the page. */
export async function layOut(html: string, labels: Record<string, string>): Promise<void> {
  document.write(html);
  document.close();
  const all = (selector: string): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(selector)];
  for (const [label, selector] of Object.entries(labels)) {
    for (const [index, element] of all(selector).entries()) {
      element.setAttribute("lang", `${label}-${index}`);
      element.style.setProperty("-webkit-locale", `"${document.documentElement.lang || "en"}"`);
    }
  }
  const gauge = Object.assign(document.createElement("div"), { id: "page-gauge" });
  gauge.style.cssText = "position: absolute; top: 0; height: var(--text-height)";
  document.body.append(gauge);
  await Promise.allSettled([...document.images].map((image) => image.decode()));
  const pageWidth = document.body.clientWidth;
  if ([...document.fonts].some(({ status }) => status === "loading")) await document.fonts.ready;

  // Everything is measured before anything is changed, since each change costs a new layout.
  const widths = all("table, math[display=block]").map((element) => ({
    element,
    scale: Math.min(pageWidth, element.parentElement?.clientWidth || pageWidth) / element.scrollWidth,
  }));
  for (const { element, scale } of widths) if (scale < 0.998) element.style.zoom = String(scale * 0.98);
}

/** Also takes away what served the measuring, and spares the browser laying out for its window, around the print. */
export function fillContents(pages: Record<string, number>): void {
  for (const aid of document.querySelectorAll("#unpainted, #page-gauge, #idle")) aid.remove();
  const inWindow = `(width: ${innerWidth}px) and (height: ${innerHeight}px)`;
  const idle = { id: "idle", media: inWindow, textContent: "body { content-visibility: hidden }" };
  document.head.append(Object.assign(document.createElement("style"), idle));
  for (const slot of document.querySelectorAll<HTMLElement>("[data-page-of]"))
    slot.textContent = String(pages[slot.dataset.pageOf ?? ""] || "");
}
