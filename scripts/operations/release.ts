import { basename, join } from "node:path";
import { decodeText } from "../content/decode.ts";
import { isJunkFile } from "../content/file-types.ts";
import { checkVersionName } from "../content/formats/memo.ts";
import { type Content, currentVersion } from "../content/model.ts";
import { compareVersions } from "../content/names.ts";
import { readContent } from "../content/read.ts";
import { addKey, appendItem, encodeLike, formatYamlMap, quoteYaml } from "../content/yaml/edit.ts";
import { toOneLine } from "../content/yaml/shapes.ts";
import { attempt, type Diagnostic, error, Failure, fail, hasErrors } from "../diagnostics/diagnostic.ts";
import { arrangeDiagnostics } from "../diagnostics/format.ts";
import { Printer, type PrinterOptions } from "../pdf/printer.ts";
import { makeSnapshot } from "../pipeline/compile.ts";
import { type Edition, renderEdition } from "../pipeline/edition.ts";
import { renderOutputs } from "../pipeline/outputs.ts";
import { changeOut, changeProject, prepareUndo } from "../project/change-project.ts";
import { loadTemplates, type Project } from "../project/load.ts";
import { checkReadyToTag, refuseDeletedReleases, tagRelease } from "../project/repository.ts";
import { isFolder, listFilesBelow, sha256 } from "../system/files.ts";
import { compareSnapshots } from "../versions/compare/compare.ts";
import { formatEndedValues, formatMarkdownReport } from "../versions/compare/report.ts";
import { computeContentDigest } from "../versions/draft.ts";
import { checkMovedValues } from "../versions/guard.ts";
import { CHANGES, CHECKSUMS, formatChecksums, MANIFEST, RELEASES, SNAPSHOT } from "../versions/release-files.ts";
import { type Manifest, RELEASE_FORMAT } from "../versions/releases.ts";
import { type Snapshot, storeSnapshot } from "../versions/snapshot.ts";
import { readReleaseSnapshot } from "./diff.ts";

interface EntryRequest {
  version?: string;
  summary?: string;
  /** The date for an entry that has none. */
  date: string;
}

