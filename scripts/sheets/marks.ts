const [DIGITS, RAISED, LOWERED] = ["0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾", "₀₁₂₃₄₅₆₇₈₉₍₎"];
const SIGNS = "(?:\\*{1,4}|†{1,3}|‡{1,3}|[§¶])";
const MARK = `(?:\\d{1,2}|ii+|iv|[a-zA-Z]|${SIGNS})`;
const LIST = ` ?${MARK}(?: ?[,;] ?${MARK})* ?`;
const SMALL = `[${RAISED}${LOWERED}ᵃᵇᶜᵈᵉᶠᵍʰ]{1,12}`;
/** Every way to write marks that cannot be part of a name or a number. */
const MARKS = `[_^]?[([{]${LIST}[)\\]}]|\\[?\\^${MARK}\\]?|${SMALL}(?:, ?${SMALL}){0,9}|${SIGNS}|(?<= )${MARK}\\)`;
const FOOTNOTE = new RegExp(
  `^(?:notes? ?)?(${MARKS}|\\d{1,2}(?=[.):]? |[):])|[a-z](?=[.):] ))[.):]? ?(?:[-–—=] )?(?=.*\\p{L}{2})(.+)$`,
  "iu",
);

/** Raised or lowered text as one would type it, so that it never joins the digits beside it. */
export function shifted(text: string, shift: "raised" | "lowered"): string {
  if (!text.trim() || new RegExp(`^(${SIGNS}|st|nd|rd|th|er) ?$`).test(text)) return text;
  const small = shift === "raised" ? RAISED : LOWERED;
  if (/^[ (]*\d[\d(), ]*$/.test(text)) return text.replace(/[\d()]/g, (digit) => small.charAt(DIGITS.indexOf(digit)));
  return text.replace(/\(?([^\s()](?:.*[^\s()])?)\)?/s, `${shift === "raised" ? "^" : "_"}($1)`);
}

function findMarks(text: string): string[] {
  return text.normalize("NFKC").match(new RegExp(MARK, "g")) ?? [];
}

/** A name or a value, and the footnote marks on it: (1), (1,3), [a], *, ¹. */
export function splitMarks(typed: string): { text: string; marks: string[] } {
  const marks: string[] = [];
  const text = typed.replace(new RegExp(MARKS, "g"), (found) => {
    marks.push(...findMarks(found));
    return " ";
  });
  return { text: marks.length > 0 ? text.replace(/^[ ,]+|[ ,]+$/g, "").replace(/ +/g, " ") : typed, marks };
}

/** In a column of notes, a mark needs no parentheses. REF, which marks the reference, has no footnote. */
export function splitNote(typed: string): { text: string; marks: string[] } {
  const { text, marks } = splitMarks(typed.replace(/^see (?:foot)?notes? |^notes? /i, ""));
  if (!new RegExp(`^(?:REF|${MARK})?(?:[,;] ?${MARK}| \\d\\d?)*$`).test(text)) return { text: typed, marks: [] };
  return { text: "", marks: [...findMarks(text.replace("REF", "")), ...marks] };
}

/** The footnotes that a line starts with: one, or several as in "(1) First. (2) Second." */
export function readFootnotes(typed: string): { mark: string; text: string }[] {
  // A raised letter, copied as plain text.
  const line = typed.replace(/^([a-z]) (?=\p{Lu})/u, "$1) ");
  if (!FOOTNOTE.test(line)) return [];
  const next = new RegExp(`(?<=[.;]) (?=(?:${MARKS}) ?\\p{L})|(?<=\\S) (?=\\(\\d\\) \\p{Lu})`, "u");
  return line.split(next).map((each) => {
    const [, mark = "", text = each] = FOOTNOTE.exec(each) ?? [];
    return { mark: findMarks(mark)[0] ?? "", text };
  });
}
