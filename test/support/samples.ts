import { edited, small } from "./project.ts";

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="40"><circle cx="20" cy="20" r="15"/></svg>';

export function withProse(text) {
  return edited(small, { "introduction.md": `# Introduction\n\n${text}\n`, "dot.svg": SVG });
}

/** Every kind of thing that the prose can hold. */
export const richProse = withProse(
  [
    "Some `code`, *stress*, **weight** and [a link](https://example.org/a_(b)).",
    "![A dot](dot.svg)",
    "| A | B | |\n|--|--:|--|\n| 1 | | 3 |\n| | | |",
    "1. One\n   - Inside\n2. Two\n\n- [x] Done",
    "> Quoted.",
    "```\nlet a\n```",
    "```math\n\\sum_k \\left(\\frac{\\frac{a}{b}}{\\frac{c}{\\frac{d}{e}}}\\right) \\underbrace{x+y+z}\n```",
    "#### Deep\n\nText.",
  ].join("\n\n"),
);

const paragraph = (value) => ({ type: "paragraph", children: [{ type: "text", value }] });

/** Gives the first section one note for each of its paragraphs. */
export function addNotes({ sections: [{ blocks }] }, textOf = (number) => `Invented note ${number}.`) {
  const cited = blocks.filter(({ node }) => node?.type === "paragraph");
  const notes = cited.map(({ node }, at) => {
    node.children.push({ type: "footnoteReference", identifier: `${at + 1}`, label: `${at + 1}` });
    return { number: at + 1, children: [paragraph(textOf(at + 1))] };
  });
  blocks.push({ type: "footnotes", notes });
}

export const FRONT = {
  authors: ["First Author", "Sécond <Author> & (co)"],
  affiliation: "Invented Institute",
  number: "TM 000",
  logo: { path: "content/dot.svg", alt: "The invented logo" },
};
