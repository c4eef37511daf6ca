// Fills in the prose: replaces each {{…}}, numbers the footnotes and citations, and checks links and typed references.
import type { Link, PhrasingContent, RootContent, Text } from "mdast";
import { capitalise } from "../common/text.ts";
import type { Report } from "../content/formats/shared-keys.ts";
import type { Braces } from "../content/narrative/braces.ts";
import { locateNode } from "../content/narrative/walk.ts";
import { attempt, type Diagnostic, error, notice, warning } from "../diagnostics/diagnostic.ts";
import type { Computation } from "../metrology/model.ts";
import type { Citations } from "./citations.ts";
import { checkClaim, evaluate } from "./evaluate.ts";
import type { Footnotes } from "./footnotes.ts";
import { toPlainText } from "./labels.ts";
import { resolveReports } from "./lists.ts";
import { BLOCK_WORDS } from "./outline.ts";
import { failMisuse, type Scope } from "./query.ts";
import type { Targets } from "./references.ts";

export interface ProseContext {
  computation: Computation;
  targets: Targets;
  footnotes: Footnotes;
  citations: Citations;
  diagnostics: Diagnostic[];
  scope: Scope;
  file: string;
}

const INLINE = ["emphasis", "strong", "delete", "link"];
const WEB_ADDRESS = /^(https?|s?ftps?):\/\/\S+$|^mailto:/i;

function text(value: string): PhrasingContent {
  return { type: "text", value };
}

function makeReportLink({ link, title }: Report): PhrasingContent[] {
  if (WEB_ADDRESS.test(link)) return [{ type: "link", url: link, children: [text(title ?? link)] }];
  // A file name cannot be a link, so it is printed even beside a title.
  return [{ type: "emphasis", children: [text(title ?? link)] }, ...(title ? [text(` (${link})`)] : [])];
}

function makeReportLinks(reports: readonly Report[]): PhrasingContent[] {
  return reports.flatMap((report, index) => [
    text(index === 0 ? "" : index === reports.length - 1 ? " and " : ", "),
    ...makeReportLink(report),
  ]);
}

/** The words on either side of a `{{…}}`, within its paragraph or cell. */
interface Neighbours {
  before: string;
  after: string;
}

/** Warns of an empty list in mid-sentence: "Excluded: none." reads well, but "the laboratory none" does not. */
function checkEmptyList({ source, place }: Braces, { before, after }: Neighbours): Diagnostic[] {
  if (/(^|:)\s*$/.test(before) && /^\s*($|[.;,)])/.test(after)) return [];
  const list = source
    .slice(2, -2)
    .trim()
    .replace(/^\w/, (first) => first.toLowerCase());
  const hint = `Rewrite the sentence. If "none" is the right word, write {{"none" if ${list} = none}}.`;
  return [warning("empty-list", place, `${source} has become empty, so this sentence would say "none".`, hint)];
}

function fillBraces(
  braces: Braces,
  neighbours: Neighbours,
  { computation, targets, scope, diagnostics }: ProseContext,
): PhrasingContent[] {
  const { directive, place } = braces;
  if (!directive) return [];
  const context = { computation, scope, place };
  if (directive.kind === "claim") {
    for (const condition of directive.conditions) checkClaim(directive.text, condition, context);
    return [text(directive.text)];
  }
  const query = { ...context, ...directive.expression };
  const [typed = ""] = query.words;
  const head = typed.toLowerCase();
  const matchCase = (words: string): string => (typed === head ? words : capitalise(words));
  if (BLOCK_WORDS.includes(head)) {
    const hint = 'Put empty lines around it. To mention it, write "ref" in front.';
    failMisuse(`"${head}" needs a paragraph of its own.`, hint, query);
  }
  if (head === "ref") {
    const { id, label, anchor } = targets.find(query);
    return [{ type: "link", url: `#${anchor}`, data: { target: id }, children: [text(matchCase(label))] }];
  }
  const answer = evaluate(query);
  if (answer.text === "none") diagnostics.push(...checkEmptyList(braces, neighbours));
  else if (head === "reports") return makeReportLinks(resolveReports(query));
  return [text(matchCase(answer.text === "no" && /^\s+of\b/.test(neighbours.after) ? "none" : answer.text))];
}

function checkLink(link: Link, { targets, file }: ProseContext): Diagnostic[] {
  if (WEB_ADDRESS.test(link.url) || (link.url.startsWith("#") && targets.hasAnchor(link.url.slice(1)))) return [];
  const hint = "Give a whole address that starts with https:// or ftp://, or use {{ref …}} inside the memorandum.";
  const message = `The link "${link.url}" would lead nowhere from the PDF.`;
  return [error("dangling-reference", locateNode(file, link), message, hint)];
}

/** Reports footnote marks that print as text, which Markdown lets happen if the file has no such note. */
function checkFootnoteMarks(node: Text, file: string): Diagnostic[] {
  return [...node.value.matchAll(/\[\^[^\]\s]+\]/g)].map(({ 0: mark, index }) =>
    notice(
      "dangling-reference",
      locateNode(file, node, index),
      `This file has no footnote ${mark}, so the mark prints as typed.`,
      `Add a paragraph that starts with "${mark}: ".`,
    ),
  );
}

/** Joins neighbouring texts, so that the result does not depend on which words were computed. */
function joinTextNodes(nodes: RootContent[]): RootContent[] {
  const result: RootContent[] = [];
  for (const node of nodes) {
    const last = result.at(-1);
    if (node.type === "text" && last?.type === "text") last.value += node.value;
    else result.push(node);
  }
  return result;
}

/** Returns a copy of the nodes with every `{{…}}` replaced. Values enter as nodes, never as Markdown. */
export function resolveProse<T extends RootContent>(
  nodes: readonly T[],
  around: ProseContext,
  outer: Neighbours = { before: "", after: "" },
): T[] {
  const { diagnostics, targets, file } = around;
  const getWords = (node: RootContent | undefined): string | undefined => node && (toPlainText([node]) || "…");
  const findNeighbours = (index: number): Neighbours => ({
    before: getWords(nodes[index - 1]) ?? outer.before,
    after: getWords(nodes[index + 1]) ?? outer.after,
  });
  const resolved = nodes.flatMap((node: RootContent, index): RootContent[] => {
    if (node.type === "braces")
      return attempt(diagnostics, () => fillBraces(node, findNeighbours(index), around)) ?? [];
    if (node.type === "mark") return around.citations.fill(node, locateNode(file, node), targets);
    if (node.type === "footnoteDefinition") return [];
    if (node.type === "footnoteReference") return around.footnotes.cite(node, file, around.scope);
    if (node.type === "link") diagnostics.push(...checkLink(node, around));
    if (node.type === "text" && node.position)
      diagnostics.push(
        ...targets.checkTypedReferences(node.value, (offset) => locateNode(file, node, offset)),
        ...checkFootnoteMarks(node, file),
      );
    const { position: _, ...copy } = node;
    if (node.type === "formula" || node.type === "code") copy.data = { place: locateNode(file, node) };
    if (!("children" in node)) return [copy];
    const neighbours = INLINE.includes(node.type) ? findNeighbours(index) : undefined;
    const children = resolveProse<RootContent>(node.children, around, neighbours);
    // A link cannot hold another, so there a citation or reference is only words.
    const unlinked = children.flatMap((child) =>
      node.type === "link" && child.type === "link" ? child.children : child,
    );
    return [{ ...copy, children: unlinked } as RootContent];
  });
  return joinTextNodes(resolved) as T[];
}
