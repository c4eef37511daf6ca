import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cggttsLines, splitByConstellation } from "../laboratories/cggtts/lines.ts";
import { openRecord } from "../operations/open-record.ts";
import { load } from "../project/load.ts";
import { listFilesBelow } from "../system/files.ts";
import { git } from "../system/git.ts";
import { packageRoot } from "../system/package.ts";

/** Copies the memorandum and its releases into a repository of two commits. Returns a function that edits one figure. */
export function copyMemorandum(folder: string): () => void {
  for (const top of ["content", "out/releases"].filter((path) => existsSync(join(packageRoot, path))))
    cpSync(join(packageRoot, top), join(folder, top), { recursive: true });
  const FIGURE = /(REFDLY: \d+)\.\d/;
  const files = listFilesBelow(join(folder, "content")).map((path) => join(folder, "content", path));
  const edited = files.findLast((path) => path.endsWith(".yaml") && FIGURE.test(readFileSync(path, "utf8"))) ?? "";
  const edit = (): void =>
    writeFileSync(
      edited,
      readFileSync(edited, "utf8").replace(FIGURE, (figure, whole) => `${whole}.${(Number(figure.at(-1)) + 1) % 10}`),
    );
  git(folder, ["init"]);
  for (const message of ["First", "Second"]) {
    git(folder, ["add", "."]);
    git(folder, ["-c", "user.name=bench", "-c", "user.email=bench@example.invalid", "commit", "-m", message]);
    edit();
  }
  return edit;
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

const DAYS = 1000;
/** A day has 89 tracks of about eight satellites. */
const TRACKS = `\nSAT CL  MJD  STTIME\n${`G08 FF 60000 001000 ${"0".repeat(107)}\n`.repeat(89 * 8)}`;

/** Writes invented CGGTTS files of full size with the project's own values, a thousand days for each receiver. */
export function writeCggttsFiles(folder: string, project: string, count: number): void {
  const { record } = openRecord(load(project));
  const receivers = record.receivers.filter(({ name, inForce }) => name.length === 4 && inForce && !inForce.relative);
  mkdirSync(folder);
  for (let index = 0; index < count; index++) {
    const receiver = receivers[Math.floor(index / DAYS)];
    const [delays] = receiver?.inForce ? splitByConstellation(record, receiver, receiver.inForce) : [];
    if (!receiver?.inForce || !delays) throw new Error("The memorandum has too few receivers for this benchmark.");
    const day = String(index % DAYS).padStart(3, "0");
    // No two headers are alike.
    const lines = [
      "CGGTTS     GENERIC DATA FORMAT VERSION = 2E",
      "REV DATE = 2020-01-01",
      "RCVR = INVENTED",
      "CH = 80",
      "IMS = INVENTED",
      "LAB = INVENTED",
      ...["X", "Y", "Z"].map((axis) => `${axis} = +3000000.00 m`),
      "FRAME = ITRF",
      `COMMENTS = FILE ${index}`,
      ...cggttsLines(receiver.inForce, delays),
      "REF = INVENTED",
      "CKSUM = ",
    ];
    const sum = Buffer.from(lines.join("")).reduce((total, byte) => total + byte, 0);
    writeFileSync(
      join(folder, `GZ${receiver.name}60.${day}`),
      `${lines.join("\n")}${sum.toString(16).toUpperCase().padStart(2, "0")}\n${TRACKS}`,
    );
  }
}
