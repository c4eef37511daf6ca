// The least that any check of headers must: it reads the first 4 KB of each file in a folder.
import { closeSync, openSync, readdirSync, readSync } from "node:fs";

const [folder = ""] = process.argv.slice(2);
const start = Buffer.alloc(4096);
for (const name of readdirSync(folder)) {
  const file = openSync(`${folder}/${name}`, "r");
  readSync(file, start, 0, start.length, 0);
  closeSync(file);
}
