import { isLfsPointer, LFS_HINT } from "../content/checkout.ts";
import { type Diagnostic, error, startOf } from "../diagnostics/diagnostic.ts";
import { counted } from "../diagnostics/words.ts";
import { sha256 } from "../system/hash.ts";
import { RELEASES } from "./paths.ts";

/** A file of a release that is missing, or does not match its checksum. */
export interface Damage {
  name: string;
  digest: string;
  bytes?: Uint8Array;
}

export function restoreHint(version: string): string {
  return `Frozen files are never edited. Restore them, for instance with: git restore ${RELEASES}/${version}`;
}

/** The line ends that it now has, if nothing else keeps it from its checksum. */
function changedLineEnds({ bytes, digest }: Damage): "CRLF" | "LF" | undefined {
  const text = Buffer.from(bytes ?? []).toString("latin1");
  const matches = (ending: string): boolean => sha256(Buffer.from(text.replace(/\r?\n/g, ending), "latin1")) === digest;
  if (!bytes) return undefined;
  return matches("\n") ? "CRLF" : matches("\r\n") ? "LF" : undefined;
}

/** One error for each cause that a checkout has, and one for each file damaged in another way. */
export function damageErrors(version: string, damaged: readonly Damage[]): Diagnostic[] {
  const folder = `${RELEASES}/${version}`;
  const report = ([first]: Damage[], message: string, hint: string): Diagnostic[] =>
    first ? [error("release-damaged", startOf(`${folder}/${first.name}`), message, hint)] : [];
  const files = (some: Damage[]): string => `${counted(some.length, "file")} of release ${version}`;
  const pointers = damaged.filter(({ bytes }) => bytes && isLfsPointer(bytes));
  const [toCrlf = [], toLf = []] = ["CRLF", "LF"].map((ending) =>
    damaged.filter((each) => changedLineEnds(each) === ending),
  );
  const keep = `Put the line "${RELEASES}/** -text" at the end of .gitattributes.`;
  return [
    ...report(pointers, `This checkout has Git LFS pointers in place of ${files(pointers)}.`, LFS_HINT),
    ...report(
      toCrlf,
      `The line ends of ${files(toCrlf)} were changed to CRLF, as git does in a checkout on Windows. Nothing else in them differs.`,
      `${keep} Then move the folder ${folder} out of the project, and run: git restore ${folder}`,
    ),
    ...report(
      toLf,
      `The line ends of ${files(toLf)} were changed from CRLF to LF, as git does when it commits text. Nothing else in them differs.`,
      `${keep} Then, where the release was made, run git add --renormalize ${folder} and commit. Or save these files with CRLF.`,
    ),
    ...damaged
      .filter((each) => ![pointers, toCrlf, toLf].some((some) => some.includes(each)))
      .flatMap((each) =>
        report(
          [each],
          `This file of release ${version} ${each.bytes ? "no longer matches its checksum" : "is missing"}.`,
          each.bytes
            ? restoreHint(version)
            : `${restoreHint(version)}\nIf git never had it, as with *.pdf ignored, copy it from where the release was made.`,
        ),
      ),
  ];
}
