import { type Diagnostic, error, warning } from "../diagnostics/diagnostic.ts";
import { catchRefusal, type Site } from "./site.ts";

/** Stands for the mode on a system that has no modes. */
export const OPEN_TO_ALL = 0o755;

/** A reader needs the `needed` bit, which setting `added` gives. `usual` is assumed if the server shows no mode. */
const KINDS = {
  file: { needed: 0o004, added: 0o044, usual: 0o644 },
  folder: { needed: 0o001, added: 0o055, usual: 0o755 },
};
const PERMISSIONS = 0o7777;
const GROUP_READS = 0o040;

/** Readers of the site cannot open this file or folder. If its mode is unknown, they may or may not be able to. */
export interface Unreadable {
  kind: keyof typeof KINDS;
  name: string;
  mode?: number;
}

export function isUnreadable(kind: Unreadable["kind"], mode: number | undefined): boolean {
  return mode !== undefined && (mode & KINDS[kind].needed) === 0;
}

export function formatMode(mode: number): string {
  return (mode & PERMISSIONS).toString(8).padStart(3, "0");
}

/** Lets everyone read a file or enter a folder, and takes no permission away. Returns it if it stays unreadable. */
export async function makeReadable(
  site: Site,
  kind: Unreadable["kind"],
  name: string,
): Promise<Unreadable | undefined> {
  const before = await site.readMode(name);
  if (before !== undefined && !isUnreadable(kind, before)) return undefined;
  const { added, usual } = KINDS[kind];
  const refusal = await catchRefusal(site.setMode(name, ((before ?? usual) | added) & PERMISSIONS));
  // Some servers agree, and change nothing.
  const mode = refusal ? before : await site.readMode(name);
  return refusal || isUnreadable(kind, mode) ? { kind, name, mode } : undefined;
}

function describeUnreadable(unreadable: Unreadable[]): string {
  const [{ kind, name, mode }] = unreadable as [Unreadable];
  const others = unreadable.length > 1 ? ` and ${unreadable.length - 1} more` : "";
  return `${kind === "folder" ? "the folder " : ""}${name}${mode === undefined ? "" : ` (mode ${formatMode(mode)})`}${others}`;
}

/** Returns one diagnostic for the files and one for the folders. `tried` tells whether this run tried to mend them. */
export function reportUnreadable(unreadable: Unreadable[], tried: boolean): Diagnostic[] {
  const files = unreadable.filter(({ kind }) => kind === "file");
  const folders = unreadable.filter(({ kind }) => kind === "folder");
  const diagnostics: Diagnostic[] = [];
  if (files.length > 0) {
    const message = `Readers of the site may be unable to open ${describeUnreadable(files)}`;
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
    const message = `Readers of the site may be unable to enter ${describeUnreadable(folders)}.`;
    diagnostics.push(warning("site-unreadable", undefined, message, hint));
  }
  return diagnostics;
}
