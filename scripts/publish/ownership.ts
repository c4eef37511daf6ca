import { sha256 } from "../system/hash.ts";
import { parseChecksums } from "../versions/checksums.ts";
import { type Catalogue, OWN_CATALOGUE, type SiteNames } from "./names.ts";

type Files = ReadonlyMap<string, Buffer>;

/** Which of a catalogue's two files this memorandum put on the site, and so may replace. */
export function oursAmong(files: Files, { checksums, index }: Catalogue, names: SiteNames): string[] {
  const signed = files.get(index)?.includes(names.signature) ?? false;
  const lines = files.get(checksums)?.toString().match(/\S.*/g);
  const isOurs = (line: string): boolean => [...parseChecksums(line).keys()][0]?.startsWith(`${names.id}-`) ?? false;
  // Even beside our index, one line about another file shows that someone else keeps the sums.
  const summed = lines ? lines.every(isOurs) : signed && files.has(checksums);
  return [...(summed ? [checksums] : []), ...(signed ? [index] : [])];
}

/** The catalogue to write. A site that has been shared once stays so. */
export function catalogueOf(files: Files, names: SiteNames, shared: boolean): Catalogue {
  return shared || oursAmong(files, names.sharedCatalogue, names).length > 0 ? names.sharedCatalogue : OWN_CATALOGUE;
}

/** All of the site's unversioned files that may be replaced. `digests` are those of the versioned files. */
export function replaceable(files: Files, catalogue: Catalogue, digests: string[], names: SiteNames): string[] {
  const former = oursAmong(files, OWN_CATALOGUE, names);
  // Without our index beside them, the sums may be those of a memorandum whose id starts with ours.
  const ours = [...oursAmong(files, catalogue, names), ...(former.includes(OWN_CATALOGUE.index) ? former : [])];
  const signed = ours.includes(catalogue.index) || ours.includes(OWN_CATALOGUE.index);
  return signed || digests.includes(sha256(files.get(names.latest) ?? "")) ? [...ours, names.latest] : ours;
}
