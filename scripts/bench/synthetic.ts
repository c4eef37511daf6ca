export interface Size {
  trips: number;
  legs: number;
  /** In each leg. */
  receivers: number;
  /** Each pair has a combination. An odd one joins the last pair's constellation. */
  codes: number;
}

function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1);
}

/** Invented content of any size, by path. Every receiver returns in every trip. */
export function syntheticContent({ trips, legs, receivers, codes }: Size): Map<string, string> {
  const names = range(codes).map((code) => `X${code}`);
  const values = (receiver: number, trip: number): string =>
    names
      .map(
        (code, at) =>
          `${code}: ${(((receiver * 37 + at * 11) % 400) - 100 + ((receiver * 7 + trip * trip * (receiver + at)) % 9) / 10).toFixed(1)}`,
      )
      .join(", ");
  const labs = range(legs).flatMap((leg) =>
    range(3).map((lab) => ({
      leg,
      name: `L${leg}${lab}`,
      members: range(receivers).filter((at) => at % 3 === lab - 1),
    })),
  );
  const files = new Map([
    [
      "content/memo.yaml",
      "format: 1\nid: synthetic\ntitle: Invented values\nversions:\n  - { version: V1, date: 2020-01-01, summary: Invented. }\n",
    ],
    [
      "content/signals.yaml",
      range(Math.floor(codes / 2))
        .map(
          (pair) =>
            `S${pair}:\n  codes: { X${2 * pair - 1}: 1575.42, X${2 * pair}: 1176.45${2 * pair + 1 === codes ? `, X${codes}: 1575.42` : ""} }\n  combinations: { Y${pair}: [X${2 * pair - 1}, X${2 * pair}] }\n`,
        )
        .join(""),
    ],
    [
      "content/network.yaml",
      `laboratories:\n  HOME: { receivers: [REF0] }\n${labs.map(({ leg, name, members }) => `  ${name}: { region: R${leg}, group: 1, receivers: [${members.map((at) => `R${leg}N${at}`).join(", ")}] }\n`).join("")}`,
    ],
  ]);
  for (const trip of range(trips)) {
    const year = 2000 + 2 * trip;
    for (const leg of range(legs)) {
      const head =
        trip > 1
          ? "reference: REF0\nadjust: { estimator: mean }\nreceivers:\n"
          : `receivers:\n  REF0: { ${values(0, 0)} }\n`;
      const rows = range(receivers).map(
        (at) =>
          `  R${leg}N${at}: { date: ${year}-06-01, ${values(leg * 100 + at, trip)}, REFDLY: 100.0, CABDLY: 200.0 }\n`,
      );
      files.set(`content/trips/1001-${year}/r${leg}.yaml`, `leg: R${leg}\nphase: ${leg}\n${head}${rows.join("")}`);
    }
  }
  return files;
}
