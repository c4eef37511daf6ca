// Turns memo.md into Typst's source. This is not timed.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [pandoc = "", markdown = "", source = ""] = process.argv.slice(2);
const { convert } = await import(pathToFileURL(pandoc).href);
const { stdout } = await convert({ from: "gfm", to: "typst" }, readFileSync(markdown, "utf8"), {});
const setting =
  '#set page(paper: "a4", margin: 2cm, numbering: "1")\n#set text(size: 10pt)\n#show table: set text(size: 8pt)\n#show figure: set block(breakable: true)\n';
writeFileSync(source, setting + stdout);
