import { type Diagnostic, error, warning } from "../diagnostics/diagnostic.ts";
import { orDeclined, type Site } from "./site.ts";

/** Stands for the mode on a system that has none. */
export const OPEN_TO_ALL = 0o755;

/** What a reader needs, what is added to give it, and the mode to set where the present one is not shown. */
const KINDS = {
  file: { needed: 0o004, added: 0o044, usual: 0o644 },
  folder: { needed: 0o001, added: 0o055, usual: 0o755 },
};
const [PERMISSIONS, GROUP_READS] = [0o7777, 0o040];

/** What readers of the site cannot open. Without a mode, they may or may not. */
export interface Closed {
  kind: keyof typeof KINDS;
  name: string;
  mode?: number;
}

export function isClosed(kind: Closed["kind"], mode: number | undefined): boolean {
  return mode !== undefined && (mode & KINDS[kind].needed) === 0;
}

export function octal(mode: number): string {
  return (mode & PERMISSIONS).toString(8).padStart(3, "0");
}

/** Lets everyone read it, and takes no permission away. Gives it back if it stays closed. */
export async function openToReaders(site: Site, kind: Closed["kind"], name: string): Promise<Closed | undefined> {
  const before = await site.modeOf(name);
  if (before !== undefined && !isClosed(kind, before)) return undefined;
  const { added, usual } = KINDS[kind];
  const declined = await orDeclined(site.setMode(name, ((before ?? usual) | added) & PERMISSIONS));
  // Some servers agree, and change nothing.
  const mode = declined ? before : await site.modeOf(name);
  return declined || isClosed(kind, mode) ? { kind, name, mode } : undefined;
}

function named(closed: Closed[]): string {
  const [{ kind, name, mode }] = closed as [Closed];
  const others = closed.length > 1 ? ` and ${closed.length - 1} more` : "";
  return `${kind === "folder" ? "the folder " : ""}${name}${mode === undefined ? "" : ` (mode ${octal(mode)})`}${others}`;
}

/** One diagnostic for the files and one for the folders. `tried` tells whether their modes were to be set. */
export function closedDiagnostics(closed: Closed[], tried: boolean): Diagnostic[] {
  const [files, folders] = [closed.filter(({ kind }) => kind === "file"), closed.filter(({ kind }) => kind !== "file")];
  const diagnostics: Diagnostic[] = [];
  if (files.length > 0) {
    const message = `Readers of the site may be unable to open ${named(files)}`;
    const keeper = "ask the site's keeper to give them mode 644, and this user the umask 022.";
    // A web server may well read through the group, but seldom as the owner.
    const ownerOnly = files.some(({ mode = 0 }) => (mode & GROUP_READS) === 0);
    const hint = `Run g1memo publish, which sets the mode. If the site does not let it, ${keeper}`;
    if (tried) {
      const refused = `${message}: the site did not let the mode be set.`;
      diagnostics.push(warning("site-unreadable", undefined, refused, `Try a link. If it does not open, ${keeper}`));
    } else diagnostics.push((ownerOnly ? error : warning)("site-unreadable", undefined, `${message}.`, hint));
  }
  if (folders.length > 0) {
    const hint = "If all that it holds is meant for them, give it mode 755, or ask the site's keeper to.";
    const message = `Readers of the site may be unable to enter ${named(folders)}.`;
    diagnostics.push(warning("site-unreadable", undefined, message, hint));
  }
  return diagnostics;
}
