import { read as readWorkbook, utils } from "@e965/xlsx";
import { expect, test } from "vitest";
import { attempt } from "../../scripts/diagnostics/diagnostic.ts";
import { listBlocks } from "../../scripts/document/model.ts";
import { parseHeader } from "../../scripts/laboratories/cggtts/header.ts";
import { DelayRecord, listDelays } from "../../scripts/laboratories/record.ts";
import { siteView } from "../../scripts/laboratories/site-view.ts";
import { judge } from "../../scripts/laboratories/verify/judge.ts";
import { makeWorkbook } from "../../scripts/laboratories/workbook.ts";
import { headerLines, lookUp } from "../../scripts/operations/receiver.ts";
import { compile, makeSnapshot } from "../../scripts/pipeline/compile.ts";
import { listMovedValues } from "../../scripts/versions/moved.ts";
import { renderResults } from "../../scripts/versions/results.ts";
import { openSnapshot, storeSnapshot } from "../../scripts/versions/snapshot.ts";
import { cggtts } from "../support/cggtts.ts";
import { CODES, digits, History } from "../support/histories.ts";

const FIRST = Number(process.env.FUZZ_SEED ?? 1);
const SEEDS = Array.from({ length: 20 * Number(process.env.FUZZ_FACTOR ?? 1) }, (_, index) => FIRST + index);
const KEYS = [...CODES, "REFDLY", "CABDLY"];

const collect = (read, keys = KEYS) => Object.fromEntries(keys.flatMap((key) => (read(key) ? [[key, read(key)]] : [])));
const modelled = (state) => collect((key) => state?.values[key] && digits(state.values[key].value));
const tablesOf = ({ memorandum }) => new Map(listBlocks(memorandum, "table").map(({ table }) => [table.id, table]));
const figuresOf = ({ rows }) =>
  rows.map(({ key, cells }) => [key, collect((column) => cells[column].text, Object.keys(cells))]);

function expectOutputsAgree(history, compilation, open) {
  const stored = {
    "snapshot.json": storeSnapshot(makeSnapshot(compilation)),
    "results.json": renderResults(compilation.results),
  };
  const frozen = openSnapshot("V1", new Map(Object.entries(stored).map(([name, text]) => [name, Buffer.from(text)])));
  const sheet = utils.sheet_to_json(readWorkbook(makeWorkbook(frozen), { sheets: 0 }).Sheets["In force"], {
    raw: false,
    range: 2,
  });
  const site = siteView(frozen, undefined).laboratories.flatMap(({ name, receivers }) =>
    receivers.map((each) => ({ ...each, home: name })),
  );
  const table = tablesOf(compilation).get("in-force");
  for (const [id, state] of Object.entries(history.inForce)) {
    const [name, expected] = [history.names[id], modelled(state)];
    const { receiver } = lookUp(open, name);
    const { cells, home } = site.find((each) => each.name.split(" (")[0] === name);
    const row = table.rows.find(({ key }) => key === name);
    const line = sheet.find(({ Receiver }) => Receiver === name);
    const hasCodes = CODES.some((code) => expected[code]);
    expect(
      {
        receiver: receiver.inForce ? listDelays(receiver.inForce) : {},
        homes: [receiver.laboratory, row.group, line.Lab, home],
        calIds: receiver.inForce?.calIds ?? {},
        table: collect((key) => row.cells[key]?.text),
        workbook: collect((key) => line[key]),
        site: collect((key) => cells.find((cell) => cell.key === key)?.text?.replace("−", "-")),
      },
      name,
    ).toEqual({
      receiver: expected,
      homes: Array(4).fill(history.homes[id]),
      calIds: collect((key) => state.values[key]?.calId),
      table: expected,
      workbook: expected,
      site: expected,
    });
    for (const { day, inForce } of history.hasOverlap || id.startsWith("REF") || name !== id
      ? []
      : history.checkpoints) {
      const then = lookUp(open, name, { on: day }).receiver.inForce;
      expect(then ? listDelays(then) : {}, `${name} on ${day}`).toEqual(modelled(inForce[id]));
    }
    const lines = attempt([], () => headerLines(open, { receiver }, "cggtts").text);
    expect(Boolean(lines), name).toBe(hasCodes && !state.relative);
    for (const block of lines?.split("\n\n") ?? []) {
      expect(receiver.inForce.kind).toBe(state.kind);
      expect(judge({ header: parseHeader("file", cggtts(block)), receiver, record: open.record }).verdict, block).toBe(
        "agrees",
      );
    }
  }
}

