import { randomBytes } from "node:crypto";
import { sha256 } from "../system/hash.ts";
import type { SiteNames } from "./names.ts";
import type { Upload } from "./plan.ts";
import { Refusal, type Site } from "./site.ts";

/** For a server that will not rename onto a file: the old one steps aside, and comes back if the new one cannot take its place. */
async function swap(site: Site, fresh: string, name: string, aside: string): Promise<void> {
  await site.rename(name, aside);
  try {
    await site.rename(fresh, name);
  } catch (cause) {
    await site.rename(aside, name).catch(() => undefined);
    throw cause;
  }
  await site.remove(aside);
}

/** A file gets its name only after it has been read back whole, so a reader never gets half of one. */
export async function upload(
  site: Site,
  { name, bytes, replaces }: Upload,
  names: SiteNames,
  progress: (text: string) => void,
): Promise<void> {
  const temporary = (): string => names.temporary(randomBytes(6).toString("hex"));
  const fresh = temporary();
  try {
    await site.write(fresh, bytes, (sent) => progress(`${name} ${Math.floor((100 * sent) / bytes.length)}%`));
    progress(`${name} checking`);
    if (sha256(await site.read(fresh)) !== sha256(bytes)) throw new Error(`${name} did not read back as it was sent`);
    await site
      .rename(fresh, name)
      .catch((cause) =>
        replaces && cause instanceof Refusal ? swap(site, fresh, name, temporary()) : Promise.reject(cause),
      );
  } catch (cause) {
    // If the connection is gone too, the next run clears it.
    await site.remove(fresh).catch(() => undefined);
    throw cause;
  }
}
