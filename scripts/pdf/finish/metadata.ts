import { escapeXml } from "../../common/text.ts";
import { compressStream, type PdfFile, pdfDate, pdfString } from "./file.ts";

// The PDF carries the colour profile of the sRGB standard (IEC 61966-2-1), in the format of ICC version 2.

/** Colours are given as X, Y and Z. The primaries are adapted to the white of D50, as the format asks. */
const D50 = [0.9642, 1, 0.82491];
const COLOURS = {
  wtpt: [0.95045, 1, 1.08905],
  rXYZ: [0.43607, 0.22249, 0.01392],
  gXYZ: [0.38515, 0.71687, 0.09708],
  bXYZ: [0.14307, 0.06061, 0.7141],
};
const CURVE_POINTS = 256;
const SRGB = "sRGB IEC61966-2.1";

function encodeIntegers(size: 2 | 4, values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(size * values.length);
  for (const [at, value] of values.entries()) bytes.writeUIntBE(Math.round(value), size * at, size);
  return bytes;
}

function encodeFixed(values: readonly number[]): Buffer {
  const scaled = values.map((value) => value * 0x10000);
  return encodeIntegers(4, scaled);
}

/** Makes one entry of the profile, padded to a multiple of four bytes. */
function makeEntry(type: string, ...parts: Buffer[]): Buffer {
  const bytes = Buffer.concat([Buffer.from(type), Buffer.alloc(4), ...parts]);
  return Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
}

function makeSrgbProfile(): Buffer {
  const levels = Array.from({ length: CURVE_POINTS }, (_, at) => at / (CURVE_POINTS - 1));
  const light = levels.map((level) => 0xffff * (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4));
  const curve = makeEntry("curv", encodeIntegers(4, [CURVE_POINTS]), encodeIntegers(2, light));
  const elements: [string, Buffer][] = [
    ["desc", makeEntry("desc", encodeIntegers(4, [SRGB.length + 1]), Buffer.from(SRGB), Buffer.alloc(79))],
    ["cprt", makeEntry("text", Buffer.from("No copyright\0"))],
    ...Object.entries(COLOURS).map(([name, colour]): [string, Buffer] => [
      name,
      makeEntry("XYZ ", encodeFixed(colour)),
    ]),
    ...["rTRC", "gTRC", "bTRC"].map((name): [string, Buffer] => [name, curve]),
  ];
  const header = Buffer.alloc(128);
  let size = header.length + 4 + 12 * elements.length;
  const table = elements.flatMap(([name, { length }]) => {
    size += length;
    return [Buffer.from(name), encodeIntegers(4, [size - length, length])];
  });
  header.set(encodeIntegers(4, [size, 0, 0x02100000]));
  header.write("mntrRGB XYZ ", 12);
  header.set(encodeIntegers(2, [2000, 1, 1]), 24);
  header.write("acsp", 36);
  header.set(encodeFixed(D50), 68);
  return Buffer.concat([header, encodeIntegers(4, [elements.length]), ...table, ...elements.map(([, bytes]) => bytes)]);
}

export interface Metadata {
  title: string;
  version: string;
  notice?: string;
  authors?: string[];
  affiliation?: string;
  /** The memorandum's own number, not its version. */
  number?: string;
  /** Stands for every date in the file, so that the bytes do not depend on the clock. */
  date?: string;
}

export const NO_DATE = "1970-01-01";
const CREATOR = "g1memo";

const NAMESPACES = {
  dc: "http://purl.org/dc/elements/1.1/",
  xmp: "http://ns.adobe.com/xap/1.0/",
  pdf: "http://ns.adobe.com/pdf/1.3/",
  pdfaid: "http://www.aiim.org/pdfa/ns/id/",
  pdfuaid: "http://www.aiim.org/pdfua/ns/id/",
  pdfaExtension: "http://www.aiim.org/pdfa/ns/extension/",
  pdfaSchema: "http://www.aiim.org/pdfa/ns/schema#",
  pdfaProperty: "http://www.aiim.org/pdfa/ns/property#",
};

