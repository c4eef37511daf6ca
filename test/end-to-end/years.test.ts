import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listBlocks } from "../../scripts/document/model.ts";
import { release } from "../../scripts/operations/release.ts";
import { compile } from "../../scripts/pipeline/compile.ts";
import { load } from "../../scripts/project/load.ts";
import { writeTogether } from "../../scripts/system/files.ts";
import { succeedHere } from "../support/in-process.ts";
import { expectedAnnexes } from "../support/oracle.ts";
import { skipPrinting } from "../support/printers.ts";
import { cellsIn, cellsOf, folderWith, read, textOf, v31 } from "../support/project.ts";
import { STEPS, Years } from "../support/years.ts";

skipPrinting();

/** Each receiver's row of the annexes and of the legs' tables, with its laboratory, notes and figures. */
function rowsIn(memorandum) {
  const tables = listBlocks(memorandum, "table").filter(({ table }) =>
    /\/(annex|interim|changes|finals)/.test(table.id),
  );
  return Object.fromEntries(
    tables.flatMap(({ number, table }) =>
      table.rows.map(({ key, label, group, marks, cells }) => {
        const figures = Object.entries(cells).flatMap(([column, { text }]) =>
          column === "kind" ? [] : [`${column}=${text}`],
        );
        return [
          `${number} ${key}`,
          [label, group, ...marks.map((mark) => table.footnotes[mark - 1]), ...figures].join(" | "),
        ];
      }),
    ),
  );
}

test("five invented years, with a release after each step", async () => {
  const folder = folderWith();
  cpSync("out/releases/V3.1", join(folder, "out/releases/V3.1"), { recursive: true });
  const years = new Years(v31);
  const releaseAs = (version, date, summary, corrects) => {
    const entry = JSON.stringify({ version, date, summary, corrects });
    years.edit({ "memo.yaml": (text) => `${text}  - ${entry}\n` });
    writeTogether(folder, years.files);
    return release(load(folder), { date });
  };
  /** The rows that a step may change, besides adding new ones. */
  const OPEN = { "V3.4": /^D\.3 (mean|median|count)/, "V3.5": /^(D\.3 (NISG|mean|median)|Annex 4 NISG)/ };
  let rows = rowsIn(compile(v31).memorandum);
  const holds = (open = /^$/) => {
    const { memorandum } = compile(years.files);
    const now = rowsIn(memorandum);
    expect(cellsIn(memorandum)).toMatchObject(expectedAnnexes(years.trips));
    expect(now).toMatchObject(Object.fromEntries(Object.entries(rows).filter(([key]) => !open.test(key))));
    rows = now;
  };
  for (const { version, date, summary, corrects, live } of STEPS) {
    await live(years);
    expect(await releaseAs(version, date, summary, corrects)).toMatchObject({ version, isNew: true });
    holds(OPEN[version]);
  }

  // By hand: the changes in P1 are 0.0 for the reference, then 0.2, 0.0, −0.2, 0.5, 0.3 and 0.1.
  // In 1001-2026, OP71 starts from its value of 1001-2024 and the step of 30.2 − 29.4.
  const cells = cellsOf(years.files);
  expect(cells).toMatchObject({
    "D.2.1 mean dIDP1": "0.13",
    "Annex 4 PT09 P1": "57.1",
    "Annex 4 PT09 E1": "58.1",
    "D.2.1 count dIDE1": "5",
  });
  expect(cells).toMatchObject({
    "F.2.1 OP71 IDP1p": "55.9",
    "F.2.1 OP71 IDE1p": cells["Annex 5 OP71 E1"],
    "Annex 6a step:Absolute 2025 E1": "0.8",
  });
  expect(Number(cells["G.1.1 OP71 IDE1p"]) - Number(cells["Annex 6 OP71 E1"])).toBeCloseTo(0.8, 9);
  expect([rows["Annex 3 PT09"], rows["Annex 5 PT09"]].map((row) => row.split(" | ")[1])).toEqual(["PTB", "ROA"]);

  // One old value is mended. It would move a correction, and through it every later trip.
  const before = years.files;
  years.edit({
    "trips/1001-2018/euramet.yaml": ["P1: 56.7, P2: 55.7, C1: 58.1, E1", "P1: 56.2, P2: 55.7, C1: 58.1, E1"],
  });
  const mended = years.files;
  const refusal = await releaseAs("V6.2", "2026-05-04", "PT09 mended.").catch((cause) => cause);
  const { hint } = refusal.diagnostics.find(({ rule }) => rule === "unacknowledged-change");
  const [, file, line] = /^content\/(\S+):\d+\n(adjust: .*)$/m.exec(hint);
  expect([file, line]).toEqual([
    "trips/1001-2020/euramet.yaml",
    expect.stringContaining("fixed: { Galileo: 0, P1: 0.1 }"),
  ]);
  expect(hint.split("For the other 1")[1]).toContain('- { trip: 1001-2018, receiver: PT09, reason: "" }');
  years.files = mended;
  years.edit({ [file]: [/^adjust: .*/m, line] });
  await releaseAs("V6.2", "2026-05-04", "PT09 mended.", [
    { trip: "1001-2018", receiver: "PT09", reason: "A typing slip." },
  ]);
  holds(/^(C\.3|D\.2\.1) (PT09|mean|median)|^Annex 3 PT09/);
  expect(textOf(years.files, "trips/1001-2022/euramet.yaml")).toBe(textOf(before, "trips/1001-2022/euramet.yaml"));

  expect((await succeedHere(folder, ["check", "--strict"])).stdout).toBe("0 errors, 0 warnings.\n");
  expect((await succeedHere(folder, ["build"])).stdout).toContain("Built V6.2:");
  expect(read(folder, "out/memo.md")).not.toMatch(/\bnone\b(?! is applied)/);
});
