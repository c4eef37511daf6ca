import { join } from "node:path";
import { distinct } from "../../common/lists.ts";
import { SET_UP } from "../../content/formats/shared-keys.ts";
import { type Code, type Signals, signalsShape, toSignals } from "../../content/formats/signals.ts";
import { parseYaml } from "../../content/yaml/tree.ts";
import { attempt } from "../../diagnostics/diagnostic.ts";
import { readIfPresent } from "../../system/files.ts";
import { packageRoot } from "../../system/package.ts";
import { type CodeNames, simplifyHeading } from "./headings.ts";

let shipped: Code[] | undefined;

/** Returns the codes of the signals.yaml that g1memo ships, which has their usual names. */
function readShippedCodes(): Code[] {
  const text = readIfPresent(join(packageRoot, "content/signals.yaml"))?.toString() ?? "";
  const tree = attempt([], () => parseYaml("signals.yaml", text));
  const typed = tree && signalsShape.read(tree, []);
  return (typed && toSignals(typed, [])?.codes) ?? [];
}

function listOtherNames({ name, frequency, otherNames }: Code): string[] {
  shipped ??= readShippedCodes();
  const usual = shipped.find(
    (code) => code.name === name && Number(code.frequency.digits) === Number(frequency.digits),
  );
  // E5 is short for E5a.
  return [...(otherNames ?? usual?.otherNames ?? []), name.replace(/(?<=\d)[a-z]$/i, "")];
}

export function listCodeNames({ codes }: Signals): CodeNames {
  const byName = new Map<string, string[]>();
  for (const code of codes)
    for (const name of listOtherNames(code).map(simplifyHeading))
      byName.set(name, distinct([...(byName.get(name) ?? []), code.name]));
  // A code's own name means nothing else.
  for (const { name } of codes) byName.set(simplifyHeading(name), [name]);
  const names = codes.map(({ name }) => name);
  return {
    codes: names,
    delays: [...names, ...SET_UP],
    constellations: new Map(codes.map(({ name, constellation }) => [name, constellation])),
    byName,
  };
}
