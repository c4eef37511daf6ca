import { memoId, versionName } from "../content/formats/memo.ts";
import { VERSION_NAME } from "../content/version-name.ts";
import { CELLS, CHANGES, MANIFEST, pdfName, RESULTS } from "../versions/paths.ts";

export const INDEX = "index.html";

/** Beside each PDF. The manifest goes last, so a version that has one is complete. */
export const COMPANIONS = [CELLS, RESULTS, CHANGES, MANIFEST];

/** What the files of one memorandum are called on the site. */
export class SiteNames {
  readonly id: string;
  readonly latest: string;
  /** In the index, to tell ours from someone else's. */
  readonly signature: string;
  private readonly temporaryPrefix: string;

  constructor(id: string) {
    this.id = memoId(id);
    this.latest = `${id}-latest.pdf`;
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

  /** The version whose manifest this is, if it is one. */
  versionOf(name: string): string | undefined {
    const version = name.slice(this.id.length + 1, -MANIFEST.length - 1);
    return VERSION_NAME.test(version) && name === this.companion(version, MANIFEST) ? version : undefined;
  }

  temporary(token: string): string {
    return `${this.temporaryPrefix}${token}.tmp`;
  }

  isTemporary(name: string): boolean {
    return name.startsWith(this.temporaryPrefix) && /^[0-9a-f]+\.tmp$/.test(name.slice(this.temporaryPrefix.length));
  }
}
