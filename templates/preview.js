// Brings the open page up to date, replacing only the parts that changed, so the reader stays where they were.
(() => {
  const problems = document.getElementById("preview-problems");
  let shown = [];

  function replaceAllBut(html, kept) {
    const fresh = new DOMParser().parseFromString(html, "text/html");
    for (const part of [...document.body.children]) if (!part.matches(kept)) part.remove();
    document.body.prepend(...fresh.body.children);
    document.getElementById("running")?.replaceWith(fresh.getElementById("running") ?? "");
    document.title = fresh.title;
  }

  function update({ page, steps }) {
    const { scrollX, scrollY } = window;
    // What comes before the sections, each section, and what follows them.
    const pieces = page.split(/(?=<section class="depth-|<\/main>)/);
    const sections = document.querySelectorAll("main > section");
    const sameFrame =
      pieces.length === sections.length + 2 &&
      shown.length === pieces.length &&
      [0, -1].every((at) => pieces.at(at) === shown.at(at));
    if (!sameFrame) replaceAllBut(page, "script, style, dialog, [id^=preview-]");
    else
      for (const [index, section] of sections.entries())
        if (pieces[index + 1] !== shown[index + 1]) section.outerHTML = pieces[index + 1];
    shown = pieces;
    document.getElementById("steps")?.replaceChildren(steps);
    window.scrollTo(scrollX, scrollY);
    document.dispatchEvent(new Event("refreshed"));
  }

  function show(text, failed) {
    problems.textContent = text;
    problems.hidden = !text;
    problems.classList.toggle("failed", failed);
  }

  const events = new EventSource("/events");
  events.onerror = () => show("The preview has stopped, so this page may be out of date.", true);
  events.onmessage = ({ data }) => {
    const news = JSON.parse(data);
    // A reload keeps the scroll position too.
    if (news.styles !== problems.dataset.styles) return location.reload();
    if (news.page) update(news);
    show(
      news.failed && news.page ? `The page shows the last version without errors.\n\n${news.problems}` : news.problems,
      news.failed,
    );
  };
})();
