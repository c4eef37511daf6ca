import { randomBytes } from "node:crypto";
import { type Diagnostic, Failure, warning } from "../diagnostics/diagnostic.ts";
import { sha256 } from "../system/files.ts";
import { waitToRetry } from "../system/waiting.ts";
import type { SiteNames } from "./names.ts";
import { makeReadable, reportUnreadable, type Unreadable } from "./permissions.ts";
import type { Plan, Upload } from "./plan.ts";
import { cannotTell, catchRefusal, type Site, SiteBusy } from "./site.ts";

export interface Reporter {
  progress(text: string): void;
  /** Reports a warning or a notice, after which the run goes on. */
  onNotice(notice: Diagnostic): void;
  onDone(step: string): void;
}

interface UploadEvents {
  progress(text: string): void;
  onUnreadable(file: Unreadable): void;
  onLeftover(name: string, answer: Error): void;
}

/** A server may hold a fresh file for a moment, to scan it. Uploading it again would only start that over. */
async function renameWithRetries(site: Site, from: string, to: string, replaces = false): Promise<void> {
  for (let tries = 1; ; tries++) {
    const refusal = await catchRefusal(site.rename(from, to, replaces));
    if (!refusal) return;
    if (!(refusal instanceof SiteBusy && (await waitToRetry(tries)))) throw refusal;
  }
}

/** Some servers will not rename onto a file, so this moves the old one aside, and back if the new one fails. */
async function swap(site: Site, fresh: string, name: string, aside: string): Promise<void> {
  await renameWithRetries(site, name, aside);
  try {
    await renameWithRetries(site, fresh, name);
  } catch (cause) {
    await renameWithRetries(site, aside, name).catch(() => undefined);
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
  { progress, onUnreadable, onLeftover }: UploadEvents,
): Promise<void> {
  const temporary = (): string => names.temporary(randomBytes(6).toString("hex"));
  const fresh = temporary();
  try {
    await site.write(fresh, bytes, (sent) => progress(`${name} ${Math.floor((100 * sent) / bytes.length)}%`));
    progress(`${name} checking`);
    // The mode is set before the file is read back, since some servers send only what everyone may read.
    const unreadable = await makeReadable(site, "file", fresh);
    if (sha256(await site.read(fresh)) !== sha256(bytes)) throw new Error(`${name} did not read back as it was sent`);
    if (!replaces) {
      await confirmFree(site, name, fresh);
      await renameWithRetries(site, fresh, name);
    } else if (await catchRefusal(renameWithRetries(site, fresh, name, true))) {
      const aside = temporary();
      await swap(site, fresh, name, aside);
      const refusal = await catchRefusal(site.remove(aside));
      if (refusal) onLeftover(aside, refusal);
    }
    if (unreadable) onUnreadable({ ...unreadable, name });
  } catch (cause) {
    // If the connection is gone too, the next run removes the temporary file.
    await site.remove(fresh).catch(() => undefined);
    throw cause;
  }
}

export async function carryOutPlan(
  site: Site,
  plan: Plan,
  names: SiteNames,
  reporter: Reporter & { onUploaded(file: Upload): void },
): Promise<void> {
  if (plan.conflicts.length > 0) throw new Failure(plan.conflicts);
  const { progress, onNotice, onDone } = reporter;
  const unreadable: Unreadable[] = [];
  const onUnreadable = (each: Unreadable | undefined): void => void (each && unreadable.push(each));
  const onLeftover = (name: string, { message }: Error): void => {
    const text = message.includes(name) ? message : `The site did not remove ${name}: ${message}`;
    const hint = "It is a temporary file of g1memo's, and does no harm. The site's keeper may remove it.";
    onNotice(warning("site-leftover", undefined, text, hint));
  };

  if (!plan.folderExists) await site.create(async (path) => onUnreadable(await makeReadable(site, "folder", path)));
  for (const name of plan.leftovers) {
    const refusal = await catchRefusal(site.remove(name));
    if (refusal) onLeftover(name, refusal);
    else onDone(`Removed ${name}, left by an earlier attempt`);
  }
  for (const each of plan.unreadable) {
    // A folder that was there may hold what is not meant for readers, so it is only warned of.
    const still = each.kind === "folder" ? each : await makeReadable(site, "file", each.name);
    if (still) onUnreadable(still);
    else onDone(`Made ${each.name} readable`);
  }
  for (const [index, file] of plan.uploads.entries()) {
    const counted = (text: string): void => progress(`[${index + 1}/${plan.uploads.length}] ${text}`);
    await upload(site, file, names, { progress: counted, onUnreadable, onLeftover });
    reporter.onUploaded(file);
    onDone(`Uploaded ${file.name}`);
  }
  for (const diagnostic of reportUnreadable(unreadable, true)) onNotice(diagnostic);
}
