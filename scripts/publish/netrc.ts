import { placeAt } from "../content/decode.ts";
import { type Diagnostic, notice } from "../diagnostics/diagnostic.ts";

interface Entry {
  /** None in the default entry. */
  machine?: string;
  login?: string;
  password?: string;
  /** Where a word stands that is no keyword. */
  stray?: number;
}

/** The keywords that take a value, and where it goes. */
const KEYWORDS = new Map<string, "machine" | "login" | "password" | undefined>([
  ["machine", "machine"],
  ["login", "login"],
  ["user", "login"],
  ["password", "password"],
  ["passwd", "password"],
  ["account", undefined],
  ["port", undefined],
  ["protocol", undefined],
]);

function entriesOf(text: string): Entry[] {
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const value = (): string => {
    // On the keyword's own line, a # starts a value: passwords have them. Below it, it starts a comment.
    take(/(?:[^\S\n]*\n[^\S\n]*(?:#.*)?)*/y);
    const [, quoted, plain = ""] = take(/\s*(?:"((?:[^"\\\n]|\\.)*)"(?!\S)|(\S+))/y) ?? [];
    return quoted?.replace(/\\(.)/g, "$1") ?? plain;
  };
  const entries: Entry[] = [];
  for (let match = take(/#.*|\S+/g); match; match = take(/#.*|\S+/g)) {
    const word = match[0].toLowerCase();
    if (word === "machine" || word === "default") entries.push({});
    const entry = entries.at(-1) ?? {};
    if (word === "macdef") take(/\n[^\S\n]*\n|$/g);
    else if (KEYWORDS.has(word)) {
      const [field, given] = [KEYWORDS.get(word), value()];
      if (field) entry[field] = given;
    } else if (word !== "default" && !word.startsWith("#")) entry.stray ??= match.index;
  }
  return entries;
}

/** The first entry for this host, and for this user if one is named; or else the default entry. */
export function netrcLogin(
  text: string,
  host: string,
  user: string | undefined,
  file = ".netrc",
  diagnostics: Diagnostic[] = [],
): { user?: string; password?: string } | undefined {
  const fitting = entriesOf(text).filter(({ login }) => !user || !login || login === user);
  const found =
    fitting.find(({ machine }) => machine?.toLowerCase() === host.toLowerCase()) ??
    fitting.find(({ machine }) => machine === undefined);
  if (found?.stray !== undefined) {
    // It is not quoted, since it may be half a password.
    const hint = "Put a password with spaces in double quotes, and start a comment with #.";
    diagnostics.push(
      notice("login", placeAt(file, text, found.stray), "This word is no keyword, and is skipped.", hint),
    );
  }
  return found && { user: found.login, password: found.password };
}
