import { dropEmpty, groupBy } from "../../common/lists.ts";
import { makePrintable } from "../../diagnostics/format.ts";
import { listBlocks } from "../../document/model.ts";
import { alignColumns, formatPlainTable } from "../../render/plain-table.ts";
import { correctionNote } from "../../tables/finals.ts";
import { describeEvents } from "../../tables/notes/events.ts";
import { makeTableId } from "../../tables/rows.ts";
import { formatEndedValues } from "../../versions/compare/report.ts";
import type { Plan } from "./plan.ts";

function describeCorrection({ path, compilation }: Plan): string[] {
  const isNew = ({ leg }: { leg: { place: { file: string } } }): boolean => leg.place.file === path;
  const trip = compilation?.computation.trips.find(({ legs }) => legs.some(isNew));
  const computed = trip?.legs.find(isNew);
  if (!compilation || !trip?.before || !computed) return [];
  const changes = listBlocks(compilation.memorandum, "table").find(
    ({ table }) => table.id === makeTableId(trip, "changes", [computed.leg.leg]),
  );
  return [...(changes ? [formatPlainTable(changes)] : []), correctionNote(computed)];
}

/** Lists an interim calibration's values beside those that they replace. */
function describeInterim({ changes }: Plan): string[] {
  return changes?.length ? [["Replaces:", ...alignColumns(changes)].join("\n")] : [];
}

function describeSteps({ path, compilation }: Plan): string[] {
  if (!compilation) return [];
  const { trips, ledger } = compilation.computation;
  const rows = trips.flatMap(({ interims }) => interims).find(({ interim }) => interim.place.file === path)?.rows ?? [];
  const stepped = rows.filter(({ result }) => result.value.step);
  return dropEmpty([
    stepped
      .map(({ reportedAs, ledgerRow }) => `${reportedAs}: ${describeEvents(ledger, ledgerRow).join(" ")}`)
      .join("\n"),
  ]);
}

function describeEdits({ edits }: Plan): string[] {
  if (!edits) return [];
  const [dropped, changed] = [
    edits.cells.filter((cell) => cell.new === undefined),
    edits.cells.filter((cell) => cell.new !== undefined),
  ];
  const rows = changed.map(({ receiver = "(leg)", key, old = "(none)", new: now = "" }) => [
    receiver,
    key,
    `${old} → ${now}`,
  ]);
  const lost = [...groupBy(dropped, ({ receiver = "(leg)" }) => receiver)].map(([receiver, own]) => [
    receiver,
    own.map(({ key, old }) => `${key}: ${old}`).join("; "),
  ]);
  const kept = [...edits.kept].map(([receiver, keys]) => [receiver, keys.join(", ")]);
  const blocks = [
    ["Changed:", rows],
    ["Dropped:", lost],
    ["Comments dropped with their lines:", edits.lostComments.map((comment): string[] => [comment.trimEnd()])],
    ["Kept, though not in the table:", kept],
  ] as const;
  return [
    ...(edits.cells.length === 0 ? ["No cell changed."] : []),
    ...blocks.flatMap(([title, lines]) => (lines.length > 0 ? [[title, ...alignColumns(lines)].join("\n")] : [])),
  ];
}

function describeNextSteps({ path, compilation, changes }: Plan, dryRun: boolean): string {
  if (dryRun)
    return `Nothing was written. Run it again without --dry-run${compilation ? "" : ", then settle the errors in the file"}.`;
  if (!compilation)
    return "The memorandum will not build until the errors above are settled. Edit the files, then run: g1memo check";
  return [
    "Next:",
    `  1. Read ${path}. ${changes ? "Settle" : 'Add "exclude" or "previous" where a receiver needs it, and settle'} any warning.`,
    "  2. g1memo preview    shows the memorandum as you edit",
    "  3. g1memo diff       lists what has changed",
    '  4. g1memo release VERSION --summary "what is new"',
  ].join("\n");
}

/** Says what an import did or would do, what it changes, and what comes next. */
export function describeImport(plan: Plan, dryRun: boolean): string {
  const { path, files, registered } = plan;
  const written = dryRun
    ? `Would write ${path}:\n\n${Buffer.from(files.get(path) ?? "")
        .toString()
        .trimEnd()}`
    : `Wrote ${path}`;
  const names = registered.map(({ receiver, newAt }) => `${receiver} (${newAt})`).join(", ");
  const registration = names ? [`${dryRun ? "Would register" : "Registered"} in content/network.yaml: ${names}`] : [];
  return makePrintable(
    [
      written,
      ...registration,
      ...describeEdits(plan),
      ...describeInterim(plan),
      ...describeSteps(plan),
      ...dropEmpty([formatEndedValues(plan.ended).join("\n")]),
      ...describeCorrection(plan),
      describeNextSteps(plan, dryRun),
    ].join("\n\n"),
  );
}
