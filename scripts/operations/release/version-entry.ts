import { versionName } from "../../content/formats/memo.ts";
import { type Content, currentVersion } from "../../content/model.ts";
import { compareVersions } from "../../content/version-name.ts";
import { addKey, appendItem, flowMap, yamlText } from "../../content/yaml/edit.ts";
import { oneLine } from "../../content/yaml/scalars.ts";
import { fail } from "../../diagnostics/diagnostic.ts";

export interface EntryRequest {
  version?: string;
  summary?: string;
  /** For an entry that has none. */
  date: string;
}

/** The text of memo.yaml with the version to release as its last entry, dated. */
export function withVersionEntry(
  text: string,
  { memo }: Content,
  request: EntryRequest,
): { text: string; isListed: boolean } {
  const last = currentVersion(memo);
  const version = request.version === undefined ? last.version : versionName(request.version);
  const summary = oneLine(request.summary ?? "");
  const order = compareVersions(version, last.version);
  if (order < 0)
    fail(
      "version-order",
      `${version} is not later than ${last.version}, the last version in memo.yaml.`,
      "Only the last version can be released.",
      last.place,
    );
  if (order > 0) {
    const spelt = version.replace(/^[Vv]?/, /^[Vv]?/.exec(last.version)?.[0] ?? "");
    if (spelt !== version) fail("bad-name", `${version} is not written like ${last.version}.`, `Write ${spelt}.`);
    if (!summary)
      fail("missing-key", `${version} is a new version, so it needs a summary.`, 'Add --summary "what is new".');
    const entry = flowMap([
      ["version", yamlText(version)],
      ["date", request.date],
      ["summary", yamlText(summary)],
    ]);
    return { text: appendItem(text, ["versions"], entry), isListed: false };
  }
  if (summary && summary !== last.summary) {
    fail(
      "contradiction",
      `${last.version} is already listed, with another summary.`,
      "Leave out --summary, edit it here, or name a new version.",
      last.places.summary,
    );
  }
  return { text: last.date ? text : addKey(text, ["versions", -1], "date", request.date), isListed: true };
}
