import { type Diagnostic, notice, startOfFile } from "../diagnostics/diagnostic.ts";
import type { Memo } from "./formats/memo.ts";

const DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/i;

/** Returns the reason why Windows cannot have a file or folder of this name, or undefined if it can. */
export function findWindowsProblem(name: string): string | undefined {
  const device = DEVICE.exec(name)?.[1];
  if (device) return `Windows keeps the name ${device.toUpperCase()} for a device, whatever its ending`;
  const sign = /[<>:"\\|?*]/.exec(name)?.[0];
  if (sign) return `Windows allows no ${sign} in a name`;
  return /[. ]$/.test(name) ? "Windows allows no dot or space at the end of a name" : undefined;
}

/** Reports names that Windows or macOS cannot hold. A release keeps them for good, and would break clones there. */
export function checkPortableNames(paths: Iterable<string>, memo: Memo): Diagnostic[] {
  const spellings = new Map<string, string>();
  const notices = [...paths].flatMap((path) => {
    const twin = spellings.get(path.toLowerCase());
    spellings.set(path.toLowerCase(), path);
    const problem = twin
      ? `Windows and macOS take this file and ${twin} for one`
      : path.split("/").map(findWindowsProblem).find(Boolean);
    const message = `${problem}, so git cannot check this file out there.`;
    return problem ? [notice("bad-name", startOfFile(path), message, "Rename it before the next release.")] : [];
  });
  const idProblem = findWindowsProblem(`${memo.id}-.pdf`);
  const hint = "Write - or _ for the first dot of the id.";
  return idProblem
    ? [notice("bad-name", memo.places.id, `The id starts the PDF's name, and ${idProblem}.`, hint), ...notices]
    : notices;
}
