// Shows how a figure came about. A table is one tab stop; the arrow keys move within it, and Enter explains.
(() => {
  const FIGURE = "td[data-steps]";
  const MOVES = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
  const dialog = document.getElementById("explanation");
  let pressed;

  function element(tag, text, className = "") {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  }

  /** `opened` has the labels of the steps to unfold, besides the first. */
  function stepElement(steps, index, open, opened) {
    const [label, value, operation, where, inputs, leftOut, arithmetic] = steps[index];
    const line = element(operation ? "summary" : "div", `${label} = `);
    line.append(element("b", value.replace("-", "−")), " ", element("span", where, "where"));
    if (!operation) return line;
    const details = element("details", "");
    const unfold = () => {
      if (details.children.length > 1) return;
      details.append(element("div", `= ${operation}`, "operation"));
      if (arithmetic) details.append(element("div", `= ${arithmetic.replaceAll("-", "−")}`, "operation"));
      details.append(...leftOut.map((text) => element("div", `Left out: ${text}`, "operation")));
      details.append(...inputs.map((input) => stepElement(steps, input, open && inputs.length === 1, opened)));
    };
    details.append(line);
    details.addEventListener("toggle", unfold);
    details.dataset.label = label;
    details.open = open || opened.includes(label);
    if (details.open) unfold();
    return details;
  }

  /** Returns nothing if the preview has stopped, or has a newer page on the way. */
  async function readSteps() {
    const { dataset, textContent } = document.getElementById("steps");
    if (!dataset.from) return JSON.parse(textContent);
    const response = await fetch(dataset.from).catch(() => undefined);
    return response?.ok ? response.json() : undefined;
  }

  /** Names a figure by its section and its first step, which stay the same when its value or its place changes. */
  function nameFigure(cell, steps) {
    return `${cell.closest("section")?.firstElementChild.dataset.section} ${steps[parseInt(cell.dataset.steps, 10)][0]}`;
  }

  function show(cell, steps, opened = []) {
    const printed = cell.textContent.match(/[+−]?\d[\d.]*/g);
    const trees = cell.dataset.steps.split(" ").flatMap((index, at) => {
      const value = steps[index][1].replace("-", "−");
      const isRounded = Number(steps[index][1]) !== Number(printed[at]?.replace("−", "-"));
      const rounding = `${value} prints as ${printed[at]}, rounded half away from zero. Each figure is rounded by itself.`;
      return [...(isRounded && printed[at] ? [element("p", rounding)] : []), stepElement(steps, index, true, opened)];
    });
    dialog.lastElementChild.replaceChildren(element("h2", `How ${cell.textContent} came about`), ...trees);
    dialog.dataset.figure = nameFigure(cell, steps);
  }

  async function explain(cell) {
    const steps = await readSteps();
    if (!steps || !cell.isConnected) return;
    show(cell, steps);
    dialog.showModal();
    dialog.lastElementChild.scrollTop = 0;
  }

  /** After a save in the preview, an open explanation shows the new working, or closes if its figure has gone. */
  async function explainAgain() {
    const steps = dialog.open && (await readSteps());
    if (!steps) return;
    const cell = [...document.querySelectorAll(FIGURE)].find(
      (each) => nameFigure(each, steps) === dialog.dataset.figure,
    );
    const opened = [...dialog.querySelectorAll("details[open]")].map(({ dataset }) => dataset.label);
    if (cell) show(cell, steps, opened);
    else dialog.close();
  }

  function select(cell) {
    for (const other of cell.closest("table").querySelectorAll("[tabindex]")) other.removeAttribute("tabindex");
    cell.tabIndex = 0;
    cell.focus();
    if (cell.matches(".cut")) cell.scrollIntoView({ block: "nearest", inline: "end" });
  }

  /** Cells are counted from the right, since a row's heading may span several. */
  function neighbour(cell, [down, right]) {
    const { rows } = cell.closest("table");
    let [row, fromEnd] = [cell.parentElement.rowIndex, cell.parentElement.cells.length - cell.cellIndex];
    for (;;) {
      [row, fromEnd] = [row + down, fromEnd - right];
      const next = rows[row]?.cells[rows[row].cells.length - fromEnd];
      if (next?.matches(FIGURE)) return next;
      if (!rows[row] || (right && !next)) return cell;
    }
  }

  function addTabStops() {
    for (const table of document.querySelectorAll("table")) table.querySelector(FIGURE)?.setAttribute("tabindex", "0");
  }

  document.addEventListener("pointerdown", ({ target }) => {
    pressed = target;
  });
  document.addEventListener("click", ({ target }) => {
    // A selection that is dragged out of the dialog also ends in a click on its backdrop.
    if (target === dialog && pressed === dialog) dialog.close();
    // Someone who has just selected a value wants to copy it.
    if (!target.matches(FIGURE) || !getSelection().isCollapsed) return;
    select(target);
    explain(target);
  });
  document.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!event.target.matches(FIGURE) || !(move || event.key === "Enter" || event.key === " ")) return;
    event.preventDefault();
    if (move) select(neighbour(event.target, move));
    else explain(event.target);
  });
  document.addEventListener("refreshed", addTabStops);
  document.addEventListener("refreshed", explainAgain);
  addTabStops();
})();
