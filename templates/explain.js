// Shows how a figure came about. A table is one tab stop; the arrow keys move within it, and Enter explains.
(() => {
  const FIGURE = "td[data-steps]";
  const MOVES = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

  function element(tag, text, className = "") {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  }

  function stepElement(steps, index, open) {
    const [label, value, operation, where, inputs, leftOut] = steps[index];
    const line = element(operation ? "summary" : "div", `${label} = `);
    line.append(element("b", value), " ", element("span", where, "where"));
    if (!operation) return line;
    const details = element("details", "");
    const unfold = () => {
      if (details.children.length > 1) return;
      details.append(element("div", `= ${operation}`, "operation"));
      details.append(...leftOut.map((text) => element("div", `Left out: ${text}`, "operation")));
      details.append(...inputs.map((input) => stepElement(steps, input, open && inputs.length === 1)));
    };
    details.append(line);
    details.addEventListener("toggle", unfold);
    details.open = open;
    if (open) unfold();
    return details;
  }

  async function explain(cell) {
    const { dataset, textContent } = document.getElementById("steps");
    const steps = dataset.from ? await (await fetch(dataset.from)).json() : JSON.parse(textContent);
    const dialog = document.getElementById("explanation");
    const trees = cell.dataset.steps.split(" ").map((index) => stepElement(steps, index, true));
    dialog.lastElementChild.replaceChildren(element("h2", `How ${cell.textContent} came about`), ...trees);
    dialog.showModal();
  }

  function select(cell) {
    for (const other of cell.closest("table").querySelectorAll("[tabindex]")) other.removeAttribute("tabindex");
    cell.tabIndex = 0;
    cell.focus();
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

  document.addEventListener("click", ({ target }) => {
    if (target.matches("dialog")) target.close();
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
  addTabStops();
})();
