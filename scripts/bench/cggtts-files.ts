import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { byConstellation, cggttsLines } from "../laboratories/cggtts/lines.ts";
import { openRecord } from "../operations/laboratories/open-record.ts";
import { load } from "../project/load.ts";

const DAYS = 1000;
/** A day has 89 tracks of about eight satellites. */
const TRACKS = `\nSAT CL  MJD  STTIME\n${`G08 FF 60000 001000 ${"0".repeat(107)}\n`.repeat(89 * 8)}`;

/** Invented files of full size, with the project's own values: a thousand days for each of as many receivers as it takes. */
export function writeCggttsFiles(folder: string, project: string, count: number): void {
  const { record } = openRecord(load(project));
  const receivers = record.receivers.filter(({ name, inForce }) => name.length === 4 && inForce && !inForce.relative);
  mkdirSync(folder);
  for (let index = 0; index < count; index++) {
    const receiver = receivers[Math.floor(index / DAYS)];
    const [delays] = receiver?.inForce ? byConstellation(record, receiver, receiver.inForce) : [];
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
