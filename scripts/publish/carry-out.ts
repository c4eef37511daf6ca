import { type Diagnostic, Failure, warning } from "../diagnostics/diagnostic.ts";
import type { SiteNames } from "./names.ts";
import { type Closed, closedDiagnostics, openToReaders } from "./permissions.ts";
import type { Plan } from "./plan.ts";
import { orDeclined, type Site } from "./site.ts";
import { upload } from "./upload.ts";

export interface Reporter {
  progress(text: string): void;
  /** A warning or a notice: the run goes on. */
  onNotice(notice: Diagnostic): void;
  onDone(step: string): void;
}

export async function carryOut(site: Site, plan: Plan, names: SiteNames, reporter: Reporter): Promise<void> {
  if (plan.conflicts.length > 0) throw new Failure(plan.conflicts);
  const { progress, onNotice, onDone } = reporter;
  const closed: Closed[] = [];
  const onClosed = (each: Closed | undefined): void => void (each && closed.push(each));
  const onLeftover = (name: string, { message }: Error): void => {
    const told = message.includes(name) ? message : `The site did not remove ${name}: ${message}`;
    const hint = "It is a temporary file of g1memo's, and does no harm. The site's keeper may remove it.";
    onNotice(warning("site-leftover", undefined, told, hint));
  };

  if (!plan.folderExists) await site.create(async (path) => onClosed(await openToReaders(site, "folder", path)));
  for (const name of plan.leftovers) {
    const declined = await orDeclined(site.remove(name));
    if (declined) onLeftover(name, declined);
    else onDone(`Removed ${name}, left by an earlier attempt`);
  }
  for (const each of plan.closed) {
    // A folder that was there may hold what is not meant for readers, so it is only warned of.
    const still = each.kind === "folder" ? each : await openToReaders(site, "file", each.name);
    if (still) onClosed(still);
    else onDone(`Made ${each.name} readable`);
  }
  for (const [index, file] of plan.uploads.entries()) {
    const counted = (text: string): void => progress(`[${index + 1}/${plan.uploads.length}] ${text}`);
    await upload(site, file, names, { progress: counted, onClosed, onLeftover });
    onDone(`Uploaded ${file.name}`);
  }
  for (const diagnostic of closedDiagnostics(closed, true)) onNotice(diagnostic);
}
