import { type Diagnostic, error, Failure, getErrorMessage, notice } from "../diagnostics/diagnostic.ts";
import type { Templates } from "../render/templates.ts";
import { waitToRetry } from "../system/waiting.ts";
import type { Connector } from "./connector.ts";
import type { SiteNames } from "./names.ts";
import { type Plan, planPublication, type Upload } from "./plan.ts";
import { SiteBusy, TooManyClients } from "./site.ts";
import { type Known, type SiteRelease, surveySite } from "./survey.ts";
import { carryOutPlan, type Reporter } from "./upload.ts";

interface Publication extends Reporter {
  connector: Connector;
  releases: SiteRelease[];
  names: SiteNames;
  templates: Templates;
  /** The folder holds other reports. */
  shared: boolean;
  /** If this is false, the site is only read, to make the plan. */
  write: boolean;
}

const NETWORK_HINTS: Record<string, string> = {
  ENOTFOUND: "No host has this name. Check its spelling",
  ECONNREFUSED: "Nothing listens there. Check the host, the port and the protocol",
};

/** What the attempts of one run have achieved. */
interface Headway {
  known: Known;
  uploaded: number;
}

async function attemptOnce(publication: Publication, headway: Headway): Promise<Plan> {
  const { connector, releases, names, templates, shared, progress } = publication;
  const { known } = headway;
  const onUploaded = ({ name, bytes }: Upload): void => {
    known.set(name, Buffer.from(bytes));
    headway.uploaded++;
  };
  progress("Connecting…");
  const site = await connector.open();
  try {
    progress("Reading the site…");
    const versions = releases.map(({ manifest }) => manifest.version);
    const survey = await surveySite(site, names, versions, { shared, known, progress });
    const plan = planPublication(survey, releases, names, templates);
    if (publication.write) await carryOutPlan(site, plan, names, { ...publication, onUploaded });
    return plan;
  } finally {
    site.close();
  }
}

function explainGivingUp(cause: unknown, message: string): Diagnostic {
  const again = "run it again: it takes up where it stopped.";
  if (cause instanceof TooManyClients)
    return error("site-busy", undefined, message, `The site has too many clients. Close yours, or wait, then ${again}`);
  if (cause instanceof SiteBusy) {
    const hint = `The site is busy, or has the file locked. Wait, or check its free space with its keeper, then ${again}`;
    return error("site-busy", undefined, message, hint);
  }
  // An error may carry its own hint, from the code that knows best what to check.
  const { code = "", hint = NETWORK_HINTS[code] ?? "Check the address, the network and the site's free space" } =
    cause as { code?: string; hint?: string };
  return error("site-unreachable", undefined, message, `${hint}, then ${again}`);
}

/** Each attempt starts from what the site holds, so it takes up where the last one stopped. Each file gets its own tries. */
export async function publish(publication: Publication): Promise<Plan> {
  const concealed = (each: Diagnostic): Diagnostic => ({
    ...each,
    message: publication.connector.conceal(each.message),
  });
  const onNotice = (each: Diagnostic): void => publication.onNotice(concealed(each));
  const headway: Headway = { known: new Map(), uploaded: 0 };
  const countFilesDone = (): number => headway.known.size + headway.uploaded;
  for (let tries = 1; ; tries++) {
    const doneBefore = countFilesDone();
    try {
      const plan = await attemptOnce({ ...publication, onNotice }, headway);
      return { ...plan, conflicts: plan.conflicts.map(concealed) };
    } catch (cause) {
      if (cause instanceof Failure) throw new Failure(cause.diagnostics.map(concealed));
      // A local file that is missing, such as a key, will not turn up by waiting.
      if ((cause as NodeJS.ErrnoException).path) throw cause;
      const reason = getErrorMessage(cause).trim().replace(/\.$/, "") || String((cause as NodeJS.ErrnoException).code);
      if (countFilesDone() > doneBefore) tries = 1;
      if (!(await waitToRetry(tries)))
        throw new Failure([concealed(explainGivingUp(cause, `Publishing failed ${tries} times: ${reason}.`))]);
      onNotice(notice("retry", undefined, `Trying again after a fault: ${reason}.`));
    }
  }
}
