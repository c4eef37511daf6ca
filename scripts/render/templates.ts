import Handlebars from "handlebars";
import { Failure, fail, getErrorMessage, startOfFile } from "../diagnostics/diagnostic.ts";
import { type Assets, FOLDER } from "./assets.ts";

function cssString(text: unknown): Handlebars.SafeString {
  const escaped = String(text).replace(/["\\<>&\p{Cc}]/gu, (sign) => `\\${sign.charCodeAt(0).toString(16)} `);
  return new Handlebars.SafeString(`"${escaped}"`);
}

const COMPILER = { knownHelpers: { cssString: true, asset: true }, knownHelpersOnly: true };

// Compiled templates are kept by their text, so that a preview compiles one again only once it has changed.
const compiled = new Map<string, Handlebars.TemplateDelegate>();

export class Templates {
  readonly assets: Assets;

  constructor(assets: Assets) {
    this.assets = assets;
  }

  render(name: string, view: object): string {
    const source = this.assets.text(name);
    const template = compiled.get(source) ?? Handlebars.compile(source, COMPILER);
    compiled.set(source, template);
    const place = startOfFile(FOLDER + name);
    try {
      return template(view, {
        helpers: { cssString, asset: (asset: string) => this.assets.readDataUrl(asset, place) },
      });
    } catch (cause) {
      if (cause instanceof Failure) throw cause;
      const lines = getErrorMessage(cause).split("\n");
      const line = Number(/(?:line | - )(\d+)/.exec(lines[0] ?? "")?.[1] ?? 1);
      const hint = "Correct it, or remove the file to go back to the shipped one.";
      return fail("template", `This template does not work: ${lines.at(-1)}`, hint, { ...place, line });
    }
  }
}
