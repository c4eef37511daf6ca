import type { JsonSchema } from "../yaml/shapes.ts";
import { interimShape } from "./interim.ts";
import { legShape } from "./leg.ts";
import { memoShape } from "./memo.ts";
import { networkShape } from "./network.ts";
import { listSignalNames, type Vocabulary } from "./shared-keys.ts";
import { type Signals, signalsShape } from "./signals.ts";
import { transferShape } from "./transfer.ts";

const SCHEMA_FOLDER = "schemas";

/** Returns the comment that points an editor from a YAML file, at `path` in the project, to its schema. */
export function formatSchemaLink(path: string, format: string): string {
  const up = "../".repeat(path.split("/").length - 1);
  return `# yaml-language-server: $schema=${up}${SCHEMA_FOLDER}/${format}.schema.json`;
}

/** Returns the text of each editor schema by its path. They come from the shapes that validate the content. */
export function makeJsonSchemas(signals: Signals): Map<string, string> {
  const vocabulary: Vocabulary = {
    ...listSignalNames(signals),
    receiver: (typed) => typed,
    dropped: () => undefined,
  };
  const schemas: Record<string, JsonSchema> = {
    memo: memoShape.schema,
    network: networkShape.schema,
    signals: signalsShape.schema,
    leg: legShape(vocabulary).schema,
    transfer: transferShape(vocabulary).schema,
    interim: interimShape(vocabulary).schema,
  };
  return new Map(
    Object.entries(schemas).map(([format, schema]) => {
      const whole = { $schema: "http://json-schema.org/draft-07/schema#", title: `g1memo ${format} file`, ...schema };
      return [`${SCHEMA_FOLDER}/${format}.schema.json`, `${JSON.stringify(whole, null, 2)}\n`];
    }),
  );
}
