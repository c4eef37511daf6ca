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

/** What the page knows and Chromium's tags leave out. All is in the order of the document. */
export interface Description {
  headings: string[];
  links: [address: string, text: string][];
  /** By their label and its index. */
  formulas: Record<string, string>;
  tables: DescribedRow[][];
  undescribedImages: number;
}

/** Runs inside the browser, so it stands alone. */
export function describe(): Description {
  const all = <T extends Element>(selector: string): T[] =>
    [...document.querySelectorAll<T>(selector)].filter((element) => element.checkVisibility());
  const words = (text: string | null | undefined): string => (text ?? "").replace(/[ \n]+/g, " ").trim();

  const enclosure = (notation: string): string =>
    ({ top: "overline", bottom: "underline" })[notation] ?? (notation.includes("strike") ? "cancel" : notation);
  const inOneLine = (element: Element): string => {
    const parts = [...element.children].map(inOneLine);
    const [base, first, second] = parts.map((part) => (/^[\p{L}\d.]*$/u.test(part) ? part : `(${part})`));
    const { localName: name, textContent: text } = element;
    if (name === "mfrac") return `${base} / ${first}`;
    if (name === "msqrt") return `√(${parts.join("")})`;
    if (name === "mphantom") return "";
    if (name === "menclose") return `${enclosure(element.getAttribute("notation") ?? "")}(${parts.join("")})`;
    if (name === "mroot") return `${base}^(1/${first})`;
    if (name === "mover" && /^\P{L}$|^\p{Lm}$/u.test(parts[1] ?? "")) return `${base}${parts[1]}`;
    if (name === "msub" || name === "munder") return `${parts[0]}_${first}`;
    if (name === "msup" || name === "mover") return `${parts[0]}^${first}`;
    if (name === "msubsup" || name === "munderover") return `${parts[0]}_${first}^${second}`;
    if (parts.length > 0) return parts.join(name === "mtable" ? "; " : name === "mtr" ? " " : "");
    if (name === "mspace") return Number.parseFloat(element.getAttribute("width") ?? "") >= 0.15 ? " " : "";
    return (text ?? "").replace(/\p{Cf}/gu, "").replace(/^[=+−±×<>≤≥≈∈]$/, " $& ");
  };
  const readOut = (node: Node): string => {
    if (node instanceof MathMLElement) return inOneLine(node);
    return node instanceof Text ? node.data : [...node.childNodes].map(readOut).join("");
  };
  const cellsOf = (row: HTMLTableRowElement, below: number): DescribedCell[] =>
    [...row.cells]
      .filter((cell) => cell.checkVisibility())
      .map((cell) => ({
        heading: cell.localName === "th",
        empty: !cell.textContent?.trim() && !cell.querySelector("img, svg"),
        columns: cell.colSpan,
        rows: Math.min(cell.rowSpan || below, below),
      }));
  const rowsOf = (table: HTMLTableElement): DescribedRow[] => {
    const rows = [...table.rows].filter((row) => row.cells.length > 0 && row.checkVisibility());
    return rows.map((row, at) => {
      const below = rows.slice(at).filter(({ parentElement }) => parentElement === row.parentElement).length;
      return { head: row.parentElement === table.tHead, cells: cellsOf(row, below) };
    });
  };
  return {
    headings: all("h1, h2, h3, h4, h5, h6")
      .map((heading) => words(readOut(heading)))
      .filter(Boolean),
    links: all<HTMLAnchorElement>("a[href]").map((link) => [
      link.getAttribute("href")?.startsWith("#") ? link.hash : link.href,
      words(link.ariaLabel ?? readOut(link.querySelector(".entry") ?? link)) || (link.querySelector("img")?.alt ?? ""),
    ]),
    formulas: Object.fromEntries(all("math").map((math) => [math.getAttribute("lang"), words(inOneLine(math))])),
    tables: all<HTMLTableElement>("table:not([role=presentation], [role=none])").map(rowsOf),
    undescribedImages: all<HTMLImageElement>("img").filter(({ alt }) => !alt.trim()).length,
  };
}
