import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeTogether } from "../../scripts/system/files.ts";
import { runHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import { edited, folderWith, LEG, read, replaceIn, small, v31 } from "../support/project.ts";

skipPrinting();

const NEXT = ["release", "V2", "--summary", "Second.", "--date", "2040-01-01"];
const INTERIM = "trips/1-2032/i.yaml";
const LATER = "interim: 8-2033\ndate: 2033-09-01\nwhy: Again.\nreceivers:\n  C1: { P1: 51.5 }\n";
const base = edited(small, {
  [LEG]: ["B1: {", "B1: { REFDLY: 3.0, CABDLY: 128.7,"],
  [INTERIM]: "interim: 9-2033\nwhy: Repaired.\nreceivers:\n  C1: { P1: 50.9 }\n",
});

async function releasedWith(changes, files = base) {
  const folder = folderWith(files);
  expect((await runHere(folder, ["release"])).stdout).toContain("Released V1");
  writeTogether(folder, edited(files, changes));
  return folder;
}

/** Does what a refusal says, with the first lines for memo.yaml that it offers. */
async function acknowledge(folder, stderr) {
  const [lines] = /^ {2}- version.*\n(^ {4}.*\n)+/m.exec(stderr);
  replaceIn(folder, "content/memo.yaml", /$/, lines.replace(/""/g, "A slip."));
  const { code, stderr: said } = await runHere(folder, ["release", "--date", "2040-01-01"]);
  expect(code, said).toBe(0);
  return lines.split("corrects:\n")[1].trim().split(/\n */);
}

test.each([
  [
    "a CABDLY",
    { [LEG]: ["128.7", "182.7"] },
    "1-2032 B1 CABDLY: 128.7 → 182.7",
    "B1 in 1-2032 (ns): CABDLY 128.7 → 182.7",
  ],
  ["a REFDLY", { [LEG]: ["REFDLY: 3.0, ", ""] }, "1-2032 B1 REFDLY: 3.0 → dropped", "REFDLY 3.0 dropped"],
  [
    "an interim value",
    { [INTERIM]: ["50.9", "50.8"] },
    "9-2033 C1 P1: 50.9 → 50.8",
    "C1 in 9-2033 (ns): P1 50.9 → 50.8",
  ],
  ["an interim Cal_Id", { [INTERIM]: ["9-2033", "8-2033"] }, "9-2033 C1 P1: 50.9 → dropped", "P1 50.9 dropped"],
])("%s is a final value", async (_, changes, refusal, history) => {
  const folder = await releasedWith(changes);
  expect((await runHere(folder, ["diff"])).stdout.split("\n")[2]).toBe("Final values that moved (ns)");
  const { code, stderr } = await runHere(folder, NEXT);
  expect([code, stderr]).toEqual([1, expect.stringContaining(refusal)]);
  expect(stderr).not.toContain("two ways");
  await acknowledge(folder, stderr);
  expect(read(folder, "out/memo.md")).toContain(history);
});

test("values that follow a correction can all move, on two lines and in a table, or be kept", async () => {
  const mend = { "trips/1-2030/first.yaml": ["P1: 20.0", "P1: 19.5"] };
  const [moving, keeping] = [await releasedWith(mend), await releasedWith(mend)];
  const { stderr } = await runHere(moving, NEXT);
  expect(stderr).toContain("5 of them move only because a correction did");
  expect(await acknowledge(moving, stderr)).toHaveLength(2);
  expect(read(moving, "out/memo.md")).toMatch(/\| Cal_Id \| Receiver \| P1 \|\n.*\| 1-2032 \| B1 \| 40\.1 → 40\.0 \|/s);
  expect(read(moving, "out/memo.html")).toContain("<td>40.1 → 40.0</td>");

  replaceIn(keeping, `content/${LEG}`, /^adjust.*/m, /^adjust.*/m.exec(stderr)[0]);
  expect(await acknowledge(keeping, stderr.split("For the other")[1])).toEqual([
    '- { trip: 1-2030, receiver: A1, reason: "" }',
  ]);
  expect(read(keeping, "out/cells.tsv")).toContain("Annex 2\tB1\tP1\t40.1\n");
});

test.each([
  ["group", ["group: 2", "group: 1"], "{ from: 1-2032, laboratory: LG, group: 1 }"],
  ["region", ["LB: { region: NORTH", "LB: { region: SOUTH"], "{ from: 1-2034, laboratory: LB, region: SOUTH }"],
  [
    "laboratory",
    (text) => text.replace("A1, A2", "A1").replace("[B1]", "[B1, A2]"),
    "{ from: 1-2034, receiver: A2, laboratory: LB }",
  ],
])("a released %s edited in place is refused, with the line to write instead", async (_, edit, line) => {
  const folder = await releasedWith({ "network.yaml": edit });
  const said = {
    code: 1,
    stderr: expect.stringMatching(new RegExp(`network\\.yaml:\\d.*\\[past-rewritten\\].*changes:\\n  - ${line}`, "s")),
  };
  expect(await runHere(folder, ["check", "--strict"])).toMatchObject(said);
  const refusal = await runHere(folder, NEXT);
  expect(refusal).toMatchObject(said);

  // Where the release was simply wrong.
  const mended = await releasedWith({
    "network.yaml": edit,
    "memo.yaml": (text) => `${text}  - { version: V2, summary: X, ${/corrects: .*/.exec(refusal.stderr)[0]} }\n`,
  });
  expect((await runHere(mended, ["release", "--date", "2040-01-01"])).code).toBe(0);

  writeTogether(folder, edited(base, { "network.yaml": (text) => `${text}changes:\n  - ${line}\n` }));
  expect((await runHere(folder, NEXT)).code).toBe(0);
});

test("a change dated into a released trip is refused too", async () => {
  const folder = await releasedWith({
    "network.yaml": (text) => `${text}changes:\n  - { from: 1-2032, receiver: A2, laboratory: LB }\n`,
  });
  expect((await runHere(folder, NEXT)).stderr).toMatch(
    /network\.yaml:10:5: warning: This puts A2 at LB in 1-2032, where V1 has it at LA/,
  );
});

test("a figure that this program corrects makes a draft, and a notice names it", async () => {
  const folder = folderWith(v31);
  cpSync("out/releases/V3.1", join(folder, "out/releases/V3.1"), { recursive: true });
  const { stdout, stderr } = await runHere(folder, ["build", "--no-pdf"]);
  expect(stdout).toContain("Built V3.1 (draft)");
  expect(stderr.match(/^ {2}Table .*?;/gm)).toEqual([
    "  Table S2, row own-previous-only: count 20 → 21;",
    "  Table S3, row own-previous-only: count 4 → 6;",
  ]);
  expect((await runHere(folder, ["release"])).stderr).toMatch(/figure-corrected.*version-frozen/s);
});

test("new cells and another order of rows make none", async () => {
  const folder = folderWith();
  cpSync("test/fixtures/format-1", folder, { recursive: true });
  expect(await runHere(folder, ["build", "--no-pdf"])).toMatchObject({
    stdout: expect.stringContaining("Built V1:"),
    stderr: expect.stringMatching(/^[^[]*notice: A1 has no REFDLY or CABDLY[^[]*\[code-ended\]\n( .*\n)+\n$/),
  });
  expect(read(folder, "out/cells.tsv")).not.toBe(read(folder, "out/releases/V1/cells.tsv"));
  expect((await runHere(folder, ["release"])).stdout).toContain("already released");
  expect(await runHere(folder, ["diff", "--exit-code"])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("Nothing has changed."),
  });
});

test.each([
  ["a date", { "trips/1-2032/j.yaml": ["2033-09", "2033-01"] }],
  ["a folder", { "trips/1-2032/j.yaml": null, "trips/1-2030/j.yaml": LATER }],
])("a value in force cannot move through %s alone", async (_, changes) => {
  const files = edited(base, { [INTERIM]: ["why", "date: 2033-03-01\nwhy"], "trips/1-2032/j.yaml": LATER });
  const folder = await releasedWith(changes, files);
  if (changes["trips/1-2032/j.yaml"] === null) rmSync(join(folder, "content/trips/1-2032/j.yaml"));
  const { stderr } = await runHere(folder, NEXT);
  expect(stderr).toContain("8-2033 C1 P1 in force: 51.5 → 50.9");
  await acknowledge(folder, stderr);
});

test("a laboratory's new name is one warning, whose hint lets it through", async () => {
  const renamed = { "network.yaml": ["LA:", "LAX:"] };
  const { stderr } = await runHere(await releasedWith(renamed), ["check"]);
  expect(stderr.match(/past-rewritten/g)).toHaveLength(1);
  const folder = await releasedWith({
    ...renamed,
    "memo.yaml": (text) => `${text}  - { version: V2, summary: X, ${/corrects: .*/.exec(stderr)[0]} }\n`,
  });
  expect((await runHere(folder, ["release", "--date", "2040-01-01"])).code).toBe(0);
  expect(read(folder, "out/memo.md")).toContain("Corrects the laboratory LAX: why");
});

test("the history names the trips of a leg that `corrects` names alone", async () => {
  const folder = await releasedWith({
    [LEG]: ["128.7", "128.8"],
    "memo.yaml": (text) => `${text}  - { version: V2, summary: X, corrects: [{ leg: NORTH, reason: Slip. }] }\n`,
  });
  await runHere(folder, ["build", "--no-pdf"]);
  expect(read(folder, "out/memo.md")).toContain("Corrects the NORTH leg of 1-2032: Slip.");
});
