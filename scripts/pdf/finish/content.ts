import { compressStream, findReference, latin1, type PdfFile } from "./file.ts";
import { listPages } from "./navigation.ts";

/** A part of a page's drawing. It has an id if a tag can own it, and none if it lies between two such. */
interface Stretch {
  id?: number;
  drawing: string;
}

export interface PageContent {
  page: number;
  stream: string;
  stretches: Stretch[];
  /** The ids of the stretches that hold text or an image, and not just rules and shading. */
  meaningful: Set<number>;
}

const MARK = /\n(?:\/\w+ ?(?:<<(?:\/MCID (\d+))?.*BDC|BMC)|EMC)(?=\n)/g;
/** A step between glyphs needs only thousandths of a pixel. The further digits make up a tenth of the page's bytes. */
const NEEDLESS_DIGITS = /(\.\d{3})\d+ 0 Td/g;
const TEXT_OR_IMAGE = / (?:Tj|TJ|Do)\n/;
const PAINTS = /[ \n](?:Tj|TJ|Do|sh|[fFbB]\*?|[sS])(?:\n|$)/;

function splitIntoStretches(stream: string): Stretch[] {
  const stretches: Stretch[] = [];
  let from = 0;
  let depth = 0;
  let id: number | undefined;
  for (const { 0: mark, 1: opened, index } of stream.matchAll(MARK)) {
    depth += mark === "\nEMC" ? -1 : 1;
    const opensStretch = id === undefined && opened !== undefined && depth <= 1;
    const closesStretch = id !== undefined && depth <= 0;
    if (!opensStretch && !closesStretch) continue;
    stretches.push({ id, drawing: stream.slice(from, index) });
    id = opened === undefined ? undefined : Number(opened);
    from = index + mark.length;
  }
  return [...stretches, { drawing: stream.slice(from) }];
}

export function readContents(file: PdfFile): PageContent[] {
  return listPages(file).map((page) => {
    const stream = file.data(findReference(file.text(page), "Contents"));
    const stretches = splitIntoStretches(stream);
    const ids = stretches.flatMap(({ id, drawing }) => (id !== undefined && TEXT_OR_IMAGE.test(drawing) ? id : []));
    return { page, stream, stretches, meaningful: new Set(ids) };
  });
}

/** Marks as an artifact all that no tag owns: the running heads, rules and shading, and a table's repeated header. */
export function writeContent(
  file: PdfFile,
  { page, stretches }: PageContent,
  roles: readonly (string | undefined)[],
): void {
  let stream = "";
  for (const { id, drawing } of stretches) {
    const role = id === undefined ? undefined : roles[id];
    const artifact = stream === "" ? "/Artifact <</Type /Pagination>> BDC\n" : "\n/Artifact BMC";
    if (role) stream += `\n/${role} <</MCID ${id}>> BDC${drawing}\nEMC`;
    else stream += PAINTS.test(drawing) ? `${artifact}${drawing}\nEMC` : drawing;
  }
  const shortened = stream.replace(NEEDLESS_DIGITS, "$1 0 Td");
  file.set(findReference(file.text(page), "Contents") ?? 0, compressStream("", latin1(shortened)));
}
