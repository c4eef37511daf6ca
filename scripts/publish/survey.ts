import { refuseNewerFormat } from "../content/formats/memo.ts";
import type { Files } from "../content/model.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { sha256 } from "../system/files.ts";
import { MANIFEST, parseChecksums } from "../versions/release-files.ts";
import { type Manifest, RELEASE_FORMAT } from "../versions/releases.ts";
import { type Catalogue, COMPANIONS, OWN_CATALOGUE, type SiteNames } from "./names.ts";
import { Refusal, SITE_FOLDER, type Site } from "./site.ts";

/** A frozen release, or as much of it as goes on the site. */
export interface SiteRelease {
  manifest: Manifest;
  pdf: Uint8Array;
  /** The files beside the PDF, under the names that they have in a release's folder. */
  files: Files;
  /** The release is too old to hold these files, so they are made now. Another g1memo may have made other bytes. */
  made?: string[];
}

export function readText({ files }: Pick<SiteRelease, "files">, name: string): string {
  return new TextDecoder().decode(files.get(name));
}

/** The files that this run has read or uploaded, by name. A new connection need not read them again. */
export type Known = Map<string, Buffer>;

/** The server's answers, by file name. */
interface Findings {
  files: Map<string, Buffer>;
  modes: Map<string, number | undefined>;
  /** Says why, for each file that could be neither read nor shown to be absent. */
  unseen: Map<string, Diagnostic>;
}

/** What a site holds under this memorandum's names. */
export interface Survey extends Findings {
  folderExists: boolean;
  catalogue: Catalogue;
  /** Our own SHA256SUMS on the site records these digests, by file name. */
  recorded: Map<string, string>;
  /** The site has these versions complete, and the project lacks them. */
  otherReleases: SiteRelease[];
  /** An earlier run left these temporary files. */
  leftovers: string[];
  damage: Diagnostic[];
}

/** Tells which of a catalogue's two files this memorandum put on the site, and so may replace. */
function findOwnLists(files: Findings["files"], { checksums, index }: Catalogue, names: SiteNames): string[] {
  const signed = files.get(index)?.includes(names.signature) ?? false;
  const lines = files.get(checksums)?.toString().match(/\S.*/g);
  const isOurs = (line: string): boolean => [...parseChecksums(line).keys()][0]?.startsWith(`${names.id}-`) ?? false;
  // Even beside our index, one line about another file shows that someone else keeps the sums.
  const summed = lines ? lines.every(isOurs) : signed && files.has(checksums);
  return [...(summed ? [checksums] : []), ...(signed ? [index] : [])];
}

/** A site that has been published to with --shared once keeps the shared names. */
function chooseCatalogue(files: Findings["files"], names: SiteNames, shared: boolean): Catalogue {
  return shared || findOwnLists(files, names.sharedCatalogue, names).length > 0 ? names.sharedCatalogue : OWN_CATALOGUE;
}

/** Lists the site's unversioned files that may be replaced. `digests` are those of the versioned files. */
export function findReplaceable(
  files: Findings["files"],
  catalogue: Catalogue,
  digests: string[],
  names: SiteNames,
): string[] {
  const former = findOwnLists(files, OWN_CATALOGUE, names);
  // Without our index beside them, the sums may be those of a memorandum whose id starts with ours.
  const ours = [...findOwnLists(files, catalogue, names), ...(former.includes(OWN_CATALOGUE.index) ? former : [])];
  const signed = ours.includes(catalogue.index) || ours.includes(OWN_CATALOGUE.index);
  return signed || digests.includes(sha256(files.get(names.latest) ?? "")) ? [...ours, names.latest] : ours;
}

/** A listing shows that a name is there, never that it is not: for that the server is asked. */
async function examine(site: Site, listing: string[], name: string, found: Findings, known: Known): Promise<void> {
  if (found.files.has(name) || found.unseen.has(name)) return;
  try {
    if (!listing.includes(name) && !(await site.has(name))) return;
    const bytes = known.get(name) ?? Buffer.from(await site.read(name));
    known.set(name, bytes);
    found.files.set(name, bytes);
    found.modes.set(name, await site.readMode(name));
  } catch (cause) {
    const refusal = cause instanceof Refusal ? cause.diagnostics[0] : undefined;
    if (refusal?.rule !== "site-conflict" && refusal?.rule !== "site-refused") throw cause;
    const hint = "Nothing is replaced unseen. Ask the site's keeper to let this user read it, or to move it.";
    found.unseen.set(
      name,
      refusal.rule === "site-conflict" ? refusal : error("site-conflict", undefined, refusal.message, hint),
    );
  }
}

