// Blurs each figure or heading that scrolling has partly hidden, since what is left of −12.7 would read as 12.7 or −12.
(() => {
  const range = document.createRange();

  function measure(element) {
    range.selectNodeContents(element);
    return range.getBoundingClientRect();
  }

  function isCut(element, frame) {
    const { left, right, width } = measure(element);
    const label = element.closest("thead, tbody > tr")?.querySelector("th[scope=row], .name");
    const follows = label && label.compareDocumentPosition(element) & Node.DOCUMENT_POSITION_FOLLOWING;
    const start = follows ? Math.max(frame.left, label.getBoundingClientRect().right) : frame.left;
    // Text too long ever to show whole stays legible.
    return width < frame.right - start && (left < start - 0.5 || right > frame.right + 0.5);
  }

  function blurCutFigures(box) {
    const isWide = box.scrollWidth > box.clientWidth;
    box.classList.toggle("wide", isWide);
    const frame = box.getBoundingClientRect();
    const all = [...box.querySelectorAll(isWide ? "td, thead th, text" : ".cut")];
    const cut = all.map((element) => isWide && isCut(element, frame));
    for (const [index, element] of all.entries()) element.classList.toggle("cut", cut[index]);
  }

  const sizes = new ResizeObserver((entries) => {
    for (const { target } of entries) blurCutFigures(target);
  });

  function watchBoxes() {
    sizes.disconnect();
    for (const box of document.querySelectorAll(".scroll")) sizes.observe(box);
  }

  document.addEventListener("scroll", ({ target }) => target.matches?.(".scroll") && blurCutFigures(target), true);
  document.addEventListener("refreshed", watchBoxes);
  document.fonts.addEventListener("loadingdone", watchBoxes);
  watchBoxes();
})();
