import { memoId, versionName } from "../content/formats/memo.ts";
import { VERSION_NAME } from "../content/version-name.ts";
import { CELLS, CHANGES, CHECKSUMS, MANIFEST, PAGE, pdfName, RESULTS, SNAPSHOT, WORKBOOK } from "../versions/paths.ts";

/** Those that a version lacks if an earlier g1memo published it. */
const ADDED_LATER = [PAGE, WORKBOOK, SNAPSHOT];

/** Beside each PDF: the one list of what a release puts on the site. The manifest goes last, so a version that has one is complete. */
export const COMPANIONS = [...ADDED_LATER, CELLS, RESULTS, CHANGES, MANIFEST];

/** The names of the two files that list the versions. */
export interface Catalogue {
  checksums: string;
  index: string;
}

/** In a folder that the memorandum has to itself. */
export const OWN_CATALOGUE: Catalogue = { checksums: CHECKSUMS, index: "index.html" };

/** What the files of one memorandum are called on the site. */
export class SiteNames {
  readonly id: string;
  readonly latest: string;
  /** In a folder that holds other reports. */
  readonly sharedCatalogue: Catalogue;
  /** In the index, to tell ours from someone else's. */
  readonly signature: string;
  private readonly temporaryPrefix: string;

  constructor(id: string) {
    this.id = memoId(id);
    this.latest = `${id}-latest.pdf`;
    this.sharedCatalogue = { checksums: `${id}-${OWN_CATALOGUE.checksums}`, index: `${id}-${OWN_CATALOGUE.index}` };
    this.signature = `<meta name="generator" content="g1memo ${id}">`;
    // No leading dot: some servers would hide it from the listing, and leftovers would never be found.
    this.temporaryPrefix = `g1memo-partial-${id}-`;
  }

  pdf(version: string): string {
    return pdfName(this.id, versionName(version), false);
  }

  companion(version: string, name: string): string {
    return `${this.id}-${versionName(version)}-${name}`;
  }

  filesOf(version: string): string[] {
    return [this.pdf(version), ...COMPANIONS.map((name) => this.companion(version, name))];
  }

  /** Those without which a version on the site is incomplete. */
  essentialsOf(version: string): string[] {
    return this.filesOf(version).filter(
      (name) => !ADDED_LATER.some((added) => name === this.companion(version, added)),
    );
  }

  /** The version whose PDF or manifest this is, if it is one. */
  versionOf(name: string): string | undefined {
    return [`-${MANIFEST}`, ".pdf"]
      .map((ending) => name.slice(this.id.length + 1, -ending.length))
      .find((version) => VERSION_NAME.test(version) && this.filesOf(version).includes(name));
  }

  temporary(token: string): string {
    return `${this.temporaryPrefix}${token}.tmp`;
  }

  isTemporary(name: string): boolean {
    return name.startsWith(this.temporaryPrefix) && /^[0-9a-f]+\.tmp$/.test(name.slice(this.temporaryPrefix.length));
  }
}
