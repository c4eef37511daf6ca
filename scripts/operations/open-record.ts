import { listReceiverNames, type Network } from "../content/formats/network.ts";
import { type Diagnostic, Failure, fail, hasErrors, notice } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { DelayRecord } from "../laboratories/record.ts";
import { compileAgainstReleases, makeSnapshot } from "../pipeline/compile.ts";
import type { Project } from "../project/load.ts";

export interface Source {
  version: string;
  /** False where the content is not a released version, so that its values may still change. */
  released: boolean;
}

export interface OpenRecord extends Source {
  /** It has every receiver of the network, calibrated or not. */
  record: DelayRecord;
  /** The network as it now stands. */
  network: Network;
}

export function openRecord(project: Project): OpenRecord {
  const problems: Diagnostic[] = [];
  const compilation = compileAgainstReleases(project, problems);
  const { computation, memorandum, isReleased } = compilation;
  if (hasErrors(problems)) throw new Failure(problems);
  const network = computation.latestNetwork;
  const record = new DelayRecord(makeSnapshot(compilation), network);
  return { version: memorandum.version, released: isReleased, record, network };
}

export function refuseUnknown({ network }: OpenRecord, typed: string, what = "receiver"): never {
  const laboratories = network.laboratories.map(({ name }) => name);
  const hint =
    didYouMean(typed, [...listReceiverNames(network), ...laboratories]) ??
    `g1memo receiver LABORATORY lists the receivers of ${laboratories.join(", ")}.`;
  return fail("unknown-receiver", `"${typed}" is not a known ${what}.`, hint);
}

export function draftNotices({ version, released }: Source): Diagnostic[] {
  if (released) return [];
  const message = `This content is a draft of ${version}, not a released version, so its values may still change.`;
  const hint = "Laboratories should take their values from a release: g1memo diff shows what is not released yet.";
  return [notice("not-released", undefined, message, hint)];
}
