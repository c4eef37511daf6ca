// Teaches the Markdown parser to read each {{…}} as one node.
import type { Node } from "mdast";
import type { Extension as TreeExtension } from "mdast-util-from-markdown";
import type { Code, Extension, State, Tokenizer } from "micromark-util-types";
import type { Place } from "../../diagnostics/diagnostic.ts";
import type { Directive } from "./directive.ts";

/** One `{{…}}` in the prose. */
export interface Braces extends Node {
  type: "braces";
  source: string;
  place: Place;
  /** Missing if the source was not understood. */
  directive?: Directive;
}

declare module "mdast" {
  interface PhrasingContentMap {
    braces: Braces;
  }
  interface RootContentMap {
    braces: Braces;
  }
}

declare module "micromark-util-types" {
  interface TokenTypeMap {
    braces: "braces";
    bracesText: "bracesText";
  }
}

const OPEN = "{".charCodeAt(0);
const CLOSE = "}".charCodeAt(0);

/** Reads a `{{…}}` as one token, so no * or _ in it means emphasis. An open one runs to the paragraph's end. */
const tokenize: Tokenizer = (effects, ok, nok) => {
  let before: Code = null;
  const lineStart: State = (code) => {
    if (code === null) {
      effects.exit("braces");
      return ok(code);
    }
    // Micromark gives line ends the codes below -2, and wants a token for each.
    if (code < -2) {
      effects.enter("lineEnding");
      effects.consume(code);
      effects.exit("lineEnding");
      return lineStart;
    }
    effects.enter("bracesText");
    return inside(code);
  };
  const inside: State = (code) => {
    if (code === null || code < -2) {
      effects.exit("bracesText");
      before = null;
      return lineStart(code);
    }
    effects.consume(code);
    const closed = code === CLOSE && before === CLOSE;
    before = code;
    if (!closed) return inside;
    effects.exit("bracesText");
    effects.exit("braces");
    return ok;
  };
  return (code) => {
    effects.enter("braces");
    effects.enter("bracesText");
    effects.consume(code);
    return (second) => (second === OPEN ? inside(second) : nok(second));
  };
};

// Indented code and HTML blocks are turned off, since they would silently swallow a {{…}}.
export const bracesSyntax: Extension = {
  text: { [OPEN]: { name: "braces", tokenize } },
  disable: { null: ["codeIndented", "htmlFlow"] },
};

export const bracesToTree: TreeExtension = {
  enter: {
    braces(token) {
      const place = { file: "", line: token.start.line, column: token.start.column };
      this.enter({ type: "braces", source: this.sliceSerialize(token), place }, token);
      this.buffer();
    },
  },
  exit: {
    braces(token) {
      this.resume();
      this.exit(token);
    },
  },
};
