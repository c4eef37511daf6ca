import { decodeText } from "../../content/decode.ts";
import { currentVersion } from "../../content/model.ts";
import { readContent } from "../../content/read.ts";
import { compareVersions } from "../../content/version-name.ts";
import { encodeLike } from "../../content/yaml/edit.ts";
import { error, Failure, fail, hasErrors } from "../../diagnostics/diagnostic.ts";
import { arrange } from "../../diagnostics/format.ts";
import { Printer, type PrinterOptions } from "../../pdf/printer.ts";
import { type Edition, renderEdition } from "../../pipeline/edition.ts";
import { outputsOf } from "../../pipeline/outputs.ts";
import { loadTemplates, type Project } from "../../project/load.ts";
import { refuseDeletedReleases } from "../../project/repository.ts";
import { writeOut } from "../../project/write-out.ts";
import { writeTogether } from "../../system/files.ts";
import { compareSnapshots } from "../../versions/compare/compare.ts";
import { markdownReport } from "../../versions/compare/report.ts";
import { freeze } from "../../versions/freeze.ts";
import { refuseUnacknowledged } from "../../versions/guard.ts";
import { CHANGES, MANIFEST, SNAPSHOT } from "../../versions/paths.ts";
import { type Manifest, RELEASE_FORMAT } from "../../versions/releases.ts";
import { storeSnapshot } from "../../versions/snapshot.ts";
import { releaseSnapshot, snapshotOf } from "../compare/open-version.ts";
import { type EntryRequest, withVersionEntry } from "./version-entry.ts";

/** Whether this version is frozen already, with this very content. */
function isFrozen({ releases, content: { memo }, memorandum: { version }, digest }: Edition): boolean {
  const twin = releases.find((each) => compareVersions(each.version, version) === 0);
  const latest = releases.at(-1)?.version ?? version;
  if (twin?.digest === digest) return true;
  const hint = 'Release these changes under a new number: g1memo release VERSION --summary "what is new"';
  if (twin)
    fail(
      "version-frozen",
      `${twin.version} is already released, with other content.`,
      `g1memo diff shows how; git diff also shows rows reordered or renamed. ${hint}`,
    );
  if (compareVersions(latest, version) > 0)
    fail("version-order", `${version} is older than ${latest}, which is already released.`, hint);
  const unlisted = releases.find((each) => !memo.versions.some((entry) => entry.version === each.version));
  if (unlisted)
    fail(
      "version-order",
      `${unlisted.version} is released, but no longer listed.`,
      "Put its entry back.",
      memo.places.versions,
    );
  return false;
}

function manifestOf({ content: { memo }, pdfName, digest }: Edition): Manifest {
  const { version, date = "", summary } = currentVersion(memo);
  return {
    format: RELEASE_FORMAT,
    id: memo.id,
    title: memo.title,
    notice: memo.notice,
    version,
    date,
    summary,
    pdf: pdfName,
    digest,
  };
}

/** Freezes a version. Nothing is written, memo.yaml included, until every check has passed and the PDF is printed. */
export async function release(
  project: Project,
  request: EntryRequest & PrinterOptions,
): Promise<{ version: string; isNew: boolean }> {
  const { root } = project;
  const { content, diagnostics, texts } = readContent(project.files);
  if (!content || hasErrors(diagnostics)) throw new Failure(arrange(diagnostics, texts));
  const memoPath = content.memo.place.file;
  const original = project.files.get(memoPath) ?? new Uint8Array();
  const typed = decodeText(memoPath, original, []);
  const { text, isListed } = withVersionEntry(typed, content, request);
  const memoFile = new Map([[memoPath, text === typed ? original : encodeLike(original, text)]]);

  const edition = renderEdition({ root, files: new Map([...project.files, ...memoFile]) }, loadTemplates(root), {
    releasing: true,
  });
  const { id, version } = edition.memorandum;
  refuseDeletedReleases(root, edition.digest);
  if (isFrozen(edition)) return { version, isNew: false };
  if (edition.diagnostics.some(({ severity }) => severity === "warning")) {
    throw new Failure([
      ...edition.diagnostics,
      error(
        "unsettled-warnings",
        undefined,
        `${version} is not released: warnings remain.`,
        "Mend or settle each one.",
      ),
    ]);
  }
  const snapshot = snapshotOf(edition);
  const before = edition.releases.at(-1)?.version;
  const changes = before ? compareSnapshots(releaseSnapshot(root, before), snapshot, before, version) : undefined;
  if (changes)
    refuseUnacknowledged(
      changes.finalValues,
      changes.from,
      currentVersion(edition.content.memo),
      isListed,
      content.network,
    );

  const printer = new Printer(request);
  const outputs = await outputsOf(edition, printer).finally(() => printer.close());
  const files = new Map([...outputs, ...edition.content.sources]);
  files.set(
    CHANGES,
    changes
      ? markdownReport(changes)
      : `# Changes in ${version}\n\nThis is the first frozen release, so there is none to compare it with.\n`,
  );
  files.set(SNAPSHOT, storeSnapshot(snapshot));
  files.set(MANIFEST, `${JSON.stringify(manifestOf(edition), null, 2)}\n`);
  freeze(root, version, files, () => {
    writeOut(root, id, outputs);
    writeTogether(root, memoFile);
  });
  return { version, isNew: true };
}
