import { checkFormat, maskPasswords, memoShape } from "../content/formats/memo.ts";
import { readLayout } from "../content/layout.ts";
import { Reader } from "../content/reader.ts";
import { Failure, fail, hasErrors } from "../diagnostics/diagnostic.ts";
import { arrangeDiagnostics } from "../diagnostics/format.ts";
import { makeWorkbook } from "../laboratories/workbook.ts";
import type { Project } from "../project/load.ts";
import { COMPANIONS, SiteNames } from "../publish/names.ts";
import type { SiteRelease } from "../publish/survey.ts";
import { parseTarget, type Target } from "../publish/target.ts";
import { WORKBOOK } from "../versions/release-files.ts";
import { readFrozenRelease, readManifests, refuseDamaged } from "../versions/releases.ts";
import { openSnapshot } from "../versions/snapshot.ts";

/** Only memo.yaml is read, so that work in progress elsewhere does not hold back a finished release. */
export function chooseTarget({ root, files }: Project, typed: string | undefined): Target {
  const reader = new Reader(files);
  const tree = reader.yaml(readLayout(files.keys(), []).top.get("memo.yaml"));
  if (tree) checkFormat(tree);
  const memo = tree && memoShape.read(tree, reader.diagnostics);
  if (hasErrors(reader.diagnostics))
    throw new Failure(
      arrangeDiagnostics(
        reader.diagnostics,
        new Map([...reader.texts].map(([path, text]) => [path, maskPasswords(text)])),
      ),
    );
  if (typed !== undefined) return parseTarget(typed, ".");
  if (memo?.publish) return parseTarget(memo.publish, root);
  return fail(
    "bad-target",
    "There is no target to publish to.",
    'Give one with --to, or as "publish:" in content/memo.yaml.',
  );
}

/** Reads the frozen releases, and checks each against its checksums. */
export function readReleasesToPublish({ root, files }: Project): { names: SiteNames; releases: SiteRelease[] } {
  const manifests = readManifests(files);
  const latest =
    manifests.at(-1) ??
    fail(
      "no-release",
      "There is no release to publish, and drafts are never published.",
      "Freeze one with: g1memo release",
    );
  const names = new SiteNames(latest.id);
  const releases = manifests.map((manifest): SiteRelease => {
    const { version } = manifest;
    const frozen = readFrozenRelease(root, version);
    const isOld = !frozen.has(WORKBOOK);
    const readBytes = (name: string): Uint8Array =>
      isOld && name === WORKBOOK
        ? makeWorkbook(openSnapshot(version, frozen))
        : (frozen.get(name) ?? refuseDamaged(version, name, "is missing"));
    return {
      manifest,
      pdf: readBytes(manifest.pdf),
      files: new Map(COMPANIONS.map((name) => [name, readBytes(name)])),
      made: isOld ? [WORKBOOK] : [],
    };
  });
  return { names, releases };
}
