import type { Code } from "mdast";
import { COMPUTED_VALUE, type Formula, texToMathml } from "../content/narrative/formulas.ts";
import { type Diagnostic, error, warning } from "../diagnostics/diagnostic.ts";

/** Temml accepts this TeX, but does not print it as its author meant. */
const MISPRINTS: [pattern: RegExp, message: string, hint: string][] = [
  [
    /(?<=\d *|\\[,;: ] *|[~([{])%/,
    "starts a comment in TeX, so the rest of its line is not printed",
    "Write \\% for per cent.",
  ],
  [/\\(?:eq)?ref\b/, "prints no number", "Give the equation a \\tag{1}, and type that number."],
  [/\\begin\{multline\}/, "numbers every line", "Use multline*, or align with \\nonumber."],
  [COMPUTED_VALUE, "is not computed in a formula", "End the formula before it. For TeX's own braces, write { {."],
];

/** Returns the MathML of a formula, and reports its faults. */
export function renderFormula(node: Formula | Code, diagnostics: Diagnostic[]): string {
  const { markup = "", reason } = texToMathml(node.value, node.type === "code");
  const place = node.data?.place;
  if (reason)
    diagnostics.push(error("formula", place, `This formula cannot be set: ${reason}`, "Formulas are written in TeX."));
  for (const [pattern, message, hint] of MISPRINTS) {
    const [found] = pattern.exec(node.value) ?? [];
    if (found) diagnostics.push(warning("formula-misprint", place, `${found} ${message}.`, hint));
  }
  if (node.value.includes("\\\\") && markup.includes("<mo></mo>")) {
    const hint = "Put the lines between \\begin{aligned} and \\end{aligned}.";
    diagnostics.push(warning("formula-misprint", place, "\\\\ starts no new line here.", hint));
  }
  // Temml scales a small hat by a guess at the width, so that it covers its neighbours. The font's own hat fits.
  const fitted = markup.replace(/ class="tml-hat-\d"([^>]*>)ˆ/g, "$1\u0302");
  // A wide formula scrolls, and the keyboard can scroll only what it can focus.
  return node.type === "code" ? fitted.replace("<math", '<math tabindex="0"') : fitted;
}
