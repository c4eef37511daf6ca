import { randomBytes } from "node:crypto";
import { type Client, FTPError, type FTPResponse } from "basic-ftp";
import { CLOSING, oneLine } from "./ftp-replies.ts";
import { cannotTell, Postponement, type Site } from "./site.ts";

/** The commands that ask about one name. Few servers have all three. */
const QUESTIONS = ["SIZE", "MDTM", "MLST"];
const NOT_UNDERSTOOD = [202, 500, 501, 502, 504];

export const DENIED = /denied|not (permitted|allowed)|forbidden|prohibited/i;
const MISSING = /no such file|not found|not exist|n't exist|cannot find/i;

/** From the "rwxr-sr-x" of a long listing. */
function modeFrom(letters: string): number {
  const bits = (pattern: RegExp, text: string): number =>
    Number.parseInt([...text].map((letter) => Number(pattern.test(letter))).join(""), 2);
  return (bits(/[st]/i, letters.replace(/..(.)/g, "$1")) << 9) | bits(/[a-z]/, letters);
}

/**
 * FTP has one code for a file that is missing, hidden or forbidden, and every server has its own words. So a name counts as
 * free only if the server says of it just what it says of a name made up at random.
 */
export function ftpQuestions(client: Client, fetch: (name: string) => Promise<unknown>): Pick<Site, "has" | "modeOf"> {
  const unknown = new Set<string>();
  const ask = async (question: string, name: string): Promise<FTPResponse> => {
    if (unknown.has(question)) return { code: 502, message: "502" };
    const reply = await client.sendIgnoringError(`${question} ${name}`);
    if (reply.code === CLOSING) throw new Error(oneLine(reply));
    if (reply.code === 500 || reply.code === 502) unknown.add(question);
    return reply;
  };
  const gist = (reply: FTPResponse, name: string): string => {
    const words = reply.message.toLowerCase().replaceAll(name.toLowerCase(), "");
    return `${reply.code} ${MISSING.test(words) ? "missing" : words.replace(/\d+/g, "")}`;
  };

  /** For each question that the server takes, what it says of a missing file. */
  let ofMissing: Map<string, string> | undefined;
  const learn = async (): Promise<Map<string, string>> => {
    const madeUp = `g1memo-absent-${randomBytes(6).toString("hex")}`;
    const answers = new Map<string, string>();
    for (const question of QUESTIONS) {
      const reply = await ask(question, madeUp);
      if (reply.code >= 400 && !NOT_UNDERSTOOD.includes(reply.code) && !DENIED.test(reply.message))
        answers.set(question, gist(reply, madeUp));
    }
    return answers;
  };

  /** The last resort. A file that cannot be opened may be there, so only plain words will do. */
  const canFetch = (name: string): Promise<boolean> =>
    fetch(name).then(
      () => true,
      (cause) => {
        if (!(cause instanceof FTPError) || cause.code < 450) throw cause;
        if (gist(cause, name).endsWith(" missing")) return false;
        throw cannotTell(name, oneLine(cause));
      },
    );

  return {
    async has(name) {
      ofMissing ??= await learn();
      if (ofMissing.size === 0) return canFetch(name);
      let odd: FTPResponse | undefined;
      for (const [question, missing] of ofMissing) {
        const reply = await ask(question, name);
        if (reply.code < 300) return true;
        if (gist(reply, name) !== missing) odd ??= reply;
      }
      if (odd) throw odd.code < 500 ? new Postponement(oneLine(odd)) : cannotTell(name, oneLine(odd));
      return false;
    },
    async modeOf(name) {
      const fact = /\bunix\.mode=(?:0o)?([0-7]+);/i.exec((await ask("MLST", name)).message)?.[1];
      if (fact) return Number.parseInt(fact, 8);
      // Of a folder, STAT lists the contents, where "." is the folder itself.
      const lines = [
        ...(await ask("STAT", name)).message.matchAll(/^(?:\d{3}-)? *([-d])([-rwxsStT]{9}).* (.+?)\r?$/gm),
      ];
      const own = lines.find((line) => line[3] === ".") ?? lines.find((line) => line[3] === name);
      return own?.[2] ? modeFrom(own[2]) : undefined;
    },
  };
}