function expectNothingVanishes(history, open) {
  for (const { id, calId, leg, values, step, laboratory } of history.typed) {
    const { inForce, history: all } = lookUp(open, history.names[id]).receiver;
    const at = all.findIndex((each) => each.calId === calId && each.leg === leg);
    expect([all[at].step, all[at].move?.to], `${id} ${calId}`).toEqual([
      step && collect((code) => code in step && digits(step[code])),
      laboratory,
    ]);
    for (const [key, value] of Object.entries(values)) {
      const where = `${id} ${calId} ${key}`;
      expect(listDelays(all[at])[key], where).toBe(digits(value));
      const next = all.slice(at + 1).find((each) => !each.setAside && each.calIds[key] !== calId);
      // A value is in force, or is set aside, replaced or ended. A set-up delay goes with the calibration that follows.
      if (all[at].setAside) expect(all[at].notes.join(), where).toMatch(/withdrawn|values in the annex are those of/);
      else if (!next) expect(inForce.calIds[key], where).toBe(calId);
      else if (!next.calIds[key] && CODES.includes(key))
        expect([next.ended, next.notes.join()], where).toEqual([
          expect.arrayContaining([key]),
          expect.stringMatching(/ends? here/),
        ]);
    }
  }
}

/** No value leaves unannounced, no notice says that one leaves which stays, and a far value never passes in silence. */
function expectNoSilentChange({ lapses, farValues }, { diagnostics }) {
  const said = (...rules) => diagnostics.flatMap(({ rule, message }) => (rules.includes(rule) ? [message] : []));
  const mentions = (message, ...words) => words.every((word) => message.includes(word));
  for (const { name, calId, key } of lapses)
    expect(
      said("code-ended").some((message) => mentions(message, name, calId, key)) ||
        said("kind-changed").some((message) => mentions(message, name, key)),
      `${name} ${calId} ${key}`,
    ).toBe(true);
  for (const message of said("code-ended"))
    expect(
      lapses.some(({ name, calId, key }) => mentions(message, name, calId, key)),
      message,
    ).toBe(true);
  for (const { name, words } of farValues)
    expect(
      said("code-returns", "large-step").some((message) => mentions(message, name, words)),
      `${name} ${words}`,
    ).toBe(true);
}

function expectPastStays(history, compilation) {
  const count = history.between(1, history.events.length - 1);
  const earlier = compile(history.files(count));
  const open = ["in-force", `${history.events[count].trip}/interim`];
  const now = tablesOf(compilation);
  for (const [id, table] of tablesOf(earlier))
    if (!open.includes(id)) expect(figuresOf(now.get(id)), id).toEqual(figuresOf(table));
  expect(listMovedValues(earlier.results, compilation.results)).toEqual([]);
}

/** With one key taken out, the content is refused, or leaves the same values in force, or moves one that the guard names. */
function expectGuarded(history, compilation) {
  const holders = history.events.flatMap(({ files }) =>
    files.flatMap((file) => [file, ...Object.values(file.receivers ?? file.absolute)]),
  );
  const [holder, key] =
    history.pick(
      holders.flatMap((each) =>
        ["ends", "keeps", "withdrawn", "adopt", "step", "laboratory"].flatMap((name) =>
          each[name] ? [[each, name]] : [],
        ),
      ),
    ) ?? [];
  if (!holder) return;
  delete holder[key];
  const edited = attempt([], () => compile(history.files()));
  const inForce = (side) =>
    JSON.stringify(
      figuresOf(tablesOf(side).get("in-force")).map(([name, cells]) => [name, collect((each) => cells[each])]),
    );
  if (edited && inForce(edited) !== inForce(compilation))
    expect(listMovedValues(compilation.results, edited.results), key).not.toEqual([]);
}

test.each(SEEDS)("invented history %i", (seed) => {
  const history = new History(seed);
  const compilation = compile(history.files());
  const network = compilation.computation.latestNetwork;
  const open = { record: new DelayRecord(makeSnapshot(compilation), network), network };
  expectOutputsAgree(history, compilation, open);
  expectNothingVanishes(history, open);
  expectNoSilentChange(history, compilation);
  expectPastStays(history, compilation);
  const shuffle = (items) =>
    items
      .map((item) => [history.random(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const shuffled = compile(history.files(undefined, shuffle));
  expect([renderResults(shuffled.results), JSON.stringify([...tablesOf(shuffled).values()].map(figuresOf))]).toEqual([
    renderResults(compilation.results),
    JSON.stringify([...tablesOf(compilation).values()].map(figuresOf)),
  ]);
  const notesOf = (side) => [...tablesOf(side).values()].map(({ legend, footnotes }) => [legend, footnotes]);
  expect(notesOf(shuffled)).toEqual(notesOf(compilation));
  expectGuarded(history, compilation);
});

test("these histories have every kind of event", () => {
  const all = SEEDS.flatMap((seed) => Object.entries(new History(seed).seen));
  expect(all.filter(([event]) => !all.some(([other, count]) => other === event && count > 0))).toEqual([]);
});
