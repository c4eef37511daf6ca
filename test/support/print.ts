import { PDFArray, PDFDict, PDFDocument, PDFName, PDFNumber } from "pdf-lib";
import { Printer } from "../../scripts/pdf/printer.ts";
import { renderEdition } from "../../scripts/pipeline/edition.ts";
import { renderOutputs } from "../../scripts/pipeline/outputs.ts";
import { loadTemplates } from "../../scripts/project/load.ts";
import { collectImages } from "../../scripts/render/figure-files.ts";
import { renderHtml } from "../../scripts/render/html.ts";
import { afterThisFile } from "./clean-up.ts";
import { readPdf } from "./pdf.ts";
import { folderWith } from "./project.ts";

let passes = 0;
let printer;

/** `change` may alter the memorandum before it is rendered, as a comparison does. */
export function editionOf(files, { templates = {}, change, redline } = {}) {
  const root = folderWith(new Map(Object.entries(templates).map(([name, text]) => [`templates/${name}`, text])));
  const edition = renderEdition({ root, files }, loadTemplates(root));
  if (!change) return edition;
  change(edition.memorandum);
  const options = { templates: edition.templates, figures: collectImages(files), draft: true, redline };
  return { ...edition, page: renderHtml(edition.memorandum, options, []) };
}

/** Prints in this process, with one browser for the whole test file. */
export async function print(files, options) {
  if (!printer) {
    printer = new Printer({ progress: (text) => (passes += Number(text.startsWith("Printing"))) });
    afterThisFile(() => {
      printer.close();
      printer = undefined;
    });
  }
  passes = 0;
  const edition = editionOf(files, options);
  const bytes = (await renderOutputs(edition, printer)).get(edition.pdfName);
  return { ...edition, bytes, passes, ...(await readPdf(bytes)) };
}

/** The text of each marked stretch of a page, by its id, and the text that no tag owns. */
async function markedText(page) {
  const { items } = await page.getTextContent({ includeMarkedContent: true });
  const [texts, open] = [{ artifact: "", loose: "" }, []];
  for (const { type, tag, id, str } of items) {
    if (type === "endMarkedContent") open.pop();
    else if (type) open.push(tag === "Artifact" ? "artifact" : id?.split("mc")[1]);
    else {
      const owner = open.find(Boolean) ?? "loose";
      texts[owner] = (texts[owner] ?? "") + str;
    }
  }
  return texts;
}

/** The tags as a screen reader finds them, read by other libraries than our own code. */
export async function readTags({ bytes, document }) {
  const file = await PDFDocument.load(bytes, { updateMetadata: false, parseSpeed: Number.POSITIVE_INFINITY });
  const refs = file.getPages().map(({ ref }) => ref);
  const marked = await Promise.all(refs.map(async (_, at) => markedText(await document.getPage(at + 1))));
  const entry = (dictionary, key) => dictionary.lookup(PDFName.of(key));
  const all = [];
  const read = (dictionary) => {
    const tag = { dictionary, role: entry(dictionary, "S").decodeText(), kids: [], text: "", links: [] };
    all.push(tag);
    for (const key of ["Alt", "ID"]) tag[key.toLowerCase()] = entry(dictionary, key)?.decodeText();
    tag.attribute = (key) => entry(dictionary, "A")?.lookup(PDFName.of(key));
    const kids = entry(dictionary, "K");
    for (const kid of kids instanceof PDFArray ? kids.asArray().map((each) => file.context.lookup(each)) : []) {
      if (kid instanceof PDFDict && entry(kid, "S")) {
        tag.kids.push(read(kid));
        tag.text += tag.kids.at(-1).text;
      } else if (kid instanceof PDFDict && entry(kid, "Obj")) tag.links.push(entry(kid, "Obj"));
      else {
        const [holder, id] = kid instanceof PDFNumber ? [dictionary, kid] : [kid, entry(kid, "MCID")];
        tag.text += marked[refs.indexOf(holder.get(PDFName.of("Pg")))][id.asNumber()] ?? "";
      }
    }
    return tag;
  };
  read(entry(entry(file.catalog, "StructTreeRoot"), "K"));
  const xmp = Buffer.from(entry(file.catalog, "Metadata").contents).toString();
  return { file, marked, xmp, all, entry, having: (role) => all.filter((tag) => tag.role === role) };
}
