/**
 * Runs inside the browser, so it stands alone. It mends the pages that a large table or figure would leave mostly
 * blank, and gives the likely page of each anchor in the contents.
 */
export function rehearsePages(): Record<string, number> {
  const LEAST_SCALE = 0.8;
  // Of a page: the margins around a block, and some room for rounding.
  const ALLOWANCE = 0.04;
  // Each repair lays the whole document out again, so one of hundreds of pages gets only a few.
  let repairs = Math.floor(100_000 / document.querySelectorAll("*").length);
  const sheet = document.body.getBoundingClientRect();
  const edge = (element: Element | null | undefined, side: "top" | "bottom"): { page: number; at: number } => {
    const box = [...(element?.getClientRects() ?? [])].at(side === "top" ? 0 : -1) ?? sheet;
    return {
      page: Math.floor((box.left - sheet.left + 1) / sheet.width) + 1,
      at: (box[side] - sheet.top) / sheet.height,
    };
  };
  const blocks = [...document.querySelectorAll<HTMLElement>("main > section > *")];

  const shrink = (block: HTMLElement, room: number): boolean => {
    const scale = room / (block.getBoundingClientRect().height / sheet.height);
    if (scale < LEAST_SCALE || scale >= 1 || block.style.zoom) return false;
    const picture = block.querySelector("svg");
    if (picture) picture.style.height = `${picture.clientHeight - (1 - scale) * block.offsetHeight}px`;
    else block.style.zoom = String(scale);
    return true;
  };
  /** Moves the end of the page before onto the sparse page, where both are then at least half full. */
  const shareOut = (page: number, filled: number): void => {
    const earlier = blocks.filter((block) => edge(block, "top").page === page - 1);
    const end = edge(
      earlier.findLast((block) => edge(block, "bottom").page === page - 1),
      "bottom",
    ).at;
    const start = earlier.findLast((block) => {
      const { at } = edge(block, "top");
      const follows =
        block.previousElementSibling?.matches("h2, h3, h4, h5, h6") ||
        (block.closest(".annex") && block.previousElementSibling);
      return !follows && at > 0.5 + ALLOWANCE / 2 && filled + end - at > 0.5 && filled + end - at < 1 - ALLOWANCE;
    });
    start?.classList.add("fresh-page");
  };

  blocks.forEach((block, index) => {
    if (!block.matches(".table:not(.tall), .figure") || repairs === 0) return;
    const top = edge(block, "top");
    const end = edge(
      blocks.slice(0, index).findLast((other) => edge(other, "bottom").page < top.page),
      "bottom",
    );
    if (end.page !== top.page - 1 || end.at >= 0.5) return;
    repairs--;
    // What stands above it on its page, such as its heading, would move back with it.
    if (!shrink(block, 1 - end.at - top.at - ALLOWANCE)) shareOut(end.page, end.at);
  });

  const anchors = [...document.querySelectorAll<HTMLElement>("[data-page-of]")].map(
    (slot) => slot.dataset.pageOf ?? "",
  );
  const pages = anchors.map((anchor) => [anchor, edge(document.getElementById(anchor), "top").page]);
  return Object.fromEntries(pages);
}
