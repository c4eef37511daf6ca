/** Chromium passes on an element's language but not its purpose, so the purpose travels as a private language. */
export const LABELS = {
  "x-caption": ".caption",
  "x-code": "code",
  "x-contents": "nav > ol",
  "x-formula": "math",
  "x-note": ".note",
  "x-numbered": ":not(nav) > ol",
  "x-struck": "del, div.removed",
  "x-inserted": "ins, div.added",
};

interface DescribedCell {
  heading: boolean;
  empty: boolean;
  columns: number;
  rows: number;
}

export interface DescribedRow {
  head: boolean;
  cells: DescribedCell[];
}

/** What the page knows and Chromium's tags leave out, in the order of the document. */
export interface Description {
  headings: string[];
  links: [address: string, text: string][];
  /** Each formula as one line of text, under its label and index, such as x-formula-3. */
  formulas: Record<string, string>;
  tables: DescribedRow[][];
  undescribedImages: number;
}

/** Reads the description from the page. It is sent to the browser as text, so it can use nothing outside itself. */
export function describePage(): Description {
  const all = <T extends Element>(selector: string): T[] =>
    [...document.querySelectorAll<T>(selector)].filter((element) => element.checkVisibility());
  const tidy = (text: string | null | undefined): string => (text ?? "").replace(/[ \n]+/g, " ").trim();

  const nameEnclosure = (notation: string): string =>
    ({ top: "overline", bottom: "underline" })[notation] ?? (notation.includes("strike") ? "cancel" : notation);
  const writeFormula = (element: Element): string => {
    const parts = [...element.children].map(writeFormula);
    const [base, first, second] = parts.map((part) => (/^[\p{L}\d.]*$/u.test(part) ? part : `(${part})`));
    const { localName: name, textContent: text } = element;
    if (name === "mfrac") return `${base} / ${first}`;
    if (name === "msqrt") return `√(${parts.join("")})`;
    if (name === "mphantom") return "";
    if (name === "menclose") return `${nameEnclosure(element.getAttribute("notation") ?? "")}(${parts.join("")})`;
    if (name === "mroot") return `${base}^(1/${first})`;
    if (name === "mover" && /^\P{L}$|^\p{Lm}$/u.test(parts[1] ?? "")) return `${base}${parts[1]}`;
    if (name === "msub" || name === "munder") return `${parts[0]}_${first}`;
    if (name === "msup" || name === "mover") return `${parts[0]}^${first}`;
    if (name === "msubsup" || name === "munderover") return `${parts[0]}_${first}^${second}`;
    if (parts.length > 0) return parts.join(name === "mtable" ? "; " : name === "mtr" ? " " : "");
    if (name === "mspace") return Number.parseFloat(element.getAttribute("width") ?? "") >= 0.15 ? " " : "";
    return (text ?? "").replace(/\p{Cf}/gu, "").replace(/^[=+−±×<>≤≥≈∈]$/, " $& ");
  };
  const readAloud = (node: Node): string => {
    if (node instanceof MathMLElement) return writeFormula(node);
    return node instanceof Text ? node.data : [...node.childNodes].map(readAloud).join("");
  };
  const describeCells = (row: HTMLTableRowElement, below: number): DescribedCell[] =>
    [...row.cells]
      .filter((cell) => cell.checkVisibility())
      .map((cell) => ({
        heading: cell.localName === "th",
        empty: !cell.textContent?.trim() && !cell.querySelector("img, svg"),
        columns: cell.colSpan,
        rows: Math.min(cell.rowSpan || below, below),
      }));
  const describeRows = (table: HTMLTableElement): DescribedRow[] => {
    const rows = [...table.rows].filter((row) => row.cells.length > 0 && row.checkVisibility());
    return rows.map((row, at) => {
      const below = rows.slice(at).filter(({ parentElement }) => parentElement === row.parentElement).length;
      return { head: row.parentElement === table.tHead, cells: describeCells(row, below) };
    });
  };
  return {
    headings: all("h1, h2, h3, h4, h5, h6")
      .map((heading) => tidy(readAloud(heading)))
      .filter(Boolean),
    links: all<HTMLAnchorElement>("a[href]").map((link) => [
      link.getAttribute("href")?.startsWith("#") ? link.hash : link.href,
      tidy(link.ariaLabel ?? readAloud(link.querySelector(".entry") ?? link)) || (link.querySelector("img")?.alt ?? ""),
    ]),
    formulas: Object.fromEntries(all("math").map((math) => [math.getAttribute("lang"), tidy(writeFormula(math))])),
    tables: all<HTMLTableElement>("table:not([role=presentation], [role=none])").map(describeRows),
    undescribedImages: all<HTMLImageElement>("img").filter(({ alt }) => !alt.trim()).length,
  };
}