function parseManifest(bytes: Buffer | undefined): Partial<Manifest> | undefined {
  try {
    return JSON.parse(String(bytes)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Returns a version as the site has it, or says what is wrong with it. */
function readSiteRelease(
  version: string,
  { files, unseen }: Findings,
  recorded: Map<string, string>,
  names: SiteNames,
): SiteRelease | Diagnostic {
  const own = [...files].filter(([name]) => names.listFileNames(version).includes(name));
  const sound = new Map(own.filter(([name, bytes]) => !recorded.has(name) || recorded.get(name) === sha256(bytes)));
  const manifest = parseManifest(sound.get(names.companion(version, MANIFEST)));
  refuseNewerFormat(Number(manifest?.format) || RELEASE_FORMAT, RELEASE_FORMAT, `${version} on the site`);
  const isExpected = (name: string): boolean =>
    names.listRequiredFiles(version).includes(name) || files.has(name) || unseen.has(name);
  const faulty = names.listFileNames(version).find((name) => isExpected(name) && !sound.has(name));
  const pdf = sound.get(names.pdf(version));
  if (manifest?.version === version && pdf && !faulty) {
    const companions = COMPANIONS.flatMap((name) => {
      const bytes = sound.get(names.companion(version, name));
      return bytes ? [[name, bytes] as const] : [];
    });
    return { manifest: manifest as Manifest, pdf, files: new Map(companions) };
  }
  const name = faulty ?? names.companion(version, MANIFEST);
  const message = `${name} is missing from the site, or is damaged.`;
  const hint = `Publish from a folder that has release ${version}.`;
  return unseen.get(name) ?? error("site-conflict", undefined, message, hint);
}

export async function surveySite(
  site: Site,
  names: SiteNames,
  localVersions: string[],
  { shared, known, progress }: { shared: boolean; known: Known; progress(text: string): void },
): Promise<Survey> {
  const listing = await site.list();
  const found: Findings = { files: new Map(), modes: new Map(), unseen: new Map() };
  const { files } = found;
  const examineAll = async (wanted: string[]): Promise<void> => {
    if (!listing) return;
    for (const name of wanted) {
      const ahead = listing.filter((each) => each.startsWith(`${names.id}-`) && !files.has(each)).length;
      progress(`Reading the site [${files.size}/${files.size + ahead}] ${name}`);
      await examine(site, listing, name, found, known);
    }
  };
  const examineVersion = (version: string): Promise<void> =>
    examineAll([...names.listFileNames(version), names.changesPage(version)]);
  const catalogues = [OWN_CATALOGUE, names.sharedCatalogue];
  await examineAll([...catalogues.flatMap(Object.values), names.latest]);
  for (const version of localVersions) await examineVersion(version);
  if (listing) found.modes.set(SITE_FOLDER, await site.readMode(SITE_FOLDER));

  // Our own lists name the versions that the listing may leave out.
  const lists = catalogues.flatMap((each) => findOwnLists(files, each, names)).map((name) => String(files.get(name)));
  const mentioned = [...(listing ?? []), ...(lists.join("\n").match(/[\w.-]+/g) ?? [])];
  const recorded = parseChecksums(lists.join("\n"));
  const others: (SiteRelease | Diagnostic)[] = [];
  for (const version of new Set(mentioned.flatMap((name) => names.findVersion(name) ?? []))) {
    if (localVersions.includes(version)) continue;
    const name = names.companion(version, MANIFEST);
    await examineAll([name]);
    const manifest = parseManifest(files.get(name));
    // V1 of "report-2" is named as a version 2-V1 of "report" would be.
    const isNeighbour = manifest?.id !== names.id && name === `${manifest?.id}-${manifest?.version}-${MANIFEST}`;
    if (isNeighbour || !(files.has(name) || found.unseen.has(name))) continue;
    await examineVersion(version);
    others.push(readSiteRelease(version, found, recorded, names));
  }
  return {
    ...found,
    folderExists: listing !== undefined,
    recorded,
    catalogue: chooseCatalogue(files, names, shared),
    otherReleases: others.filter((each) => "manifest" in each),
    leftovers: (listing ?? []).filter((name) => names.isTemporary(name)),
    damage: others.filter((each) => "rule" in each),
  };
}
