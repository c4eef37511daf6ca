/** Keys that an author may well guess, or put in the wrong file, each with the way to say it. */
const GUESSES: [keys: RegExp, hint: string][] = [
  [
    /^(steps?|jump|shift|firmware|delta|previous)$/,
    'A known jump is "step: { P2: 2.9 }", beside a receiver of an interim file. In a leg it goes inside "previous".',
  ],
  [
    /^offsets?$/,
    'A result measured against the values entered in the receiver is "relative: true". A known jump is "step", in an interim file.',
  ],
  [
    /^(lab|laboratory|moves?|moved|loan|lent|at|until)$/,
    'A move is "laboratory: NAME", beside a receiver of an interim file. A loan is two such files: one out, and one back.',
  ],
  [
    /^absolute$/,
    'Write "absolute: true" beside a receiver of an interim file, or list the receiver under "absolute" in a transfer.',
  ],
  [/^(retired?|removed?|stopped|broken)$/, 'To retire a receiver, give it "ends: all" in an interim file.'],
  [
    /^(leaves|left|active|member)$/,
    'A laboratory that leaves gets a line with "group: none", under "changes" in network.yaml.',
  ],
  [
    /^(hold|held)$/,
    'To hold a constellation in one leg, write "fixed" and "why" inside "adjust". For every new leg, give it "hold" in signals.yaml.',
  ],
];

export function explainWrongKey(key: string): string | undefined {
  return GUESSES.find(([keys]) => keys.test(key.toLowerCase()))?.[1];
}
