import { type Diagnostic, error, fail, type Place } from "../../diagnostics/diagnostic.ts";
import { compareVersions, MEMO_ID, VERSION_NAME } from "../names.ts";
import {
  day,
  listOf,
  matching,
  name,
  optional,
  type Read,
  record,
  refined,
  required,
  text,
  wholeNumber,
} from "../yaml/shapes.ts";
import type { Tree } from "../yaml/tree.ts";
import { settledField } from "./shared-keys.ts";

const CONTENT_FORMAT = 1;

export const checkVersionName = matching(VERSION_NAME, "a version", "Write one such as V3.2, V3.2b or V3.2-rev1.");
export const checkMemoId = matching(
  MEMO_ID,
  "an id",
  "It starts file names: use letters, digits and single - _ or . signs.",
);

export function refuseNewerFormat(format: number, known: number, what: string, place?: Place): void {
  if (format <= known) return;
  const message = `${what} is in format ${format}, and this g1memo reads formats up to ${known}.`;
  fail("newer-format", message, "Install a newer g1memo.", place);
}

/** Fails on a newer format. It runs before all else is read, since that format may have keys that this one lacks. */
export function checkFormat(tree: Tree): void {
  const entry = tree.kind === "map" ? tree.entries.find(({ key }) => key.toLowerCase() === "format") : undefined;
  const format = entry && wholeNumber.read(entry.value, []);
  refuseNewerFormat(format ?? CONTENT_FORMAT, CONTENT_FORMAT, "This content", entry?.value.place);
}

const correction = refined(
  record({
    trip: optional(text, "The trip whose final values move. Without it, every trip."),
    receiver: optional(text, "The receiver whose final values move."),
    leg: optional(text, "Or the leg, transfer or interim file, all of whose final values may move."),
    laboratory: optional(text, "Or the laboratory whose name, group or region was wrong in released trips."),
    reason: required(text, "Why the released values were wrong."),
  }),
  (entry, place) => {
    if ([entry.receiver, entry.leg, entry.laboratory].filter((name) => name !== undefined).length === 1) return entry;
    const hint = 'Give "receiver", "leg" or "laboratory".';
    return fail("missing-key", "A correction names one receiver, leg or laboratory.", hint, place);
  },
);

const version = record({
  version: required(name(checkVersionName), "The version's name, such as V3.2."),
  date: optional(day, "The day of release. `g1memo release` fills it in."),
  summary: required(text, "What this version adds or changes."),
  corrects: optional(listOf(correction), "The released final values that this version moves or drops."),
});

const publishTarget = refined(text, (target, place) => {
  if (!holdsPassword(target)) return target;
  const hint = "Remove it, and change it if it was ever committed. Use G1MEMO_PASSWORD, .netrc or the prompt.";
  return fail("password-in-content", "The publishing target holds a password.", hint, place);
});

const PASSWORD_IN_URL = /([a-z]+:\/\/[^\s:/]*:)[^\n]+@/i;

export function holdsPassword(text: string): boolean {
  return PASSWORD_IN_URL.test(text);
}

/** Replaces each password with ***, so that the text can be printed. */
export function maskPasswords(text: string): string {
  return text
    .replace(new RegExp(PASSWORD_IN_URL, "gi"), "$1***@")
    .replace(/\b(pass(?:word|wd|phrase)?["']?[ \t]*:[ \t]*)\S.*/gi, "$1***");
}

export const memoShape = record({
  format: required(
    refined(wholeNumber, (format, place) => format || fail("unknown-value", "No format is 0.", "Write 1.", place)),
    `The format of this content: ${CONTENT_FORMAT}.`,
  ),
  id: required(name(checkMemoId), "Starts the PDF's file name."),
  title: required(text, "The memorandum's title."),
  notice: optional(text, "A line under the title, such as a credit."),
  authors: optional(listOf(text), "The authors' names, in order."),
  affiliation: optional(text, "Their institute."),
  number: optional(text, "The memorandum's number in its series."),
  logo: optional(text, "An image for the title page, by its path from content/."),
  versions: required(listOf(version), "Oldest first. The last entry is the version being built."),
  publish: optional(
    publishTarget,
    "Where `g1memo publish` uploads: ftp://, ftps://, sftp:// or a folder. No password.",
  ),
  settled: settledField("memo"),
});

export type Memo = Read<typeof memoShape>;
export type Version = Memo["versions"][number];
export type Correction = Read<typeof correction>;

export function checkVersions({ versions, places }: Memo): Diagnostic[] {
  if (versions.length === 0) return [error("empty-value", places.versions, "No version is listed.", "Add one.")];
  return versions.flatMap((entry, index) => {
    const earlier = versions.slice(0, index);
    const before = earlier.at(-1);
    if (before && compareVersions(before.version, entry.version) >= 0) {
      const message = `${entry.version} is listed after ${before.version}, but is not a later version.`;
      return [error("version-order", entry.places.version, message, "List each version once, oldest first.")];
    }
    const dated = earlier.findLast(({ date }) => date);
    if (!entry.date || !dated?.date || dated.date <= entry.date) return [];
    const message = `${entry.version} is dated before ${dated.version} (${dated.date}).`;
    return [error("version-order", entry.places.date, message, "Correct one of the two dates.")];
  });
}