/** Returns the text of memo.yaml with the version to release as its last entry, dated. */
function addVersionEntry(text: string, { memo }: Content, request: EntryRequest): { text: string; isListed: boolean } {
  const last = currentVersion(memo);
  const version = request.version === undefined ? last.version : checkVersionName(request.version);
  const summary = toOneLine(request.summary ?? "");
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
    const entry = formatYamlMap([
      ["version", quoteYaml(version)],
      ["date", request.date],
      ["summary", quoteYaml(summary)],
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

/** Tells whether this version is already frozen with this very content, and fails if its number cannot be used. */
function isFrozen({ releases, content: { memo }, memorandum: { version }, isReleased, diagnostics }: Edition): boolean {
  const sameVersion = releases.find((each) => compareVersions(each.version, version) === 0);
  const latest = releases.at(-1)?.version ?? version;
  if (isReleased) return true;
  const hint = 'Release these changes under a new number: g1memo release VERSION --summary "what is new"';
  if (sameVersion) {
    const causes = diagnostics.filter(({ rule }) => ["figure-corrected", "past-rewritten"].includes(rule));
    const message = `${sameVersion.version} is already released, with other content or figures.`;
    const remedy = `g1memo diff shows how; git diff also shows receivers renamed. ${hint}`;
    throw new Failure([...causes, error("version-frozen", undefined, message, remedy)]);
  }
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

function listUnsettled({ memorandum, diagnostics }: Edition): Diagnostic[] {
  if (!diagnostics.some(({ severity }) => severity === "warning")) return [];
  const message = `${memorandum.version} is not released: warnings remain.`;
  return [...diagnostics, error("unsettled-warnings", undefined, message, "Mend or settle each one.")];
}

/** Fails on warnings and on unacknowledged corrections together, since one line of content may mend both. */
function checkReadyToRelease(edition: Edition, older: Snapshot | undefined, isListed: boolean): void {
  const { content, results } = edition;
  const objections = [
    ...listUnsettled(edition),
    ...(older ? checkMovedValues(content, results, { results: older.results, files: older.figures }, isListed) : []),
  ];
  if (objections.length > 0) throw new Failure(objections);
}

function makeManifest({ content: { memo }, pdfName }: Edition, digest: string): Manifest {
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

interface Released {
  version: string;
  isNew: boolean;
  notices: Diagnostic[];
  /** Lines that list what the release before had in force, and this one has not. */
  ended: string[];
  /** What was done in git, if a tag was asked for. */
  tagging?: string;
}

/** Tags a release that has just been frozen, and takes the release back if git refuses. */
function tagOrUndo(root: string, version: string, undo: () => void): string {
  const refusals: Diagnostic[] = [];
  const tagging = attempt(refusals, () => tagRelease(root, version));
  if (tagging) return tagging;
  undo();
  const hint = "Mend what git objects to and run this again, or leave out --tag.";
  throw new Failure([
    ...refusals,
    error("git", undefined, `${version} is not released, and nothing is changed.`, hint),
  ]);
}

/** Freezes a version. Nothing is written, memo.yaml included, until every check has passed and the PDF is printed. */
export async function release(
  project: Project,
  request: EntryRequest & PrinterOptions & { tag?: boolean },
): Promise<Released> {
  const { root } = project;
  const finishFrozen = (version: string): Released => {
    if (request.tag) checkReadyToTag(root, version);
    // The run that froze it may have been killed, and its temporary files must not be committed.
    changeProject(project, () => {});
    return {
      version,
      isNew: false,
      notices: [],
      ended: [],
      tagging: request.tag ? tagRelease(root, version) : undefined,
    };
  };
  const { content, diagnostics, texts } = readContent(project.files);
  if (!content || hasErrors(diagnostics)) throw new Failure(arrangeDiagnostics(diagnostics, texts));
  const earlier = content.memo.versions.slice(0, -1).find(({ version }) => version === request.version)?.version;
  if (request.tag && earlier && project.files.has(`${RELEASES}/${earlier}/${MANIFEST}`)) return finishFrozen(earlier);
  const memoPath = content.memo.place.file;
  const original = project.files.get(memoPath) ?? new Uint8Array();
  const typed = decodeText(memoPath, original, []);
  const { text, isListed } = addVersionEntry(typed, content, request);
  const memoFile = new Map([[memoPath, text === typed ? original : encodeLike(original, text)]]);

  const edition = renderEdition({ root, files: new Map([...project.files, ...memoFile]) }, loadTemplates(root), {
    releasing: true,
  });
  const { id, version } = edition.memorandum;
  const digest = computeContentDigest(edition.content, edition.cells);
  refuseDeletedReleases(root, digest);
  if (isFrozen(edition)) return finishFrozen(version);
  if (request.tag) checkReadyToTag(root, version, digest);
  const before = edition.releases.at(-1)?.version;
  const older = before === undefined ? undefined : readReleaseSnapshot(root, before);
  checkReadyToRelease(edition, older, isListed);
  const snapshot = makeSnapshot(edition);
  const changes = older && compareSnapshots(older, snapshot, older.memorandum.version, version);

  const printer = new Printer(request);
  const outputs = await renderOutputs(edition, printer).finally(() => printer.close());
  // Printing may have added warnings, such as for a table too small to read.
  const unsettled = listUnsettled(edition);
  if (unsettled.length > 0) throw new Failure(unsettled);
  const files = new Map([...outputs, ...edition.content.sources]);
  files.set(
    CHANGES,
    changes
      ? formatMarkdownReport(changes)
      : `# Changes in ${version}\n\nThis is the first frozen release, so there is none to compare it with.\n`,
  );
  files.set(SNAPSHOT, storeSnapshot(snapshot));
  files.set(MANIFEST, `${JSON.stringify(makeManifest(edition, digest), null, 2)}\n`);
  files.set(CHECKSUMS, formatChecksums(new Map([...files].map(([name, data]) => [name, sha256(data)]))));
  const folder = join(root, RELEASES, version);
  const undo = request.tag ? prepareUndo(root, version, new Map([[memoPath, original]]), memoFile) : undefined;
  // In this order, even a power cut leaves no unmarked PDF without its release, and no release that memo.yaml lacks.
  changeProject(project, (disk) => {
    disk.write(root, memoFile);
    // A deleted release may have left its folder, and Windows renames nothing onto a folder, even an empty one.
    if (isFolder(folder) && listFilesBelow(folder).every((path) => isJunkFile(basename(path)))) disk.remove(folder);
    disk.addFolder(folder, files);
    changeOut(disk, root, id, outputs);
  });
  const ended = formatEndedValues(changes?.endedValues ?? []);
  return { version, isNew: true, notices: edition.diagnostics, ended, tagging: undo && tagOrUndo(root, version, undo) };
}
