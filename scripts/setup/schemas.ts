// Rewrites schemas/ from the shapes that validate the content. `npm run schemas` runs it.

import { makeJsonSchemas } from "../content/formats/json-schemas.ts";
import { compile } from "../pipeline/compile.ts";
import { load } from "../project/load.ts";
import { writeTogether } from "../system/files.ts";

const { root, files } = load(".");
const schemas = makeJsonSchemas(compile(files).content.signals);
writeTogether(root, schemas);
console.log(`Wrote ${[...schemas.keys()].join(", ")}`);
