const LABELS: [label: string, names: RegExp][] = [
  ["GAL", /^gal(ileo)?$/i],
  ["BDS", /^(bds|bei ?dou|compass)\b/i],
  ["GLO", /^glo(nass)?$/i],
  ["QZS", /^qzss?$/i],
];

/** A constellation as a header names it. */
export function systemLabel(constellation: string): string {
  return LABELS.find(([, names]) => names.test(constellation))?.[0] ?? constellation.toUpperCase();
}

/** Codes must differ across constellations in signals.yaml, so GLONASS's P1 may be GLOP1 there. */
export function codeLabel(code: string, constellation: string): string {
  const label = systemLabel(constellation);
  const rest = code.slice(label.length);
  return code.toUpperCase().startsWith(label) && /^[A-Za-z]\d/.test(rest) ? rest : code;
}
