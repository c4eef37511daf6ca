const DIGITS = "0123456789()";
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾";
const LOWERED = "₀₁₂₃₄₅₆₇₈₉₍₎";
const SIGNS = "(?:\\*{1,4}|†{1,3}|‡{1,3}|[§¶])";
const MARK = `(?:\\d{1,2}|ii+|iv|[a-zA-Z]|${SIGNS})`;
const LIST = ` ?${MARK}(?: ?[,;] ?${MARK})* ?`;
const SMALL = `[${RAISED}${LOWERED}ᵃᵇᶜᵈᵉᶠᵍʰ]{1,12}`;
/** Every way to write marks that cannot be part of a name or a number. */
const MARKS = `[_^]?[([{]${LIST}[)\\]}]|\\[?\\^${MARK}\\]?|${SMALL}(?:, ?${SMALL}){0,9}|${SIGNS}|(?<= )${MARK}\\)`;
const ALL_MARKS = new RegExp(MARKS, "g");
const FOOTNOTE = new RegExp(
  `^(?:notes? ?)?(${MARKS}|\\d{1,2}(?=[.):]? |[):])|[a-z](?=[.):] ))[.):]? ?(?:[-–—=] )?(?=.*\\p{L}{2})(.+)$`,
  "iu",
);

/** Writes raised or lowered text as one would type it, so that it never joins the digits beside it. */
export function formatShifted(text: string, shift: "raised" | "lowered"): string {
  if (!text.trim() || new RegExp(`^(${SIGNS}|st|nd|rd|th|er) ?$`).test(text)) return text;
  const small = shift === "raised" ? RAISED : LOWERED;
  if (/^[ (]*\d[\d(), ]*$/.test(text)) return text.replace(/[\d()]/g, (digit) => small.charAt(DIGITS.indexOf(digit)));
  return text.replace(/\(?([^\s()](?:.*[^\s()])?)\)?/s, `${shift === "raised" ? "^" : "_"}($1)`);
}

function findMarks(text: string): string[] {
  return text.normalize("NFKC").match(new RegExp(MARK, "g")) ?? [];
}

/** Splits a name or a value from the footnote marks on it, such as (1), (1,3), [a], * or ¹. */
export function splitMarks(typed: string): { text: string; marks: string[] } {
  const marks: string[] = [];
  const text = typed.replace(ALL_MARKS, (found) => {
    marks.push(...findMarks(found));
    return " ";
  });
  return { text: marks.length > 0 ? text.replace(/^[ ,]+|[ ,]+$/g, "").replace(/ +/g, " ") : typed, marks };
}

/** Splits a note from its marks, which need no parentheses there. REF marks the reference, and has no footnote. */
export function splitNote(typed: string): { text: string; marks: string[] } {
  const { text, marks } = splitMarks(typed.replace(/^see (?:foot)?notes? |^notes? /i, ""));
  if (!new RegExp(`^(?:REF|${MARK})?(?:[,;] ?${MARK}| \\d\\d?)*$`).test(text)) return { text: typed, marks: [] };
  return { text: "", marks: [...findMarks(text.replace("REF", "")), ...marks] };
}

/** Returns the footnotes that a line starts with: one, or several as in "(1) First. (2) Second." */
export function readFootnotes(typed: string): { mark: string; text: string }[] {
  // A raised letter becomes a plain one when it is copied.
  const line = typed.replace(/^([a-z]) (?=\p{Lu})/u, "$1) ");
  if (!FOOTNOTE.test(line)) return [];
  const next = new RegExp(`(?<=[.;]) (?=(?:${MARKS}) ?\\p{L})|(?<=\\S) (?=\\(\\d\\) \\p{Lu})`, "u");
  return line.split(next).map((each) => {
    const [, mark = "", text = each] = FOOTNOTE.exec(each) ?? [];
    return { mark: findMarks(mark)[0] ?? "", text };
  });
}
