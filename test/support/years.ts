// Five invented years after V3.1. Every value here is invented.
import { planLeg } from "../../scripts/import/write/plan-leg.ts";
import { invented } from "./oracle.ts";
import { edited } from "./project.ts";

const APMP = ["TLT3", "NC5G", "IM15", "IM21", "NTP1", "NTP2"];
const EURAMET = ["OPMT", "OP71", "PTBB", "PT09", "RO_7", "RO_9"];
const HELD = { E1: 0, E5a: 0 };
const BEIDOU = { B1C: 0.4, B2a: -1.2 };
const FEW = "settled: { small-ensemble: Few receivers track every code. }";

const flow = (values) =>
  `{ ${Object.entries(values)
    .map(([code, ns]) => `${code}: ${ns.toFixed(1)}`)
    .join(", ")} }`;

/** The content, and beside it the same events as plain data, for the oracle. */
export class Years {
  trips = [{ id: "1001-2020", annex: "Annex 4", legs: [], interims: [] }];

  constructor(files) {
    this.files = files;
  }

  trip(id) {
    if (!this.trips.some((each) => each.id === id))
      this.trips.push({ id, annex: `Annex ${this.trips.length + 4}`, legs: [], interims: [] });
    return this.trips.find((each) => each.id === id);
  }

  edit(changes) {
    this.files = edited(this.files, changes);
  }

  async addLeg(id, name, date, results, { reference = "BP21", totals, ...options } = {}) {
    const codes = [...new Set(Object.values(results).flatMap(Object.keys))];
    const rows = Object.entries(results).map(([receiver, values]) => [
      receiver,
      date,
      totals ? "TOTDLY" : "",
      ...codes.map((code) => values[code]?.toFixed(1) ?? ""),
    ]);
    const bytes = Buffer.from(
      [["System", "Date", "Kind", ...codes], ...rows].map((row) => `${row.join("\t")}\n`).join(""),
    );
    const request = { trip: id, leg: name, table: { name: "table.tsv", bytes }, reference, ...options };
    const plan = await planLeg({ root: "", files: this.files }, request);
    this.files = new Map([...this.files, ...plan.files]);
    const { legs } = this.trip(id);
    const known = legs.find((leg) => leg.name === name);
    if (known)
      for (const [receiver, values] of Object.entries(results))
        known.results[receiver] = { ...known.results[receiver], ...values };
    else
      legs.push({
        name,
        reference,
        results,
        basis: options.adjustLegs,
        fixed: options.hold && { ...HELD },
        adjusted: options.adjust !== "none",
      });
    return plan;
  }

  addInterim(id, file, heading, values) {
    const receivers = Object.entries(values).map(([name, own]) => `  ${name}: ${flow(own)}\n`);
    this.edit({ [`trips/${id}/${file}.yaml`]: `${heading}\nreceivers:\n${receivers.join("")}` });
    this.trip(id).interims.push({ rebase: heading.includes("rebase"), values });
  }
}

