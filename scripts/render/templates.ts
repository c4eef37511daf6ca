import Handlebars from "handlebars";
import { decodeText, placeAt } from "../content/decode.ts";
import { extensionOf, IMAGE_TYPES } from "../content/layout.ts";
import type { Files } from "../content/model.ts";
import { Failure, fail, messageOf, type Place, startOf } from "../diagnostics/diagnostic.ts";

const MEDIA_TYPES: Record<string, string> = {
  ...IMAGE_TYPES,
  woff2: "font/woff2",
  woff: "font/woff",
  ttf: "font/ttf",
  otf: "font/otf",
};
const FOLDER = "templates/";

export function dataUrl(path: string, bytes: Uint8Array): string {
  const base64 = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
  return `data:${MEDIA_TYPES[extensionOf(path)] ?? "application/octet-stream"};base64,${base64}`;
}

function cssString(text: unknown): Handlebars.SafeString {
  const escaped = String(text).replace(/["\\<>&\p{Cc}]/gu, (sign) => `\\${sign.charCodeAt(0).toString(16)} `);
  return new Handlebars.SafeString(`"${escaped}"`);
}

// By source, so that a preview compiles a template again only once it has changed.
const compiled = new Map<string, Handlebars.TemplateDelegate>();

/** The shipped templates with the user's laid over them, by path. */
export class Templates {
  private readonly files: Files;
  private readonly texts = new Map<string, string>();

  constructor(files: Files) {
    this.files = files;
  }

  text(name: string): string {
    const text = this.texts.get(name) ?? decodeText(FOLDER + name, this.bytes(name), []);
    this.texts.set(name, text);
    return text;
  }

  /** A style sheet with the files that it names inside it. */
  style(name: string): string {
    const css = this.text(name);
    return css.replace(
      /\/\*.*?\*\/\n?|url\(\s*["']?(?!["']?(?:data:|#))([^"')]+)["']?\s*\)/gs,
      (_, asset: string | undefined, offset: number) =>
        asset ? `url("${this.asset(asset, placeAt(FOLDER + name, css, offset))}")` : "",
    );
  }

  render(name: string, view: object): string {
    const source = this.text(name);
    const template = compiled.get(source) ?? Handlebars.compile(source);
    compiled.set(source, template);
    const place = startOf(FOLDER + name);
    try {
      return template(view, { helpers: { cssString, asset: (asset: string) => this.asset(asset, place) } });
    } catch (cause) {
      if (cause instanceof Failure) throw cause;
      const lines = messageOf(cause).split("\n");
      const line = Number(/(?:line | - )(\d+)/.exec(lines[0] ?? "")?.[1] ?? 1);
      const hint = "Correct it, or remove the file to go back to the shipped one.";
      return fail("template", `This template does not work: ${lines.at(-1)}`, hint, { ...place, line });
    }
  }

  private asset(name: string, place: Place): string {
    return dataUrl(name, this.bytes(name.replace(/^\.\//, ""), place));
  }

  private bytes(name: string, place?: Place): Uint8Array {
    const hint = "The memorandum loads nothing from outside. Copy the file into templates/.";
    return this.files.get(FOLDER + name) ?? fail("template", `"${name}" is not a file in templates/.`, hint, place);
  }
}
