import { setTimeout } from "node:timers/promises";
import { type Diagnostic, error, Failure, messageOf, notice } from "../diagnostics/diagnostic.ts";
import type { Templates } from "../render/templates.ts";
import type { Connector } from "./connector.ts";
import type { SiteNames } from "./names.ts";
import { type Plan, planPublication } from "./plan.ts";
import type { Site } from "./site.ts";
import { type SiteRelease, surveySite } from "./survey.ts";
import { upload } from "./upload.ts";

const PAUSES_MILLISECONDS = [300, 1000];

export interface Publication {
  connector: Connector;
  releases: SiteRelease[];
  names: SiteNames;
  templates: Templates;
  /** False reads the site and gives the plan. */
  write: boolean;
  progress(text: string): void;
  onNotice(notice: Diagnostic): void;
  onDone(step: string): void;
}

async function carryOut(site: Site, plan: Plan, { names, progress, onDone }: Publication): Promise<void> {
  if (plan.conflicts.length > 0) throw new Failure(plan.conflicts);
  if (!plan.folderExists) await site.create();
  for (const name of plan.leftovers) {
    await site.remove(name);
    onDone(`Removed ${name}, left by an earlier attempt`);
  }
  for (const [index, file] of plan.uploads.entries()) {
    await upload(site, file, names, (text) => progress(`[${index + 1}/${plan.uploads.length}] ${text}`));
    onDone(`Uploaded ${file.name}`);
  }
}

async function attemptOnce(publication: Publication): Promise<Plan> {
  const { connector, releases, names, templates, progress } = publication;
  progress("Connecting…");
  const site = await connector.open();
  try {
    progress("Reading the site…");
    const survey = await surveySite(
      site,
      names,
      releases.map(({ manifest }) => manifest.version),
    );
    const plan = planPublication(survey, releases, names, templates);
    if (publication.write) await carryOut(site, plan, publication);
    return plan;
  } finally {
    site.close();
  }
}

/** Each attempt starts from what the site holds, so it takes up where the last one stopped. */
export async function publish(publication: Publication): Promise<Plan> {
  const { connector } = publication;
  for (let tries = 1; ; tries++) {
    try {
      return await attemptOnce(publication);
    } catch (cause) {
      if (cause instanceof Failure)
        throw new Failure(cause.diagnostics.map((each) => ({ ...each, message: connector.conceal(each.message) })));
      // A local file that is missing, such as a key, will not turn up by waiting.
      if ((cause as NodeJS.ErrnoException).path) throw cause;
      const reason = connector.conceal(
        messageOf(cause).trim().replace(/\.$/, "") || String((cause as NodeJS.ErrnoException).code),
      );
      const pause = PAUSES_MILLISECONDS[tries - 1];
      const hint =
        "Check the address, the network and the site's free space, then run it again: it takes up where it stopped.";
      if (pause === undefined)
        throw new Failure([error("site-unreachable", undefined, `Publishing failed ${tries} times: ${reason}.`, hint)]);
      publication.onNotice(notice("retry", undefined, `Trying again after a fault: ${reason}.`));
      await setTimeout(pause);
    }
  }
}
