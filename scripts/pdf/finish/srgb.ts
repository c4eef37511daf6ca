// The colour profile of the sRGB standard (IEC 61966-2-1), in the format of ICC version 2.

/** As X, Y and Z. The primaries are adapted to the white of D50, as the format asks. */
const D50 = [0.9642, 1, 0.82491];
const COLOURS = {
  wtpt: [0.95045, 1, 1.08905],
  rXYZ: [0.43607, 0.22249, 0.01392],
  gXYZ: [0.38515, 0.71687, 0.09708],
  bXYZ: [0.14307, 0.06061, 0.7141],
};
const CURVE_POINTS = 256;
export const SRGB = "sRGB IEC61966-2.1";

function integers(size: 2 | 4, values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(size * values.length);
  for (const [at, value] of values.entries()) bytes.writeUIntBE(Math.round(value), size * at, size);
  return bytes;
}

function fixed(values: readonly number[]): Buffer {
  return integers(
    4,
    values.map((value) => value * 0x10000),
  );
}

/** Padded to a multiple of four bytes. */
function element(type: string, ...parts: Buffer[]): Buffer {
  const bytes = Buffer.concat([Buffer.from(type), Buffer.alloc(4), ...parts]);
  return Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
}

export function srgbProfile(): Buffer {
  const levels = Array.from({ length: CURVE_POINTS }, (_, at) => at / (CURVE_POINTS - 1));
  const light = levels.map((level) => 0xffff * (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4));
  const curve = element("curv", integers(4, [CURVE_POINTS]), integers(2, light));
  const elements: [string, Buffer][] = [
    ["desc", element("desc", integers(4, [SRGB.length + 1]), Buffer.from(SRGB), Buffer.alloc(79))],
    ["cprt", element("text", Buffer.from("No copyright\0"))],
    ...Object.entries(COLOURS).map(([name, colour]): [string, Buffer] => [name, element("XYZ ", fixed(colour))]),
    ...["rTRC", "gTRC", "bTRC"].map((name): [string, Buffer] => [name, curve]),
  ];
  const header = Buffer.alloc(128);
  let size = header.length + 4 + 12 * elements.length;
  const table = elements.flatMap(([name, { length }]) => {
    size += length;
    return [Buffer.from(name), integers(4, [size - length, length])];
  });
  header.set(integers(4, [size, 0, 0x02100000]));
  header.write("mntrRGB XYZ ", 12);
  header.set(integers(2, [2000, 1, 1]), 24);
  header.write("acsp", 36);
  header.set(fixed(D50), 68);
  return Buffer.concat([header, integers(4, [elements.length]), ...table, ...elements.map(([, bytes]) => bytes)]);
}
