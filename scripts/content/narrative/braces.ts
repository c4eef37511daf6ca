import type { Node } from "mdast";
import type { Extension as TreeExtension } from "mdast-util-from-markdown";
import type { Code, Extension, State, Tokenizer } from "micromark-util-types";
import type { Place } from "../../diagnostics/diagnostic.ts";
import type { Directive } from "./directive.ts";

/** A `{{…}}` in the prose. */
export interface Braces extends Node {
  type: "braces";
  source: string;
  place: Place;
  /** Missing where the source is not understood. */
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

const [OPEN, CLOSE] = [123, 125];

/** A token of its own, so that a * or _ between the braces is never taken for emphasis. Left open, it runs to the paragraph's end. */
const tokenize: Tokenizer = (effects, ok, nok) => {
  let before: Code = null;
  const finish = (): void => {
    effects.exit("braces");
  };
  const lineStart: State = (code) => {
    if (code === null) {
      finish();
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
    finish();
    return ok;
  };
  return (code) => {
    effects.enter("braces");
    effects.enter("bracesText");
    effects.consume(code);
    return (second) => (second === OPEN ? inside(second) : nok(second));
  };
};

// Indented code and HTML blocks would swallow a {{…}} without a word.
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
