import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { listFilesBelow } from "../system/files.ts";
import { packageRoot } from "../system/package.ts";

/** Copies the memorandum and its releases. Returns a function that edits one figure. */
export function copyMemorandum(folder: string): () => void {
  for (const top of ["content", "out/releases"].filter((path) => existsSync(join(packageRoot, path))))
    cpSync(join(packageRoot, top), join(folder, top), { recursive: true });
  const FIGURE = /(REFDLY: \d+)\.\d/;
  const files = listFilesBelow(join(folder, "content")).map((path) => join(folder, "content", path));
  const edited = files.findLast((path) => path.endsWith(".yaml") && FIGURE.test(readFileSync(path, "utf8"))) ?? "";
  return () =>
    writeFileSync(
      edited,
      readFileSync(edited, "utf8").replace(FIGURE, (figure, whole) => `${whole}.${(Number(figure.at(-1)) + 1) % 10}`),
    );
}

interface Size {
  trips: number;
  legs: number;
  /** In each leg. */
  receivers: number;
  /** Each pair of codes has a combination. An odd code joins the last pair's constellation. */
  codes: number;
}

function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1);
}

/** Returns invented content files of any size, by path. Every receiver takes part in every trip. */
export function makeSyntheticContent({ trips, legs, receivers, codes }: Size): Map<string, string> {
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
