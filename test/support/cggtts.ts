const TRACKS =
  "\nSAT CL  MJD  STTIME TRKL ELV AZTH\n             hhmmss  s  .1dg .1dg\nG08 FF 58600 001000  780 245 2954\n";

/** An invented file around these lines of a header, with a true checksum. */
export function cggtts(lines, ending = "\n") {
  const header = [
    "CGGTTS     GENERIC DATA FORMAT VERSION = 2E",
    "REV DATE = 2019-04-01",
    "LAB = TEST",
    "COMMENTS = INVENTED",
    ...lines.trimEnd().split("\n"),
    "REF = UTC(TEST)",
    "CKSUM = ",
  ];
  const sum = [...Buffer.from(header.join(""))].reduce((total, byte) => total + byte, 0) % 256;
  return `${header.join("\n")}${sum.toString(16).toUpperCase().padStart(2, "0")}\n${TRACKS}`.replace(/\n/g, ending);
}
