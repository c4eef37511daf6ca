// Brings the open page up to date, replacing only the parts that changed, so the reader stays where they were.
(() => {
  const PARTS = "title, #running, header, nav, #steps";
  const problems = document.getElementById("preview-problems");
  // Which step explains a figure shifts with any edit, and is no reason to lay a section out again.
  const visible = (part) => part.outerHTML.replace(/ (data-steps|tabindex)="[^"]*"/g, "");

  function update(html) {
    const fresh = new DOMParser().parseFromString(html, "text/html");
    const alike = document.querySelector("main")?.childElementCount === fresh.querySelector("main")?.childElementCount;
    const [shown, wanted] = [document, fresh].map((page) => [
      ...page.querySelectorAll(`${PARTS}, ${alike ? "main > *" : "main"}`),
    ]);
    // A template has changed the shape of the page.
    if (shown.length !== wanted.length) return location.reload();
    const { scrollX, scrollY } = window;
    for (const [index, part] of wanted.entries()) {
      if (visible(part) !== visible(shown[index])) {
        shown[index].replaceWith(part);
        continue;
      }
      const cells = shown[index].querySelectorAll("[data-steps]");
      for (const [at, cell] of part.querySelectorAll("[data-steps]").entries())
        cells[at].dataset.steps = cell.dataset.steps;
    }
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
    if (news.page && !news.failed) update(news.page);
    show(
      news.failed && news.page ? `The page shows the last version without errors.\n\n${news.problems}` : news.problems,
      news.failed,
    );
  };
})();
