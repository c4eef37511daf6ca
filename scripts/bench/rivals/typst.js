// Prints Typst's source, tagged.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const [library = "", mainFilePath = "", pdf = ""] = process.argv.slice(2);
const { NodeCompiler } = createRequire(import.meta.url)(library);
writeFileSync(pdf, NodeCompiler.create({ workspace: "." }).pdf({ mainFilePath }, { pdfTags: true }));
