import { checkMemoId, checkVersionName } from "../content/formats/memo.ts";
import { VERSION_NAME } from "../content/names.ts";
import {
  CELLS,
  CHANGES,
  CHECKSUMS,
  MANIFEST,
  PAGE,
  pdfName,
  RESULTS,
  SNAPSHOT,
  WORKBOOK,
} from "../versions/release-files.ts";

/** A version lacks these files if an earlier g1memo published it. */
const ADDED_LATER = [PAGE, WORKBOOK, SNAPSHOT];

/** A release has these files beside its PDF. The manifest goes up last, so a version that has one is complete. */
export const COMPANIONS = [...ADDED_LATER, CELLS, RESULTS, CHANGES, MANIFEST];

/** The pair of files that list the site's versions. */
export interface Catalogue {
  checksums: string;
  index: string;
}

/** The catalogue has these names in a folder that the memorandum has to itself. */
export const OWN_CATALOGUE: Catalogue = { checksums: CHECKSUMS, index: "index.html" };

/** The names that one memorandum's files have on the site. */
export class SiteNames {
  readonly id: string;
  readonly latest: string;
  /** The catalogue has these names in a folder that holds other reports. */
  readonly sharedCatalogue: Catalogue;
  /** The tag that tells our pages from someone else's. */
  readonly signature: string;
  private readonly temporaryPrefix: string;

  constructor(id: string) {
    this.id = checkMemoId(id);
    this.latest = `${id}-latest.pdf`;
    this.sharedCatalogue = { checksums: `${id}-${OWN_CATALOGUE.checksums}`, index: `${id}-${OWN_CATALOGUE.index}` };
    this.signature = `<meta name="generator" content="g1memo ${id}">`;
    // Some servers hide a name that starts with a dot, and such leftovers would never be found.
    this.temporaryPrefix = `g1memo-partial-${id}-`;
  }

  pdf(version: string): string {
    return pdfName(this.id, checkVersionName(version), false);
  }

  companion(version: string, name: string): string {
    return `${this.id}-${checkVersionName(version)}-${name}`;
  }

  /** Like the index, this page is made at each run, and is no frozen file. */
  changesPage(version: string): string {
    return this.companion(version, "changes.html");
  }

  listFileNames(version: string): string[] {
    return [this.pdf(version), ...COMPANIONS.map((name) => this.companion(version, name))];
  }

  /** A version on the site is incomplete without these files. */
  listRequiredFiles(version: string): string[] {
    return this.listFileNames(version).filter(
      (name) => !ADDED_LATER.some((added) => name === this.companion(version, added)),
    );
  }

  /** Returns the version that a file belongs to, if the file is a PDF or a manifest. */
  findVersion(name: string): string | undefined {
    return [`-${MANIFEST}`, ".pdf"]
      .map((ending) => name.slice(this.id.length + 1, -ending.length))
      .find((version) => VERSION_NAME.test(version) && this.listFileNames(version).includes(name));
  }

  temporary(token: string): string {
    return `${this.temporaryPrefix}${token}.tmp`;
  }

  isTemporary(name: string): boolean {
    return name.startsWith(this.temporaryPrefix) && /^[0-9a-f]+\.tmp$/.test(name.slice(this.temporaryPrefix.length));
  }
}
