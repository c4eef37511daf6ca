import { type Content, narrativesOf } from "../content/model.ts";
import { compareText } from "../diagnostics/words.ts";
import { sha256 } from "../system/hash.ts";
import { inputsOf } from "./inputs.ts";

/**
 * Equal for the same data, words and figures, however the YAML is laid out or the Markdown wrapped.
 * Releases store it, so what goes into it is part of the release format.
 */
export function digestOf(content: Content, cells: string): string {
  const inputs = inputsOf(content).map(({ trip, study, receiver, key, value }) =>
    JSON.stringify([trip, study, receiver, key, value]),
  );
  const names = content.trips.flatMap(({ id, legs }) =>
    legs.flatMap(({ leg, receivers }) =>
      receivers.map(({ typedName }) => JSON.stringify([id, leg, typedName.toLowerCase()])),
    ),
  );
  const prose = narrativesOf(content).map(([role, { text }]) => {
    const paragraphs = text
      .replace(/<!--.*?-->/gs, "")
      .trim()
      .split(/\n\s*\n/);
    return JSON.stringify([role, paragraphs.map((paragraph) => paragraph.trim().replace(/[ \t\n]+/g, " "))]);
  });
  return sha256([...[...inputs, ...names, ...prose].sort(compareText), cells].join("\n"));
}
