import type { Kind } from "../../content/formats/vocabulary.ts";
import { type Diagnostic, error, notice, type Place } from "../../diagnostics/diagnostic.ts";
import { distinct, groupBy, listed } from "../../diagnostics/words.ts";
import type { Draft } from "../body/rows.ts";
import { quoted } from "../grid.ts";
import type { Nature } from "../header/headings.ts";

export interface Words {
  text: string;
  place: Place;
}

/** Words that give a row its nature. A row's own cells need no notice. */
interface Claim extends Nature, Words {
  isCell?: boolean;
}

const MOST_NAMED = 12;
export const KIND_COLUMN_HINT = "Add a Kind column, with INTDLY, SYSDLY or TOTDLY in each row.";

/** What has been said of each row's nature, and by which words. */
export class Claims {
  private readonly byRow = new Map<Draft, Claim[]>();

  constructor(drafts: readonly Draft[]) {
    for (const draft of drafts) {
      const { kind, relative } = draft.stated;
      const { namePlace: place } = draft;
      this.byRow.set(draft, [
        { kind, text: `its Kind, ${kind}`, place, isCell: true },
        { relative, text: "its own cells", place, isCell: true },
      ]);
    }
  }

  add(draft: Draft, nature: Nature, { text, place }: Words): void {
    this.byRow.get(draft)?.push({ kind: nature.kind, relative: nature.relative, text, place });
  }

  kindOf(draft: Draft): Kind | undefined {
    return this.byRow.get(draft)?.find(({ kind }) => kind)?.kind;
  }

  relativeOf(draft: Draft): boolean | undefined {
    return this.byRow.get(draft)?.find(({ relative }) => relative !== undefined)?.relative;
  }

  /** An error where two claims on a row disagree, and otherwise a notice for each wording that was applied. */
  report(): Diagnostic[] {
    const said = ({ text, isCell }: Claim): string => (isCell ? text : quoted(text));
    const clashes = [...this.byRow].flatMap(([draft, claims]) =>
      (["kind", "relative"] as const).flatMap((key) => {
        const [first, ...others] = claims.filter((claim) => claim[key] !== undefined);
        const second = others.find((claim) => claim[key] !== first?.[key]);
        if (!first || !second) return [];
        const message = `What ${draft.reportedAs} holds is ambiguous: ${said(second)} disagrees with ${said(first)}.`;
        return [error("ambiguous-kind", second.place, message, "Correct or remove one of the two.")];
      }),
    );
    if (clashes.length > 0) return clashes;
    const applied = [...this.byRow].flatMap(([{ reportedAs }, claims]) =>
      claims
        .filter(({ kind = "INTDLY", relative, isCell }) => !isCell && (relative || kind !== "INTDLY"))
        .map((claim) => ({ ...claim, reportedAs })),
    );
    return [...groupBy(applied, ({ text, place }) => JSON.stringify([text, place])).values()].flatMap((claims) => {
      const [first] = claims;
      if (!first) return [];
      const keys = [
        first.kind && first.kind !== "INTDLY" ? `kind: ${first.kind}` : [],
        first.relative ? "relative: true" : [],
      ].flat();
      const names = distinct(claims.map(({ reportedAs }) => reportedAs));
      const whom = names.length > MOST_NAMED && names.length === this.byRow.size ? "every row" : listed(names);
      return [notice("words-read", first.place, `${quoted(first.text)} is read as ${listed(keys)} for ${whom}.`)];
    });
  }
}

/** The error for words that raise the question of the values' nature, and leave it open. */
export function unclear({ text, place }: Words, about: "kind" | "relative", doubt: string): Diagnostic {
  const hint =
    about === "kind"
      ? KIND_COLUMN_HINT
      : "Add a Relative column: yes where the values are offsets from those entered in the receiver, and no elsewhere.";
  return error("ambiguous-kind", place, `${quoted(text)} is ambiguous: ${doubt}.`, hint);
}
