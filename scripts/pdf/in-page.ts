// These run inside the browser, so each stands alone.

/** Scales what is too wide for the page, lets what is too tall break, and gives the headings' texts. */
export async function fitToPage(): Promise<string[]> {
  const probe = document.body.appendChild(document.createElement("div"));
  probe.style.height = "var(--text-height)";
  // Fonts start to load only once something is laid out with them.
  const pageHeight = probe.offsetHeight;
  probe.remove();
  await Promise.all([
    document.fonts.ready,
    ...[...document.images].map((image) => image.decode().catch(() => undefined)),
  ]);
  const pageWidth = document.body.clientWidth;
  const wide = [...document.querySelectorAll<HTMLElement>("table, math[display=block]")]
    .map((element) => ({ element, scale: pageWidth / element.scrollWidth }))
    .filter(({ scale }) => scale < 0.998);
  for (const { element, scale } of wide) element.style.zoom = String(scale * 0.98);
  const tall = [...document.querySelectorAll<HTMLElement>(".table, .band")].filter(
    ({ offsetHeight }) => offsetHeight > pageHeight,
  );
  for (const element of tall) element.classList.add("tall");
  const headings = [...document.querySelectorAll<HTMLElement>("h1, h2, h3, h4, h5, h6")];
  return headings.map(({ textContent }) => (textContent ?? "").replace(/[ \n]+/g, " ").trim()).filter(Boolean);
}

/** Writes the page numbers into the contents, and gives the anchors that they list. */
export function fillContents(pages: Record<string, number>): string[] {
  return [...document.querySelectorAll<HTMLElement>("[data-page-of]")].map((slot) => {
    const anchor = slot.dataset.pageOf ?? "";
    slot.textContent = String(pages[anchor] ?? 0);
    return anchor;
  });
}
