import { randomBytes } from "node:crypto";
import { type Diagnostic, Failure, warning } from "../diagnostics/diagnostic.ts";
import { sha256 } from "../system/hash.ts";
import { pauseAfter } from "../system/waiting.ts";
import type { SiteNames } from "./names.ts";
import { type Closed, closedDiagnostics, openToReaders } from "./permissions.ts";
import type { Plan, Upload } from "./plan.ts";
import { cannotTell, orDeclined, Postponement, type Site } from "./site.ts";

export interface Reporter {
  progress(text: string): void;
  /** A warning or a notice: the run goes on. */
  onNotice(notice: Diagnostic): void;
  onDone(step: string): void;
}

interface UploadEvents {
  progress(text: string): void;
  onClosed(file: Closed): void;
  onLeftover(name: string, answer: Error): void;
}

/** A server may hold a fresh file for a moment, to scan it. Uploading it again would only start that over. */
async function renamePatiently(site: Site, from: string, to: string, replaces = false): Promise<void> {
  for (let tries = 1; ; tries++) {
    const declined = await orDeclined(site.rename(from, to, replaces));
    if (!declined) return;
    if (!(declined instanceof Postponement && (await pauseAfter(tries)))) throw declined;
  }
}

/** For a server that will not rename onto a file: the old one steps aside, and comes back if the new one cannot take its place. */
async function swap(site: Site, fresh: string, name: string, aside: string): Promise<void> {
  await renamePatiently(site, name, aside);
  try {
    await renamePatiently(site, fresh, name);
  } catch (cause) {
    await renamePatiently(site, aside, name).catch(() => undefined);
    throw cause;
  }
}

/** A server's "no such file" counts only if it says otherwise of a file that is known to be there. */
async function confirmFree(site: Site, name: string, known: string): Promise<void> {
  if (!(await site.has(known))) throw cannotTell(name, "it denies having even the file that it has just stored.");
  if (await site.has(name)) throw new Error(`${name} has appeared on the site meanwhile`);
}

/** A file gets its name only after it has been read back whole, so a reader never gets half of one. */
async function upload(
  site: Site,
  { name, bytes, replaces }: Upload,
  names: SiteNames,
  { progress, onClosed, onLeftover }: UploadEvents,
): Promise<void> {
  const temporary = (): string => names.temporary(randomBytes(6).toString("hex"));
  const fresh = temporary();
  try {
    await site.write(fresh, bytes, (sent) => progress(`${name} ${Math.floor((100 * sent) / bytes.length)}%`));
    progress(`${name} checking`);
    // Before it is read back, since some servers send only what everyone may read.
    const closed = await openToReaders(site, "file", fresh);
    if (sha256(await site.read(fresh)) !== sha256(bytes)) throw new Error(`${name} did not read back as it was sent`);
    if (!replaces) {
      await confirmFree(site, name, fresh);
      await renamePatiently(site, fresh, name);
    } else if (await orDeclined(renamePatiently(site, fresh, name, true))) {
      const aside = temporary();
      await swap(site, fresh, name, aside);
      const declined = await orDeclined(site.remove(aside));
      if (declined) onLeftover(aside, declined);
    }
    if (closed) onClosed({ ...closed, name });
  } catch (cause) {
    // If the connection is gone too, the next run clears it.
    await site.remove(fresh).catch(() => undefined);
    throw cause;
  }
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
