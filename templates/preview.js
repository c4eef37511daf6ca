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

  function update(changed) {
    const { scrollX, scrollY } = window;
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
    document.getElementById("steps")?.setAttribute("data-from", "/steps");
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
    const hasPage = news.changed.length > 0;
    if (hasPage) update(news.changed);
    show(
      news.failed && hasPage ? `The page shows the last version without errors.\n\n${news.problems}` : news.problems,
      news.failed,
    );
  };
})();
