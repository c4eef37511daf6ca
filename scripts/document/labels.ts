import type { Nodes } from "mdast";
import { mjdToDate } from "../content/dates.ts";
import { listNodes } from "../content/narrative/walk.ts";
import type { Section } from "./model.ts";

export function toPlainText(nodes: readonly Nodes[]): string {
  const leaves = nodes.flatMap((node) => listNodes(node));
  return leaves
    .map((node) => ("value" in node ? node.value : node.type === "break" ? " " : ""))
    .join("")
    .replace(/\s*\n\s*/g, " ");
}

export function slugify(text: string): string {
  return text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "-")
    .replace(/^-|-$/g, "");
}

export function isAnnex(number: string): boolean {
  return number.startsWith("Annex");
}

export function tableLabel(number: string): string {
  return isAnnex(number) ? number : `Table ${number}`;
}

export function figureLabel(number: string): string {
  return `Figure ${number}`;
}

export function tableAnchor(number: string): string {
  return `table-${slugify(number)}`;
}

export function figureAnchor(number: string): string {
  return `figure-${number}`;
}

/** Returns the words by which the prose names a section, such as "section B.1". */
export function sectionLabel({ number, depth }: Pick<Section, "number" | "depth">, title: string): string {
  if (!number) return `“${title}”`;
  return isAnnex(number) ? number : `${depth === 1 ? "part" : "section"} ${number}`;
}

export function formatHeading({ number, title }: Section): string {
  return [number && formatHeadingNumber(number), toPlainText(title)].filter(Boolean).join(" ");
}

export function formatHeadingNumber(number: string): string {
  return isAnnex(number) ? `${number}:` : number.includes(".") ? number : `${number}.`;
}

const NUMBERS =
  "no one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen twenty".split(
    " ",
  );
const ORDINALS = "zeroth first second third fourth fifth sixth seventh eighth ninth tenth".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");

export function spellNumber(count: number): string {
  return NUMBERS[count] ?? String(count);
}

export function spellOrdinal(rank: number): string {
  const teen = Math.floor(rank / 10) % 10 === 1;
  return ORDINALS[rank] ?? `${rank}${(!teen && ["th", "st", "nd", "rd"][rank % 10]) || "th"}`;
}

export function formatMjdMonth(mjd: number): string {
  const date = mjdToDate(mjd);
  return `${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
}

/** Writes 2018-04-21 as 21 April 2018, whatever the locale. */
export function formatLongDate(day: string): string {
  const [year, month, date] = day.split("-").map(Number);
  return `${date} ${MONTHS[(month ?? 1) - 1]} ${year}`;
}
