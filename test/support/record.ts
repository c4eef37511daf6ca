import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openRecord } from "../../scripts/operations/open-record.ts";
import { lookUp } from "../../scripts/operations/receiver.ts";
import { verification } from "../../scripts/operations/verify.ts";
import { compile, makeSnapshot } from "../../scripts/pipeline/compile.ts";
import { compareSnapshots } from "../../scripts/versions/compare/compare.ts";
import { formatTextReport } from "../../scripts/versions/compare/report.ts";
import { listMovedValues } from "../../scripts/versions/moved.ts";
import { cggtts } from "./cggtts.ts";
import { diagnosticsOf, edited, folderWith, LEG, small } from "./project.ts";

// Every value here is invented. In the second trip of `base`, no correction is applied.
export const base = edited(small, {
  [LEG]: ["{ estimator: mean }", "none"],
  "introduction.md": "{{table in-force}}\n",
});
export const NEXT = "trips/1-2034/n.yaml";
export const INTERIM = "trips/1-2032/i.yaml";
export const leg = (receivers, head = "leg: N\nphase: 1\nreference: REF0\nadjust: none") =>
  `${head}\nreceivers:\n  ${receivers.split("\n").join("\n  ")}\n`;
export const interim = (receivers, more = "") =>
  leg(receivers, `interim: 9-2033\ndate: 2033-03-01\nwhy: Repaired.${more}`);
export const withNext = (receivers, files = base) => edited(files, { [NEXT]: leg(receivers) });
export const withInterim = (receivers, more) => edited(base, { [INTERIM]: interim(receivers, more) });
export const open = (files) => openRecord({ root: "", files });
export const receiverIn = (files, name, options) => lookUp(open(files), name, options).receiver;
export const rules = (files) => diagnosticsOf(files).map(({ severity, rule }) => `${severity} ${rule}`);
export const moves = (older, newer) =>
  listMovedValues(compile(older).results, compile(newer).results).map(
    ({ receiver, code, old, new: now }) => `${receiver} ${code} ${old} ${now}`,
  );
export const report = (older, newer) =>
  formatTextReport(compareSnapshots(makeSnapshot(compile(older)), makeSnapshot(compile(newer)), "a", "b"), false);
export function verdictOn(files, name, lines, options = {}) {
  const path = join(folderWith(), name);
  writeFileSync(path, cggtts(lines));
  return verification(open(files), [path], options);
}
