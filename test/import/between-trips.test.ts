// What the imports know of the events between trips. Every value is invented.
import { expect, test } from "vitest";
import { load } from "../../scripts/project/load.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { cellsOf, edited, folderWith, LEG, read } from "../support/project.ts";
import { base, withInterim } from "../support/record.ts";

const withTable = (files, table) => folderWith(new Map([...files, ["t.csv", table]]));
const INTERIM = ["add-interim", "Firmware", "t.csv", "--why", "New firmware.", "--date", "2033-06-01"];
const NEXT = ["add-leg", "1-2034", "N", "t.csv"];

test("add-interim --step writes a step, and prints the value that it leads to", async () => {
  const folder = withTable(base, "Receiver,P2,CABDLY\nA1,2.9,80.0\n");
  const { stdout } = await succeedHere(folder, [...INTERIM, "--step"]);
  expect(read(folder, "content/trips/1-2032/firmware.yaml")).toContain("A1: { step: { P2: 2.9 }, CABDLY: 80.0 }");
  expect(stdout).toContain("A1: A step of +2.9 ns in P2 (from 21.0 to 23.9 ns)");
  expect(cellsOf(load(folder).files)).toMatchObject({ "1 A1 P1": "20.1", "1 A1 P2": "23.9", "1 A1 Cal_Id": "1-2032" });
});

test("whole delays given as steps do not pass in silence, and a step needs its date", async () => {
  const folder = withTable(base, "Receiver,P1,P2\nB1,40.5,43.9\n");
  expect((await runHere(folder, [...INTERIM, "--step", "--dry-run"])).stderr).toMatch(/unfit-figures|large-step/);
  const undated = await runHere(withTable(base, "Receiver,P2\nA1,2.9\n"), [...INTERIM.slice(0, 5), "--step"]);
  expect(undated).toMatchObject({ code: 1, stderr: expect.stringContaining("Add --date.") });
});

test.each([
  [[...INTERIM, "--kind", "offset"], "Receiver,P2\nA1,2.9\n", "A1, from Firmware on: P1 20.1"],
  [NEXT, "Receiver,P1\nA1,20.3\n", "A1, from 1-2034 on: P2 21.0"],
])("%j lists what stops being in force", async (command, table, line) => {
  const { stdout, stderr } = await succeedHere(withTable(base, table), command);
  expect([stdout, stderr]).toEqual([
    expect.stringContaining(`No longer in force (ns):\n  ${line}`),
    expect.stringContaining("[code-ended]"),
  ]);
});

test("a retired receiver meets its last values, as a notice, and is told how to count again", async () => {
  const { stderr } = await succeedHere(withTable(withInterim("B1: { ends: all }"), "Receiver,P1\nB1,-40.3\n"), NEXT);
  expect(stderr).toMatch(/B1 has had no value in force since 9-2033.*previous: \{ from: B1.*was 40\.3 ns in 1-2032/s);
  expect(stderr).not.toContain("cannot check");
});

test("a table may name the laboratory that a receiver has moved to", async () => {
  const moved = withInterim("A1: { laboratory: LB }");
  for (const command of [INTERIM, NEXT])
    expect((await runHere(withTable(moved, "Lab,Receiver,P1,P2\nLB,A1,20.4,21.3\n"), command)).code).toBe(0);
});

test("a standing hold fixes each new leg with its reason, and no stored one", async () => {
  const held = edited(base, {
    "signals.yaml": (text) =>
      `${text}  hold: It is absolute.\nGalileo:\n  codes: { E1: 1575.42 }\n  hold: Unmeasured.\n`,
    [LEG]: ["adjust: none", "adjust: { estimator: mean }"],
  });
  const folder = withTable(held, "Receiver,P1,P2\nA1,20.7,21.4\n");
  await succeedHere(folder, [...NEXT, "--hold", "GPS"]);
  expect(read(folder, "content/trips/1-2034/n.yaml")).toContain("fixed: { GPS: 0 }, why: It is absolute. }");
  await succeedHere(folder, ["add-leg", "1-2032", "NORTH", "t.csv", "--update", "--as-is"]);
  expect(read(folder, `content/${LEG}`)).toContain("adjust: { estimator: mean }\n");
});

test("a figure apart from its row may be real, so alone it is a notice", async () => {
  const { stderr } = await succeedHere(withTable(base, "Receiver,P1,P2\nB1,40.5,47.9\n"), [...NEXT, "--dry-run"]);
  expect(stderr).toContain("notice: Cell C2: B1 has 47.9 in P2, where the record has 41.0.");
});