/** PDF/A is older than PDF/UA, and has to be told what its mark means. */
const DECLARATION = `<pdfaid:part>3</pdfaid:part>
<pdfaid:conformance>A</pdfaid:conformance>
<pdfuaid:part>1</pdfuaid:part>
<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">
<pdfaSchema:schema>PDF/UA identification</pdfaSchema:schema>
<pdfaSchema:namespaceURI>${NAMESPACES.pdfuaid}</pdfaSchema:namespaceURI>
<pdfaSchema:prefix>pdfuaid</pdfaSchema:prefix>
<pdfaSchema:property><rdf:Seq><rdf:li rdf:parseType="Resource">
<pdfaProperty:name>part</pdfaProperty:name>
<pdfaProperty:valueType>Integer</pdfaProperty:valueType>
<pdfaProperty:category>internal</pdfaProperty:category>
<pdfaProperty:description>The part of ISO 14289 that the file meets</pdfaProperty:description>
</rdf:li></rdf:Seq></pdfaSchema:property>
</rdf:li></rdf:Bag></pdfaExtension:schemas>`;

function formatRdfList(kind: "Alt" | "Seq" | "Bag", items: readonly string[]): string {
  const language = kind === "Alt" ? ' xml:lang="x-default"' : "";
  return `<rdf:${kind}>${items.map((item) => `<rdf:li${language}>${escapeXml(item)}</rdf:li>`).join("")}</rdf:${kind}>`;
}

function formatXmpPacket(properties: Record<string, string | undefined>, declared: boolean): string {
  const lines = Object.entries(properties).flatMap(([name, value]) => (value ? `<${name}>${value}</${name}>` : []));
  const body = [...lines, ...(declared ? [DECLARATION] : [])].join("\n");
  const used = Object.entries(NAMESPACES).filter(([prefix]) => body.includes(`<${prefix}:`));
  return `<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" ${used.map(([prefix, address]) => `xmlns:${prefix}="${address}"`).join(" ")}>
${body}
</rdf:Description></rdf:RDF></x:xmpmeta>
<?xpacket end="w"?>`;
}

/** Writes the Info dictionary, the same in XMP, and the colour space. `declared` claims the two standards. */
export function writeMetadata(file: PdfFile, metadata: Metadata, declared: boolean): void {
  const { version, notice, authors = [], affiliation, number, date = NO_DATE } = metadata;
  const info = {
    Title: `${metadata.title}, ${version}`,
    Author: authors.join("; "),
    Subject: [number && `Memorandum ${number}.`, `Version ${version}.`, notice].filter(Boolean).join(" "),
    Keywords: [number, version].filter(Boolean).join(", "),
    Creator: CREATOR,
    Producer: /\/Producer \(([^)]*)\)/.exec(file.text(file.info))?.[1],
    Affiliation: affiliation,
  };
  const entries = Object.entries(info).flatMap(([key, value]) => (value ? `/${key} ${pdfString(value)}` : []));
  file.set(file.info, `<<${entries.join("\n")}\n/CreationDate ${pdfDate(date)}\n/ModDate ${pdfDate(date)}>>`);

  const properties = {
    "dc:format": "application/pdf",
    "dc:title": formatRdfList("Alt", [info.Title]),
    "dc:description": formatRdfList("Alt", [info.Subject]),
    "dc:creator": info.Author && formatRdfList("Seq", authors),
    "dc:publisher": affiliation && formatRdfList("Bag", [affiliation]),
    "dc:identifier": number && escapeXml(number),
    "pdf:Keywords": escapeXml(info.Keywords),
    "pdf:Producer": info.Producer && escapeXml(info.Producer),
    "xmp:CreatorTool": CREATOR,
    "xmp:CreateDate": `${date}T00:00:00Z`,
    "xmp:ModifyDate": `${date}T00:00:00Z`,
  };
  const stream = Buffer.from(formatXmpPacket(properties, declared));
  const xmp = file.add({ text: `<</Type /Metadata /Subtype /XML /Length ${stream.length}>>`, stream });
  const profile = file.add(compressStream("/N 3 ", makeSrgbProfile()));
  const intent = `/Type /OutputIntent /S /GTS_PDFA1 /OutputConditionIdentifier (${SRGB}) /DestOutputProfile ${profile} 0 R`;
  file.extend(file.root, `/Metadata ${xmp} 0 R\n/OutputIntents [<<${intent}>>]`);
  const catalog = file.text(file.root);
  if (!catalog.includes("/Lang ")) file.extend(file.root, "/Lang (en)");
  if (!catalog.includes("/ViewerPreferences ")) file.extend(file.root, "/ViewerPreferences <</DisplayDocTitle true>>");
}
