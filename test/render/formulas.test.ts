import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parseNarrative } from "../../scripts/content/narrative/parse.ts";
import { listNodes } from "../../scripts/content/narrative/walk.ts";
import { openBrowser } from "../support/browser.ts";
import { editionOf, print, readTags } from "../support/print.ts";
import { markdownOf } from "../support/project.ts";
import { withProse } from "../support/samples.ts";

const tex = String.raw;

/** The text, with each formula in a line between ⟨ ⟩ and each displayed one between ⟦ ⟧, and the rules reported. */
function parsed(text) {
  const diagnostics = [];
  const shown = listNodes(parseNarrative("a.md", text, diagnostics).tree).map(({ type, lang, value, source }) =>
    type === "formula" ? `⟨${value}⟩` : lang === "math" ? `⟦${value}⟧` : (value ?? source ?? ""),
  );
  return [shown.join(""), ...diagnostics.map(({ rule, place }) => `${rule} ${place.line}:${place.column}`)];
}

test.each([
  ["$f_1^2$ and $f_2^2$, $k$, $`n`$", "⟨f_1^2⟩ and ⟨f_2^2⟩, ⟨k⟩, ⟨n⟩"],
  [tex`5$\,\mu$s, $a*b*c$, $\frac{{a}}{b}$`, tex`5⟨\,\mu⟩s, ⟨a*b*c⟩, ⟨\frac{{a}}{b}⟩`],
  ["$TOTDLY = SYSDLY - REFDLY$", "⟨TOTDLY = SYSDLY - REFDLY⟩"],
  ["So $$a_1$$ holds.", "So⟦a_1⟧holds."],
  ["So\n$$\na\n- b\n=\nc\n$$\nholds.", "So⟦a\n- b\n=\nc⟧holds."],
  ["> $$a\n> + b$$", "⟦a\n+ b⟧"],
  ["1. $$\n   a\n   $$", "⟦a⟧"],
  ["# Of $$x$$", "Of ⟨x⟩"],
  ["| a | b |\n|-|-|\n| $|x|$ | $\\|y\\|$ |", "ab⟨|x|⟩⟨|y|⟩"],
  ["It costs $5, and $x$ is $6.", "It costs $5, and ⟨x⟩ is $6."],
  ["`$x$` and \\$y\\$\n\n~~~\n$z^2$\n~~~", "$x$ and $y$$z^2$"],
])("%j is read as %j", (text, expected) => expect(parsed(text)).toEqual([expected]));

test.each(["$5 and $10", "$5-$10", "US$ 5 or US$ 6", "5$ or 6$", "$5 for CAL_ID, and $6", "$$ or $$$"])(
  "%j stays text",
  (text) => expect(parsed(text)).toEqual([text]),
);

test.each([
  ["A $ x^2 $.", "markup 1:3"],
  ["$$\na\n\nb $$.", "markup 1:1"],
  [tex`A \(x^2\).`, "markup 1:3"],
  [tex`\begin{equation} a \end{equation}`, "markup 1:1"],
  ["$x = {{mean P1}}$", "markup 1:1"],
  ["$5 ns$", "markup 1:1"],
  ["$HOME/$USER", "markup 1:1"],
  ["| US$/m | US$/kg |\n|-|-|", undefined],
  [tex`A $\nosuch$.`, "formula-misprint 1:3"],
])("%j is no formula, and gives %s", (text, expected) => {
  const [shown, first] = parsed(text);
  expect([/[⟨⟦]/.test(shown), first]).toEqual([false, expected]);
});

test.each([
  ["u = 5% x", tex`u = 5\% x`],
  [tex`\eqref{a}`, tex`a \tag{1}`],
  [tex`a \\ b`, tex`\begin{aligned} a \\ b \end{aligned}`],
  [tex`\begin{multline} a \\ b \end{multline}`, tex`\begin{multline*} a \\ b \end{multline*}`],
  ["x = {{mean P1}}", "x = { {mean P1}}"],
])("%j would print wrongly, and the hint mends it", (wrong, right) => {
  const misprints = (formula) =>
    editionOf(withProse(`~~~math\n${formula}\n~~~`)).diagnostics.filter(({ rule }) => rule === "formula-misprint");
  expect(misprints(wrong)).toMatchObject([{ severity: "warning", place: { line: 3 } }]);
  expect(misprints(right)).toEqual([]);
});

test("a bar in a formula does not cut a cell of memo.md", () =>
  expect(markdownOf(withProse("| a |\n|-|\n| $|x|$ |"))).toContain("| $`\\|x\\|`$ |"));