/** Each step is released as its version. `corrects` acknowledges what it moves. */
export const STEPS = [
  {
    version: "V3.2",
    date: "2021-05-03",
    summary: "EURAMET leg of 1001-2020 added.",
    live: (years) => years.addLeg("1001-2020", "EURAMET", "2021-03-15", invented(EURAMET, 1), { hold: ["Galileo"] }),
  },
  {
    version: "V3.3",
    date: "2021-08-02",
    summary: "First half of the SIM leg of 1001-2020 added.",
    live: (years) => years.addLeg("1001-2020", "SIM", "2021-06-10", invented(["NIST", "NISG"], 2), { adjust: "none" }),
  },
  {
    version: "V3.4",
    date: "2021-11-02",
    summary: "SIM leg completed, and the study of 1001-2020 added.",
    async live(years) {
      await years.addLeg("1001-2020", "SIM", "2021-09-20", invented(["USN7", "USN8"], 3), {
        update: true,
        totals: true,
      });
      years.edit({ "trips/1001-2020/part.md": (text) => `${text}\n{{study}}\n` });
    },
  },
  {
    version: "V3.5",
    date: "2022-01-10",
    summary: "Report of the SIM leg reissued.",
    corrects: [{ trip: "1001-2020", receiver: "NISG", reason: "The report was reissued." }],
    live: (years) => years.addLeg("1001-2020", "SIM", "2021-06-10", { NISG: { P2: 28.6 } }, { update: true }),
  },
  {
    version: "V4.1",
    date: "2022-10-03",
    summary: "APMP leg of 1001-2022 added, with NTSC in Group 1.",
    async live(years) {
      years.edit({
        "network.yaml": (text) => `${text}changes:\n  - { from: 1001-2022, laboratory: NTSC, group: 1 }\n`,
      });
      await years.addLeg("1001-2022", "APMP", "2022-07-12", invented(APMP, 4), { hold: ["Galileo"] });
    },
  },
  {
    version: "V4.2",
    date: "2023-03-01",
    summary: "EURAMET leg of 1001-2022 added, with PT09 at ROA.",
    async live(years) {
      years.edit({ "network.yaml": (text) => `${text}  - { from: 1001-2022, receiver: PT09, laboratory: ROA }\n` });
      await years.addLeg("1001-2022", "EURAMET", "2023-01-17", invented(EURAMET, 5), {
        adjustLegs: ["APMP", "EURAMET"],
      });
    },
  },
  {
    version: "V4.3",
    date: "2023-09-04",
    summary: "OP71 calibrated again.",
    live: (years) =>
      years.addInterim(
        "1001-2022",
        "op71",
        "interim: 1101-2023\ndate: 2023-08-14\nwhy: Antenna replaced; calibration transferred.",
        { OP71: { P1: 55.9, P2: 54.4, C1: 57.3 } },
      ),
  },
  {
    version: "V4.4",
    date: "2024-01-15",
    summary: "BP25 calibrated as the next reference, in BeiDou too.",
    live(years) {
      years.edit({
        "network.yaml": ["BP21]", "BP21, BP25]"],
        "signals.yaml": (text) =>
          `${text}BeiDou:\n  codes: { B1C: 1575.42, B2a: 1176.45 }\n  combinations: { B3: [B1C, B2a] }\n`,
      });
      const BP25 = { P1: 27.1, P2: 26.0, C1: 29.2, E1: 29.4, E5a: 29.8, B1C: 29.5, B2a: 29.0 };
      years.addInterim(
        "1001-2022",
        "bp25",
        "interim: Reference 2023\ndate: 2023-12-04\nwhy: Calibrated to serve as the new reference.",
        { BP25 },
      );
    },
  },
  {
    version: "V5.1",
    date: "2024-12-02",
    summary: "APMP and EURAMET legs of 1001-2024 added, with BeiDou.",
    async live(years) {
      const options = { reference: "BP25", hold: ["Galileo"] };
      await years.addLeg("1001-2024", "APMP", "2024-05-06", invented(APMP, 6, BEIDOU), options);
      await years.addLeg("1001-2024", "EURAMET", "2024-10-07", invented(EURAMET, 7, BEIDOU), options);
    },
  },
  {
    version: "V5.2",
    date: "2025-06-02",
    summary: "Galileo re-based.",
    live: (years) =>
      years.addInterim(
        "1001-2024",
        "absolute",
        "interim: Absolute 2025\ndate: 2025-04-01\nrebase: true\nwhy: New absolute calibration of the reference.",
        { BP25: { E1: 30.2, E5a: 30.3 } },
      ),
  },
  {
    version: "V6.1",
    date: "2026-04-06",
    summary: "EURAMET leg of 1001-2026 added, with its study.",
    async live(years) {
      await years.addLeg("1001-2026", "EURAMET", "2026-02-09", invented(EURAMET, 8, { E1: 0.8, E5a: 0.5, ...BEIDOU }), {
        reference: "BP25",
        // These invented P1 and P2 happen to repeat the final values of 1001-2020.
        asIs: true,
      });
      years.edit({
        "trips/1001-2026/euramet.yaml": ["receivers:", `${FEW}\nreceivers:`],
        "trips/1001-2026/part.md": "{{study}}\n",
      });
    },
  },
];

/** The content after all the steps, with no release behind them. */
export async function laterYears(files) {
  const years = new Years(files);
  for (const { version, date, summary, live } of STEPS) {
    await live(years);
    years.edit({ "memo.yaml": (text) => `${text}  - { version: ${version}, date: ${date}, summary: "${summary}" }\n` });
  }
  return years.files;
}
