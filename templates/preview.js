// Brings the open page up to date, and keeps the reader at the words or figures that they were reading.
(() => {
  const panel = document.getElementById("preview-panel");
  let shown = [];

  /** Names each heading, paragraph, row and box by its section and words, which outlast a renumbering. */
  function nameBlocks() {
    const blocks = new Map();
    for (const section of document.querySelectorAll("main > section")) {
      const id = section.firstElementChild?.dataset.section;
      blocks.set(id, section);
      for (const block of section.querySelectorAll("p, li, tr, .scroll")) {
        const words = block.matches(".scroll") ? "box" : (block.querySelector("th") ?? block).textContent;
        let name = `${id} ${words}`;
        while (blocks.has(name)) name += "+";
        blocks.set(name, block);
      }
    }
    return blocks;
  }

  /** Lists where each block stands, from the top of the window outwards, since the nearest may not survive. */
  function notePlace() {
    const blocks = [...nameBlocks()].map(([name, block]) => {
      return { name, top: block.getBoundingClientRect().top, left: block.scrollLeft };
    });
    const distance = ({ top }) => (top >= 0 && top < innerHeight ? top : innerHeight + Math.abs(top));
    const contents = document.querySelector("nav")?.scrollTop;
    return { atTop: scrollY === 0, contents, blocks: blocks.sort((a, b) => distance(a) - distance(b)) };
  }

  function returnTo({ atTop, contents, blocks }) {
    const now = nameBlocks();
    const kept = blocks.filter(({ name }) => now.has(name));
    for (const { name, left } of kept) if (left) now.get(name).scrollLeft = left;
    document.querySelector("nav")?.scrollTo(0, contents);
    if (kept[0] && !atTop) scrollBy(0, now.get(kept[0].name).getBoundingClientRect().top - kept[0].top);
  }

  function replaceAllBut(html, kept) {
    const fresh = new DOMParser().parseFromString(html, "text/html");
    for (const part of [...document.body.children]) if (!part.matches(kept)) part.remove();
    document.body.prepend(...fresh.body.children);
    document.getElementById("running")?.replaceWith(fresh.getElementById("running") ?? "");
    document.title = fresh.title;
  }

  function update({ changed, edition }) {
    const place = JSON.parse(sessionStorage.getItem("place")) ?? notePlace();
    sessionStorage.removeItem("place");
    const sections = document.querySelectorAll("main > section");
    const sameFrame =
      changed.length === sections.length + 2 &&
      changed.length === shown.length &&
      changed[0] === null &&
      changed.at(-1) === null;
    shown = changed.map((piece, index) => piece ?? shown[index]);
    if (!sameFrame) replaceAllBut(shown.join(""), "script, style, dialog, [id^=preview-]");
    else
      for (const [index, section] of sections.entries()) if (changed[index + 1]) section.outerHTML = changed[index + 1];
    // The explanations are large, so from now on they are fetched when one is asked for.
    document.getElementById("steps")?.setAttribute("data-from", `/steps?${edition}`);
    returnTo(place);
    document.dispatchEvent(new Event("refreshed"));
  }

  /** A panel that the reader has folded opens again only for new errors. */
  function show(heading, text, failed) {
    const [summary, problems] = panel.children;
    if (failed && text !== problems.textContent) panel.open = true;
    summary.textContent = heading;
    problems.textContent = text;
    panel.hidden = !text;
    panel.classList.toggle("failed", failed);
  }

  new ResizeObserver(() => document.body.style.setProperty("--panel", `${panel.offsetHeight}px`)).observe(panel);

  const events = new EventSource("/events");
  events.onerror = () => show("The preview has stopped.", "This page may be out of date.", true);
  events.onmessage = async ({ data }) => {
    const news = JSON.parse(data);
    await document.fonts.ready;
    if (news.styles !== panel.dataset.styles) {
      sessionStorage.setItem("place", JSON.stringify(notePlace()));
      return location.reload();
    }
    const hasPage = news.changed.length > 0;
    if (hasPage) update(news);
    const caution = news.failed && hasPage ? " The page shows the last version without errors." : "";
    show(`${news.tally}.${caution}`, news.problems, news.failed);
  };
})();