describe("under a project's own memo.css", () => {
  const MARKS = tex`overline underline cancel bcancel xcancel sout boxed cancelto{} widehat widetilde`.split(" ");
  // Each mark stands on nothing and has a colour of its own, so any pixel of that colour is the mark.
  const colours = Array.from({ length: MARKS.length + 2 }, (_, at) => [200, 10 + 15 * at, 200 - 15 * at]);
  const paint = (at, what) => tex`\textcolor{#${Buffer.from(colours[at]).toString("hex")}}{${what}}`;
  const rule = (at, width) => paint(MARKS.length + at, tex`\rule{${width}em}{1ex}`);
  const text = [
    "## The mean $\\overline{x}^2$",
    ...MARKS.map((mark, at) => `$${paint(at, `\\${mark}{\\phantom{XXX}}`)}$`),
    tex`$$\begin{align} ${rule(0, 1)} &= a \\ ${rule(1, 6)} &= b \end{align}$$`,
    tex`$\boldsymbol{\mu} \sim \mathcal{N} \mathbb{E} \mathsf{T} \lesssim \Longrightarrow \widetilde{abc}$ $\reflectbox{R}$`,
  ].join("\n\n");
  let [browser, pdf] = [];
  beforeAll(async () => {
    const templates = { "memo.css": 'body { font-family: "Memo Serif" } math { font-family: "Memo Math" }' };
    [browser, pdf] = await Promise.all([openBrowser(), print(withProse(text), { templates })]);
  });
  afterAll(() => browser.close());

  /** Draws a picture, or the first page of a PDF, and gives the last column of pixels that has each colour. */
  async function findRightEdges(base64, colours, library) {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const context = Object.assign(document.createElement("canvas"), { width: 2400, height: 4500 }).getContext("2d");
    if (library) {
      const { getDocument } = await import(URL.createObjectURL(new Blob([library], { type: "text/javascript" })));
      const first = await (await getDocument({ data: bytes }).promise).getPage(1);
      await first.render({ canvasContext: context, viewport: first.getViewport({ scale: 4 }), intent: "print" })
        .promise;
    } else context.drawImage(await createImageBitmap(new Blob([bytes])), 0, 0);
    const { data } = context.getImageData(0, 0, 2400, 4500);
    const edges = colours.map(() => 0);
    for (let at = 0; at < data.length; at += 4) {
      if (Math.abs(data[at] - 200) > 2) continue;
      const found = colours.findIndex((colour) => colour.every((part, index) => Math.abs(data[at + index] - part) < 3));
      if (found >= 0) edges[found] = Math.max(edges[found], (at / 4) % 2400);
    }
    return edges;
  }

  test.each(["PDF", "HTML"])("the %s draws every bar and stroke, and lines up an align", async (kind) => {
    const page = await browser.newPage();
    let picture = Buffer.from(pdf.bytes).toString("base64");
    if (kind === "HTML") {
      await page.setViewport({ width: 800, height: 1500, deviceScaleFactor: 3 });
      await page.setContent(Buffer.from(pdf.page.whole()).toString());
      picture = await page.screenshot({ encoding: "base64" });
    }
    const library = kind === "PDF" && readFileSync("node_modules/unpdf/dist/pdfjs.mjs", "utf8");
    // Vitest rewrites import() for Node, and this one is the browser's.
    const source = String(findRightEdges).replace(/__vite_ssr_dynamic_import__/, "import");
    const edges = await page.evaluate(`(${source})(...${JSON.stringify([picture, colours, library])})`);
    expect([...MARKS, "short", "long"].filter((_, at) => edges[at] === 0)).toEqual([]);
    expect(Math.abs(edges.at(-1) - edges.at(-2))).toBeLessThan(5);
  });

  test("equations are numbered, no glyph is missing, and the file meets its standards", () => {
    expect(pdf.pages[0].pieces.map((piece) => piece.text).join("")).toMatch(/\(1\).*\(2\)/);
    expect(pdf.diagnostics.filter(({ rule }) => /glyph|pdf|formula|markup/.test(rule))).toEqual([]);
  });

  test("a heading's formula is set in the contents, and is read out with its bar", async () => {
    expect(pdf.pages[0].lines.join("")).not.toContain("overline");
    const alts = (await readTags(pdf)).having("Formula").map(({ alt }) => alt);
    expect(alts.slice(0, 2)).toEqual(["overline(x)^2", "overline(x)^2"]);
    expect(JSON.stringify(await pdf.document.getOutline())).toContain("The mean overline(x)^2");
  });
});
