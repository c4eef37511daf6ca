import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, locateOffset } from "../content/decode.ts";
import { getExtension, IMAGE_TYPES } from "../content/file-types.ts";
import type { Files } from "../content/model.ts";
import { fail, type Place } from "../diagnostics/diagnostic.ts";
import { packageRoot } from "../system/package.ts";

const MEDIA_TYPES: Record<string, string> = {
  ...IMAGE_TYPES,
  woff2: "font/woff2",
  woff: "font/woff",
  ttf: "font/ttf",
  otf: "font/otf",
};
export const FOLDER = "templates/";
const STYLE_SHEETS = ["fonts.css", "math.css", "memo.css", "screen.css", "print.css"];

/** Without this style sheet a formula loses its bars and strokes, so a project's templates cannot replace it. */
export function readFormulaStyles(): string {
  return readFileSync(join(packageRoot, "dist/temml.css"), "utf8");
}

export function dataUrl(path: string, bytes: Uint8Array): string {
  const base64 = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
  return `data:${MEDIA_TYPES[getExtension(path)] ?? "application/octet-stream"};base64,${base64}`;
}

/** The files of templates/: the user's own where there are any, and otherwise the shipped ones. */
export class Assets {
  readonly files: Files;
  private readonly texts = new Map<string, string>();

  private joinedStyles?: string;

  constructor(files: Files) {
    this.files = files;
  }

  text(name: string): string {
    const text = this.texts.get(name) ?? decodeText(FOLDER + name, this.bytes(name), []);
    this.texts.set(name, text);
    return text;
  }

  /** Returns the style elements of the page, with the fonts and images that they name inside them. */
  styles(): string {
    this.joinedStyles ??= [readFormulaStyles(), ...STYLE_SHEETS.map((name) => this.style(name))]
      .map((css) => `<style>\n${css}</style>`)
      .join("\n");
    return this.joinedStyles;
  }

  private style(name: string): string {
    const css = this.text(name);
    return css.replace(
      /\/\*.*?\*\/\n?|url\(\s*["']?(?!["']?(?:data:|#))([^"')]+)["']?\s*\)/gs,
      (_, asset: string | undefined, offset: number) =>
        asset ? `url("${this.readDataUrl(asset, locateOffset(FOLDER + name, css, offset))}")` : "",
    );
  }

  readDataUrl(name: string, place: Place): string {
    return dataUrl(name, this.bytes(name.replace(/^\.\//, ""), place));
  }

  private bytes(name: string, place?: Place): Uint8Array {
    const hint = "The memorandum loads nothing from outside. Copy the file into templates/.";
    return this.files.get(FOLDER + name) ?? fail("template", `"${name}" is not a file in templates/.`, hint, place);
  }
}
